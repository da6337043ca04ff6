// The table that doubles.kernel.ts scales by.

/** Writes the leading 128 bits of 10 to this power, rounded up, with the low half first. */
export function writePowerOfTen(power: number, bytes: Buffer, at: number): void {
  const whole = 10n ** BigInt(Math.abs(power));
  const bits = BigInt(whole.toString(2).length);
  const [numerator, denominator] = power >= 0 ? [whole << 128n, 1n << bits] : [1n << (bits + 127n), whole];
  const leading = (numerator + denominator - 1n) / denominator;
  bytes.writeBigUInt64LE(BigInt.asUintN(64, leading), at);
  bytes.writeBigUInt64LE(leading >> 64n, at + 8);
}

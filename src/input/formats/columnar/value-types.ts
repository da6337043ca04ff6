// The types of value that Parquet and Arrow store, and the text of one value of each.
import { bytesText, decimalText, float32Text, numberText, timestampText } from '../scalar-text.js';

/** `width` is in bytes. Without it, each value has a length of its own. */
export type ValueType = {
  width?: number;
} /** With `timeDigits` it is a time of day, in 10^-`timeDigits` seconds. */ & (
  | { kind: 'integer'; signed: boolean; timeDigits?: number }
  | { kind: 'float' | 'boolean' | 'uuid' | 'bytes' | 'date' }
  /** A count of 10^-`digits` seconds since 1970, or in 12 bytes the nanoseconds of a Julian day and that day. */
  | { kind: 'timestamp'; digits: number }
  | { kind: 'decimal'; scale: number; bigEndian: boolean }
);

const SECONDS_PER_DAY = 86_400n;
const JULIAN_DAY_OF_1970 = 2_440_588;

function signedInteger(bytes: Buffer, bigEndian = false): bigint {
  const ordered = bigEndian ? bytes : Buffer.from(bytes).reverse();
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x0${ordered.toString('hex')}`));
}

function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size =
    exponent === 0
      ? fraction * 2 ** -14
      : exponent < 31
        ? (1 + fraction) * 2 ** (exponent - 15)
        : fraction
          ? Number.NaN
          : Number.POSITIVE_INFINITY;
  return bits >> 15 ? -size : size;
}

function floatText(bytes: Buffer): string | null {
  if (bytes.length === 4) return float32Text(bytes.readFloatLE());
  return numberText(bytes.length === 8 ? bytes.readDoubleLE() : halfFloat(bytes.readUInt16LE()));
}

function ticksOf(bytes: Buffer): bigint {
  if (bytes.length === 8) return bytes.readBigInt64LE();
  return BigInt(bytes.readInt32LE(8) - JULIAN_DAY_OF_1970) * SECONDS_PER_DAY * 10n ** 9n + bytes.readBigInt64LE();
}

/** For the types that no kernel writes. `null` stands for a missing value. */
export function textOfValue(type: ValueType, bytes: Buffer): string | null {
  switch (type.kind) {
    case 'integer':
      return String(type.signed ? signedInteger(bytes) : BigInt.asUintN(8 * bytes.length, signedInteger(bytes)));
    case 'float':
      return floatText(bytes);
    case 'date':
      return timestampText(BigInt(bytes.readInt32LE()) * SECONDS_PER_DAY, 0);
    case 'timestamp':
      return timestampText(ticksOf(bytes), type.digits);
    case 'decimal':
      return decimalText(signedInteger(bytes, type.bigEndian), type.scale);
    default:
      return bytesText(bytes);
  }
}

// How the typed values of binary formats are written as text.
import { isUtf8 } from 'node:buffer';

/** NaN is how data frames mark a missing number. */
export const numberText = (value: number): string | null => (Number.isNaN(value) ? null : String(value));

/** The shortest decimal that is the same 32-bit float: 0.1, not 0.10000000149011612. */
export function float32Text(value: number): string | null {
  for (let digits = 1; digits <= 9 && !Number.isInteger(value); digits++) {
    const rounded = Number(value.toPrecision(digits));
    if (Math.fround(rounded) === value) return String(rounded);
  }
  return numberText(value);
}

export function decimalText(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled);
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** Bytes that are not text become hexadecimal, so that different values stay different. */
export function bytesText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return isUtf8(buffer) && !buffer.includes(0) ? buffer.toString() : `0x${buffer.toString('hex')}`;
}

/** ISO 8601 without a zone, from a count of 10^-`digits` seconds since 1970. Midnight is the date alone. */
export function timestampText(ticks: bigint, digits: number): string {
  const perSecond = 10n ** BigInt(digits);
  const fraction = ((ticks % perSecond) + perSecond) % perSecond;
  const date = new Date(Number((ticks - fraction) / perSecond) * 1000);
  if (Number.isNaN(date.getTime())) return String(ticks);
  const seconds = date.toISOString().slice(0, -'.000Z'.length);
  if (fraction === 0n) return seconds.replace('T00:00:00', '');
  return `${seconds}.${String(fraction).padStart(digits, '0').replace(/0+$/, '')}`;
}

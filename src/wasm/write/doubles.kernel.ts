// Writes doubles as JavaScript does. The shortest digits are found by Giulietti's Schubfach: the double and the two ends
// of its rounding interval are scaled by a power of ten, and at most four decimals between them are tried.

import { writePowerOfTen } from '../common/host.kernel';
import { writeDigits } from './digits.kernel';

const LEAST_POWER = -292;
const GREATEST_POWER = 324;
/** The leading 128 bits of each, rounded up. The host writes one when it is first needed. */
const POWERS = memory.data(16 * (GREATEST_POWER - LEAST_POWER + 1), 16);

const FRACTION_BITS: u64 = 52;
const HIDDEN_BIT: u64 = 1 << FRACTION_BITS;
const ZERO = 0x30;
const POINT = 0x2e;
const MINUS = 0x2d;
const PLUS = 0x2b;
const EXPONENT = 0x65;
/** The eight bytes `0.000000`. */
const NOUGHT_POINT: u64 = 0x3030303030302e30;

/** The room that any text takes, with what is written past its end. */
export const DOUBLE_BYTES = 48;

/** The power of ten of the digits that `shortestDigits` last returned. */
let scale = 0;

function highProduct(a: u64, b: u64): u64 {
  const aLow = u64(u32(a));
  const bLow = u64(u32(b));
  const middle = (a >> 32) * bLow + ((aLow * bLow) >> 32);
  return (a >> 32) * (b >> 32) + (middle >> 32) + ((aLow * (b >> 32) + u64(u32(middle))) >> 32);
}

/** The top 64 bits of a power times `factor`. The last is set if the product is not exact. */
function scaled(high: u64, low: u64, factor: u64): u64 {
  const carried = highProduct(low, factor);
  const middle = high * factor + carried;
  return (highProduct(high, factor) + u64(middle < carried)) | u64(middle > 1);
}

/** For a fraction of 64 bits that may be wrong by 1. */
function isNearlyWhole(fraction: u64): bool {
  return fraction + 4 < 8;
}

/** For a finite double above 0. The digits may end in zeros. */
function shortestDigits(bits: u64): u64 {
  const fraction = bits & (HIDDEN_BIT - 1);
  const stored = i32(bits >> FRACTION_BITS);
  const mantissa = stored === 0 ? fraction : fraction | HIDDEN_BIT;
  const exponent = max(stored, 1) - 1075;
  // Below a power of two the doubles are twice as dense.
  const isLopsided = fraction === 0 && stored > 1;
  // The constants are log 2 and log 4/3 to base 10, and log 10 to base 2, in fixed point.
  const power = -((exponent * 1262611 - (isLopsided ? 524031 : 0)) >> 22);
  const shift = u64(exponent + ((power * 1741647) >> 19) + 1);
  const entry = POWERS + 16 * (power - LEAST_POWER);
  if (load<u64>(entry, 8) === 0) writePowerOfTen(power, entry);
  const low = load<u64>(entry);
  const high = load<u64>(entry, 8);

  // All three are in quarters of the last digit. The ends belong to the interval if the mantissa is even.
  const factor = (4 * mantissa) << shift;
  const carried = highProduct(low, factor);
  const rest = high * factor + carried;
  const quarters = highProduct(high, factor) + u64(rest < carried);
  const value = quarters | u64(rest > 1);
  // The ends lie twice the shifted power away. Only where that sum is nearly whole must they be multiplied out.
  const reach = high >> (63 - shift);
  const reachRest = (high << (shift + 1)) | (low >> (63 - shift));
  let lower = (quarters - reach - u64(rest < reachRest)) | 1;
  let upper = (quarters + reach + u64(rest + reachRest < rest)) | 1;
  if (isLopsided || isNearlyWhole(rest - reachRest) || isNearlyWhole(rest + reachRest)) {
    lower = scaled(high, low, (4 * mantissa - 2 + u64(isLopsided)) << shift);
    upper = scaled(high, low, (4 * mantissa + 2) << shift);
  }
  lower += mantissa & 1;
  upper -= mantissa & 1;
  const digits = value >> 2;
  const fewer = digits / 10;
  const isShorterUp = 40 * fewer + 40 <= upper;
  if (digits >= 10 && lower <= 40 * fewer !== isShorterUp) {
    scale = 1 - power;
    return fewer + u64(isShorterUp);
  }
  scale = -power;
  const isUp = 4 * digits + 4 <= upper;
  const isNearerUp = value + (digits & 1) > 4 * digits + 2;
  return digits + u64(select(isUp, isNearerUp, lower <= 4 * digits !== isUp));
}

/** Moves `count` digits, which start a byte after `to`, to the front, and puts a point after them. */
function insertPoint(to: usize, count: i32): void {
  for (let i = 0; i < count; i++) store<u8>(to + i, load<u8>(to + i + 1));
  store<u8>(to + count, POINT);
}

function withoutZeros(end: usize): usize {
  let last = end - 1;
  while (load<u8>(last) === ZERO) last--;
  return load<u8>(last) === POINT ? last : last + 1;
}

function digitCount(digits: u64): i32 {
  if (digits >= 100000000000000) return 15 + i32(digits >= 1000000000000000) + i32(digits >= 10000000000000000);
  let count = 1;
  for (let rest = digits; rest >= 10; rest /= 10) count++;
  return count;
}

/** As `String(value)`, for a finite one. Returns the end of the text. */
export function writeShortest(value: f64, start: usize): usize {
  store<u8>(start, MINUS);
  const to = start + usize(value < 0);
  if (trunc(value) === value && abs(value) < 1e9) return writeDigits(u32(abs(value)), to);
  const digits = shortestDigits(reinterpret<u64>(abs(value)));
  const count = digitCount(digits);
  const whole = count + scale;
  if (whole <= 0 && whole > -6) {
    store<u64>(to, NOUGHT_POINT);
    return withoutZeros(writeDigits(digits, to + 2 - whole));
  }
  if (whole >= count && whole <= 21) {
    memory.fill(writeDigits(digits, to), u8(ZERO), usize(scale));
    return to + whole;
  }
  const isPlain = whole > 0 && whole <= 21;
  const last = writeDigits(digits, to + 1);
  insertPoint(to, isPlain ? whole : 1);
  const end = withoutZeros(last);
  if (isPlain) return end;
  store<u8>(end, EXPONENT);
  store<u8>(end + 1, whole > 0 ? PLUS : MINUS);
  return writeDigits(u64(abs(whole - 1)), end + 2);
}

/** As `value.toFixed(3)`, below 2⁵². */
export function writeThousandths(value: f64, start: usize): usize {
  const bits = reinterpret<u64>(abs(value));
  const shift = 1075 - (bits >> FRACTION_BITS);
  const exact = ((bits & (HIDDEN_BIT - 1)) | HIDDEN_BIT) * 1000;
  const thousandths = shift > 63 ? 0 : (exact + (u64(1) << (shift - 1))) >> shift;
  store<u8>(start, MINUS);
  const point = writeDigits(thousandths / 1000, start + usize(value < 0));
  const end = writeDigits(1000 + (thousandths % 1000), point);
  store<u8>(point, POINT);
  return end;
}

/** Three digits and an exponent, as in 1.25e-7, for a value that is not negative. */
export function writeExponential(value: f64, to: usize): usize {
  if (value === 0) return writeDigits(0, to);
  let digits = shortestDigits(reinterpret<u64>(value));
  let exponent = digitCount(digits) + scale - 1;
  while (digits < 1000) digits *= 10;
  while (digits >= 10000) digits /= 10;
  digits = (digits + 5) / 10;
  exponent += i32(digits === 1000);
  const end = writeDigits(digits === 1000 ? 100 : digits, to + 1);
  insertPoint(to, 1);
  store<u8>(end, EXPONENT);
  store<u8>(end + 1, exponent < 0 ? MINUS : PLUS);
  return writeDigits(u64(abs(exponent)), end + 2);
}

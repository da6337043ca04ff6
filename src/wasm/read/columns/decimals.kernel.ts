// Reads those numbers of a column that one division gives exactly, and sorts numbers.
import { skipSpaces, skipSpacesBack } from '../../common/bytes.kernel';
import { Ints } from '../../common/memory.kernel';
import { Column } from './columns.kernel';

const ZERO = 0x30;
const POINT = 0x2e;
const COMMA = 0x2c;
const MINUS = 0x2d;
/** So many digits, and the power of ten that they are divided by, are exact as doubles. */
const MOST_CHARACTERS = 15;

const POWERS_OF_TEN = memory.data<f64>([1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7]);
const NOT_SHORT: f64 = -1;

/** One to eight characters, all digits but for one mark after the first, take no branch on their number. */
function shortDecimalOf(start: usize, length: i32, mark: i32): f64 {
  // A digit a byte, with the last in the highest and zeros before the first.
  let digits = (load<u64>(start) ^ 0x3030303030303030) << (64 - 8 * length);
  const others = (digits | (digits + 0x7676767676767676)) & 0x8080808080808080;
  let decimals = 0;
  if (others !== 0) {
    decimals = i32(clz(others)) >> 3;
    const other = i32(load<u8>(start + length - 1 - decimals));
    if (popcnt(others) > 1 || decimals === length - 1 || (other !== POINT && other !== mark)) return NOT_SHORT;
    const before = (others >> 7) - 1;
    digits = ((digits & before) << 8) | (digits & (~before << 8));
  }
  digits = (10 * digits + (digits >> 8)) & 0x00ff00ff00ff00ff;
  digits = (100 * digits + (digits >> 16)) & 0x0000ffff0000ffff;
  return f64(i32(10000 * digits + (digits >> 32))) / load<f64>(POWERS_OF_TEN + 8 * decimals);
}

function decimalOf(from: usize, to: usize, mark: i32): f64 {
  const short = to - from - 1 < 8 ? shortDecimalOf(from, i32(to - from), mark) : NOT_SHORT;
  if (short !== NOT_SHORT) return short;
  const start = skipSpaces(from, to);
  const end = skipSpacesBack(start, to);
  if (start === end) return NaN;
  const first = start + usize(load<u8>(start) === MINUS);
  if (first === end || i32(end - first) > MOST_CHARACTERS) return Infinity;
  let digits: u64 = 0;
  let divisor: u64 = 0;
  for (let at = first; at < end; at++) {
    const digit = u32(load<u8>(at)) - ZERO;
    if (digit < 10) {
      digits = 10 * digits + digit;
      divisor *= 10;
    } else if ((load<u8>(at) === POINT || load<u8>(at) === mark) && divisor === 0 && at > first) divisor = 1;
    else return Infinity;
  }
  const size = f64(digits) / f64(max<u64>(1, divisor));
  return first === start ? size : 0 - size;
}

/** Writes a double for each of the rows: NaN if its cell is empty, and infinity if the host must look at it. */
export function readDecimals(column: Column, rows: Ints, count: i32, numbers: usize, commaIsDecimal: bool): void {
  const mark = commaIsDecimal ? COMMA : POINT;
  for (let i = 0; i < count; i++) {
    const value = column.firstValue(rows[i]);
    let number: f64 = NaN;
    if (value < column.firstValue(rows[i] + 1))
      number = decimalOf(column.spanOf(value)[0], column.spanOf(value)[1], mark);
    store<f64>(numbers + 8 * usize(i), number);
  }
}

const DIGIT_BITS = 11;
const DIGITS = 1 << DIGIT_BITS;
/** The room that `sortDoubles` needs beside that for a copy of the numbers. */
export const SORT_COUNT_BYTES = 4 * DIGITS;

/** A digit of bits that ascend with the number: all are flipped if it is negative, and otherwise the sign. */
function digitOf(bits: u64, shift: u64): i32 {
  return i32((bits ^ (u64(i64(bits) >> 63) | 0x8000000000000000)) >> shift) & (DIGITS - 1);
}

/** A radix sort. Its six passes leave the numbers where they were. */
export function sortDoubles(numbers: usize, count: i32, spare: usize, counts: Ints): void {
  const bytes = usize(count) << 3;
  let from = numbers;
  let to = spare;
  for (let shift: u64 = 0; shift < 64; shift += DIGIT_BITS) {
    memory.fill(counts.address(0), 0, SORT_COUNT_BYTES);
    for (let at = from; at < from + bytes; at += 8) counts.increment(digitOf(load<u64>(at), shift));
    for (let digit = 0, place = 0; digit < DIGITS; digit++) {
      const size = counts[digit];
      counts[digit] = place;
      place += size;
    }
    for (let at = from; at < from + bytes; at += 8) {
      const digit = digitOf(load<u64>(at), shift);
      store<u64>(to + (usize(counts[digit]) << 3), load<u64>(at));
      counts.increment(digit);
    }
    const written = to;
    to = from;
    from = written;
  }
}

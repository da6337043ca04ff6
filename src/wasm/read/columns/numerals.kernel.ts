// Writes binary values as text. Each function gives every value a span: the start and the end of its text.

import { Ints } from '../../common/memory.kernel';
import { writeDigits } from '../../write/digits.kernel';

/** The room for the text of an integer, and of a UUID. */
export const INTEGER_BYTES = 20;
export const UUID_BYTES = 36;

const MINUS = 0x2d;

/** `width` is 4 or 8. */
export function writeIntegers(values: usize, width: i32, signed: bool, count: i32, spans: Ints, text: usize): void {
  let end = text;
  for (let i = 0; i < count; i++) {
    const at = values + usize(i) * width;
    let number = width === 8 ? load<i64>(at) : signed ? i64(load<i32>(at)) : i64(load<u32>(at));
    spans[2 * i] = i32(end);
    if (signed && number < 0) {
      store<u8>(end++, MINUS);
      number = -number;
    }
    end = writeDigits(number, end);
    spans[2 * i + 1] = i32(end);
  }
}

/** Copies floats to 64-bit integers, and returns whether they all are whole and small enough to print as such. */
export function floatsAsIntegers(values: usize, width: i32, count: i32, integers: usize): bool {
  for (let i = 0; i < count; i++) {
    const at = values + usize(i) * width;
    const number = width === 8 ? load<f64>(at) : f64(load<f32>(at));
    if (!(abs(number) <= f64.MAX_SAFE_INTEGER && trunc(number) === number)) return false;
    store<i64>(integers + (usize(i) << 3), i64(number));
  }
  return true;
}

export function writeUuids(values: usize, count: i32, spans: Ints, text: usize): void {
  const hex = i8x16(0x30, 0x31, 0x32, 0x33, 0x34, 0x35, 0x36, 0x37, 0x38, 0x39, 0x61, 0x62, 0x63, 0x64, 0x65, 0x66);
  for (let i = 0; i < count; i++) {
    const bytes = v128.load(values + (usize(i) << 4));
    const high = i8x16.swizzle(hex, i8x16.shr_u(bytes, 4));
    const low = i8x16.swizzle(hex, v128.and(bytes, i8x16.splat(15)));
    const front = i8x16.shuffle(high, low, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const back = i8x16.shuffle(high, low, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    // Groups of 8, 4, 4, 4 and 12 digits. Later stores overwrite what earlier ones put in the wrong place.
    const to = text + usize(i) * UUID_BYTES;
    v128.store(to, front);
    store<i32>(to, i32x4.extract_lane(front, 2), 9);
    store<i32>(to, i32x4.extract_lane(front, 3), 14);
    v128.store(to, back, 20);
    store<i32>(to, i32x4.extract_lane(back, 0), 19);
    for (let dash: usize = 8; dash <= 23; dash += 5) store<u8>(to + dash, MINUS);
    spans[2 * i] = i32(to);
    spans[2 * i + 1] = i32(to) + UUID_BYTES;
  }
}

/** Spans over the values as they are. */
export function fixedSpans(values: i32, width: i32, count: i32, spans: Ints): void {
  for (let i = 0; i < count; i++) {
    spans[2 * i] = values + i * width;
    spans[2 * i + 1] = values + (i + 1) * width;
  }
}

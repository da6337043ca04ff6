// The encodings of Parquet pages that hold nearly all data. None of these trusts the page.
import { Ints } from '../../common/memory.kernel';

const FOUR_SPACES = 0x20202020;

/** A number of this many bits lies within four bytes, wherever it starts. */
const WIDEST_IN_VECTORS = 24;

/** For four numbers that start at these bits, the bytes of each. */
function bytesAt(bits: v128): v128 {
  return i32x4.add(i32x4.mul(i32x4.shr_u(bits, 3), i32x4.splat(0x01010101)), i32x4.splat(0x03020100));
}

/** The factors that move each of them to bit 7. Lanes cannot be shifted by different amounts. */
function factorsAt(bits: v128): v128 {
  const picks = v128.or(v128.and(bits, i32x4.splat(7)), i32x4.splat(0xffffff00));
  return i8x16.swizzle(i64x2.splat(0x0102040810204080), picks);
}

function unpackFour(at: usize, bytes: v128, factors: v128, mask: v128): v128 {
  return v128.and(i32x4.shr_u(i32x4.mul(i8x16.swizzle(v128.load(at), bytes), factors), 7), mask);
}

/** Unpacks a multiple of eight numbers, and returns the highest. */
function unpackEights(start: usize, width: i32, count: i32, numbers: Ints): u32 {
  const front = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(width));
  const back = i32x4.add(front, i32x4.splat((4 * width) & 7));
  const mask = i32x4.splat((1 << width) - 1);
  let highest = i32x4.splat(0);
  for (let i = 0, at = start; i < count; i += 8, at += width) {
    const first = unpackFour(at, bytesAt(front), factorsAt(front), mask);
    const second = unpackFour(at + (width >> 1), bytesAt(back), factorsAt(back), mask);
    v128.store(numbers.address(i), first);
    v128.store(numbers.address(i), second, 16);
    highest = i32x4.max_u(highest, i32x4.max_u(first, second));
  }
  highest = i32x4.max_u(highest, i64x2.shr_u(highest, 32));
  return max(i32x4.extract_lane(highest, 0), i32x4.extract_lane(highest, 2));
}

/**
 * Reads `count` numbers of `width` bits, in runs that repeat one number or pack groups of eight. It may write 8 more.
 * Returns whether they are all there and below `limit`.
 */
export function readHybrid(start: usize, end: usize, width: i32, count: i32, limit: u32, numbers: Ints): bool {
  const mask = (u64(1) << u64(width)) - 1;
  let highest: u32 = 0;
  let at = start;
  for (let done = 0; done < count; ) {
    let header: u32 = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      if (at >= end || shift > 28) return false;
      byte = load<u8>(at++);
      header |= (byte & 0x7f) << shift;
    }
    const isPacked = (header & 1) !== 0;
    const length = i32(min(u64(header >> 1) << (isPacked ? 3 : 0), u64(count - done)));
    const bytes = isPacked ? (u64(length) * width + 7) >> 3 : u64((width + 7) >> 3);
    if (bytes > u64(end - at)) return false;
    if (isPacked) {
      const whole = width <= WIDEST_IN_VECTORS ? length & ~7 : 0;
      if (whole > 0) highest = max(highest, unpackEights(at, width, whole, numbers.from(done)));
      for (let i = whole, bit = u64(whole) * width; i < length; i++, bit += width) {
        const number = u32((load<u64>(at + usize(bit >> 3)) >> (bit & 7)) & mask);
        highest = max(highest, number);
        numbers[done + i] = number;
      }
    } else if (length > 0) {
      const number = u32(load<u64>(at) & mask);
      highest = max(highest, number);
      for (let i = 0; i < length; i += 8) {
        v128.store(numbers.address(done + i), i32x4.splat(number));
        v128.store(numbers.address(done + i), i32x4.splat(number), 16);
      }
    }
    at += usize(bytes);
    done += length;
  }
  return count === 0 || highest < limit;
}

/** Whether some levels are a single run of `level`, as those of a column without missing values usually are. */
export function isOneRun(start: usize, end: usize, count: i32, level: i32): bool {
  let at = start;
  for (let header = u64(count) << 1; header > 0; header >>= 7)
    if (u64(load<u8>(at++)) !== (header < 0x80 ? header : (header & 0x7f) | 0x80)) return false;
  return at < end && i32(load<u8>(at)) === level;
}

/**
 * Turns levels into a column's offsets and list marks, and returns the number of rows that start on the page.
 * A row starts where the repetition is at most `rowRepetition` and the definition at least `rowDefinition`.
 */
export function levelsToRows(
  repetitions: Ints,
  definitions: Ints,
  count: i32,
  rowRepetition: i32,
  rowDefinition: i32,
  listDefinition: i32,
  valueDefinition: i32,
  offsets: Ints,
  lists: usize,
): i32 {
  let rows = 0;
  let values = 0;
  // Each turn writes the next row, and only a start moves on from it, so there is no branch.
  for (let i = 0; i < count; i++) {
    const definition = definitions[i];
    offsets[rows] = values;
    store<u8>(lists + rows, definition >= listDefinition);
    rows += i32(repetitions[i] <= rowRepetition) & i32(definition >= rowDefinition);
    values += i32(definition === valueDefinition);
  }
  offsets[rows] = values;
  return rows;
}

/**
 * Finds the spans of byte arrays that each follow their length. The lengths become spaces, so that the page is text
 * if every value is. Returns where the last one ends, or 0 if the page is too short.
 */
export function readByteArrays(start: usize, end: usize, count: i32, spans: Ints): usize {
  let at = start;
  for (let i = 0; i < count; i++) {
    if (end - at < 4 || load<u32>(at) > u32(end - at - 4)) return 0;
    const length = load<u32>(at);
    store<u32>(at, FOUR_SPACES);
    spans[2 * i] = i32(at + 4);
    at += 4 + length;
    spans[2 * i + 1] = i32(at);
  }
  return at;
}

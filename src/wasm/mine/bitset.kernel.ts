// Sets of baskets as bits. A bitset is a whole number of 16-byte vectors.
import { Ints } from '../common/memory.kernel';

export function bitsetBytes(bits: i32): usize {
  return usize((bits + 127) >> 7) << 4;
}

export function setBit(bitset: usize, bit: i32): void {
  const byte = bitset + usize(bit >> 3);
  store<u8>(byte, i32(load<u8>(byte)) | (1 << (bit & 7)));
}

/** A byte lane can add up the counts of 31 vectors before it overflows. */
const BYTES_PER_RUN: usize = 31 * 16;

/** Writes `a` AND `b` to `result` and returns how many bits that has. */
export function intersect(result: usize, a: usize, b: usize, bytes: usize): i32 {
  if (bytes === 16) {
    const both = v128.and(v128.load(a), v128.load(b));
    v128.store(result, both);
    return i32(popcnt(i64x2.extract_lane(both, 0)) + popcnt(i64x2.extract_lane(both, 1)));
  }
  let totals = i32x4.splat(0);
  for (let offset: usize = 0; offset < bytes; ) {
    let counts = i8x16.splat(0);
    for (const runEnd = min(bytes, offset + BYTES_PER_RUN); offset < runEnd; offset += 16) {
      const both = v128.and(v128.load(a + offset), v128.load(b + offset));
      v128.store(result + offset, both);
      counts = i8x16.add(counts, i8x16.popcnt(both));
    }
    totals = i32x4.add(totals, i32x4.extadd_pairwise_i16x8_u(i16x8.extadd_pairwise_i8x16_u(counts)));
  }
  return sumOfLanes(totals);
}

/** The bits that share a weight. */
export const LANE_BITS = 16;

/** As `intersect`, but a bit counts as its lane's weight. `weights` lies like a bitset, with a number in each lane. */
export function intersectWeighted(result: usize, a: usize, b: usize, bytes: usize, weights: usize): i32 {
  let totals = i32x4.splat(0);
  for (let offset: usize = 0; offset < bytes; offset += 16) {
    const both = v128.and(v128.load(a + offset), v128.load(b + offset));
    v128.store(result + offset, both);
    const counts = i16x8.extadd_pairwise_i8x16_u(i8x16.popcnt(both));
    totals = i32x4.add(totals, i32x4.dot_i16x8_s(counts, v128.load(weights + offset)));
  }
  return sumOfLanes(totals);
}

function sumOfLanes(totals: v128): i32 {
  const halves = i64x2.extract_lane(totals, 0) + i64x2.extract_lane(totals, 1);
  return i32(halves) + i32(halves >> 32);
}

/**
 * Mirrors two matrices of 64 × 64 bits that lie side by side in 64 vectors, by swapping ever larger squares across the
 * diagonal. The vectors from `used` on must be zeros.
 */
export function transpose(vectors: usize, used: i32): void {
  for (let side = 1; side < 64; side <<= 1) {
    const leftColumns = i64x2.splat(~u64(0) / ((u64(1) << u64(side)) + 1));
    for (let square = 0; square < used; square += 2 * side) {
      for (let upper = vectors + 16 * square, end = upper + 16 * side; upper < end; upper += 16) {
        const lower = upper + 16 * side;
        const differing = v128.and(v128.xor(i64x2.shr_u(v128.load(upper), side), v128.load(lower)), leftColumns);
        v128.store(upper, v128.xor(v128.load(upper), i64x2.shl(differing, side)));
        v128.store(lower, v128.xor(v128.load(lower), differing));
      }
    }
  }
}

/** Where the mask of one of 128 baskets is, once a vector for each of 64 items has been transposed. */
export function maskAddress(vectors: usize, basket: i32): usize {
  return vectors + usize(((basket & 63) << 4) | ((basket >> 6) << 3));
}

/** Lists the bits that are set, and returns their number. It writes four at a time, so `list` needs room for 4 more. */
export function listBits(bitset: usize, bytes: usize, list: Ints): i32 {
  let length = 0;
  for (let offset: usize = 0; offset < bytes; offset += 8) {
    let word = load<u64>(bitset + offset);
    const first = i32(offset) << 3;
    let next = list.from(length);
    length += i32(popcnt(word));
    do {
      next[0] = first + i32(ctz(word));
      word &= word - 1;
      next[1] = first + i32(ctz(word));
      word &= word - 1;
      next[2] = first + i32(ctz(word));
      word &= word - 1;
      next[3] = first + i32(ctz(word));
      word &= word - 1;
      next = next.from(4);
    } while (word !== 0);
  }
  return length;
}

export function isSubset(a: usize, b: usize, bytes: usize): bool {
  for (let offset: usize = 0; offset < bytes; offset += 16) {
    if (v128.any_true(v128.andnot(v128.load(a + offset), v128.load(b + offset)))) return false;
  }
  return true;
}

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

/** The bits in which the upper right squares of this side differ from the lower left ones. */
function differing(upper: v128, lower: v128, side: i32): v128 {
  const leftColumns = i64x2.splat(~u64(0) / ((u64(1) << u64(side)) + 1));
  return v128.and(v128.xor(i64x2.shr_u(upper, side), lower), leftColumns);
}

function upperAfterSwap(upper: v128, lower: v128, side: i32): v128 {
  return v128.xor(upper, i64x2.shl(differing(upper, lower, side), side));
}

function lowerAfterSwap(upper: v128, lower: v128, side: i32): v128 {
  return v128.xor(lower, differing(upper, lower, side));
}

// biome-ignore lint/complexity/noStaticOnlyClass: only a method can be marked inline, and the shifts must be constants.
class Squares {
  /** Swaps the squares of this side and the next two, among eight vectors, which stay in registers meanwhile. */
  @inline
  static swap(at: usize, side: i32): void {
    const stride = 16 * usize(side);
    const a0 = v128.load(at + 0 * stride);
    const a1 = v128.load(at + 1 * stride);
    const a2 = v128.load(at + 2 * stride);
    const a3 = v128.load(at + 3 * stride);
    const a4 = v128.load(at + 4 * stride);
    const a5 = v128.load(at + 5 * stride);
    const a6 = v128.load(at + 6 * stride);
    const a7 = v128.load(at + 7 * stride);
    const b0 = upperAfterSwap(a0, a1, side);
    const b1 = lowerAfterSwap(a0, a1, side);
    const b2 = upperAfterSwap(a2, a3, side);
    const b3 = lowerAfterSwap(a2, a3, side);
    const b4 = upperAfterSwap(a4, a5, side);
    const b5 = lowerAfterSwap(a4, a5, side);
    const b6 = upperAfterSwap(a6, a7, side);
    const b7 = lowerAfterSwap(a6, a7, side);
    const c0 = upperAfterSwap(b0, b2, 2 * side);
    const c2 = lowerAfterSwap(b0, b2, 2 * side);
    const c1 = upperAfterSwap(b1, b3, 2 * side);
    const c3 = lowerAfterSwap(b1, b3, 2 * side);
    const c4 = upperAfterSwap(b4, b6, 2 * side);
    const c6 = lowerAfterSwap(b4, b6, 2 * side);
    const c5 = upperAfterSwap(b5, b7, 2 * side);
    const c7 = lowerAfterSwap(b5, b7, 2 * side);
    v128.store(at + 0 * stride, upperAfterSwap(c0, c4, 4 * side));
    v128.store(at + 4 * stride, lowerAfterSwap(c0, c4, 4 * side));
    v128.store(at + 1 * stride, upperAfterSwap(c1, c5, 4 * side));
    v128.store(at + 5 * stride, lowerAfterSwap(c1, c5, 4 * side));
    v128.store(at + 2 * stride, upperAfterSwap(c2, c6, 4 * side));
    v128.store(at + 6 * stride, lowerAfterSwap(c2, c6, 4 * side));
    v128.store(at + 3 * stride, upperAfterSwap(c3, c7, 4 * side));
    v128.store(at + 7 * stride, lowerAfterSwap(c3, c7, 4 * side));
  }
}

/**
 * Mirrors two matrices of 64 × 64 bits that lie side by side in 64 vectors, by swapping ever larger squares across the
 * diagonal. The vectors from `used` on must be zeros.
 */
export function transpose(vectors: usize, used: i32): void {
  for (let row = 0; row < used; row += 8) Squares.swap(vectors + 16 * row, 1);
  for (let row = 0; row < 8; row++) Squares.swap(vectors + 16 * row, 8);
}

/** Where the mask of one of 128 baskets is, once a vector for each of 64 items has been transposed. */
export function maskAddress(vectors: usize, basket: i32): usize {
  return vectors + usize(((basket & 63) << 4) | ((basket >> 6) << 3));
}

/** Takes the 64-bit masks of up to 128 listed baskets, which lie `stride` apart, and writes a vector for each bit. */
export function masksToVectors(masks: usize, stride: usize, baskets: Ints, count: i32, vectors: usize): void {
  if (count >= 128) {
    for (let i = 0; i < 64; i += 2) {
      const next = baskets.from(i);
      const first = twoMasks(masks + stride * next[0], masks + stride * next[64]);
      const second = twoMasks(masks + stride * next[1], masks + stride * next[65]);
      v128.store(vectors + 16 * i, first);
      v128.store(vectors + 16 * i, second, 16);
    }
  } else {
    memory.fill(vectors, 0, 64 * 16);
    for (let i = 0; i < count; i++) store<u64>(maskAddress(vectors, i), load<u64>(masks + stride * baskets[i]));
  }
  transpose(vectors, min(count, 64));
}

function twoMasks(low: usize, high: usize): v128 {
  return v128.load64_lane(high, v128.load64_zero(low), 1);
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

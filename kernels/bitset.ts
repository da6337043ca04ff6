// Sets of baskets as bits. A bitset is a whole number of 16-byte vectors.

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
  const halves = i64x2.extract_lane(totals, 0) + i64x2.extract_lane(totals, 1);
  return i32(halves) + i32(halves >> 32);
}

// Sorts the few items of a basket or an itemset.
import { Ints, sortInts } from './memory.kernel';

const MOST_RANKED = 16;
const COPY = memory.data(4 * MOST_RANKED, 16);

/** Ascending, for numbers that all differ. A few are placed by counting the smaller ones, which has no branch to mispredict. */
export function sortDistinct(values: Ints, length: i32): void {
  if (length > MOST_RANKED) {
    sortInts(values, length);
    return;
  }
  const a = v128.load(values.address(0));
  const b = v128.load(values.address(4));
  const c = v128.load(values.address(8));
  const d = v128.load(values.address(12));
  v128.store(COPY, a);
  v128.store(COPY, b, 16);
  v128.store(COPY, c, 32);
  v128.store(COPY, d, 48);
  const inUse = (1 << length) - 1;
  for (let i = 0; i < length; i++) {
    const value = load<i32>(COPY + 4 * i);
    const each = i32x4.splat(value);
    const front = i16x8.narrow_i32x4_s(i32x4.lt_s(a, each), i32x4.lt_s(b, each));
    const back = i16x8.narrow_i32x4_s(i32x4.lt_s(c, each), i32x4.lt_s(d, each));
    values[popcnt(i8x16.bitmask(i8x16.narrow_i16x8_s(front, back)) & inUse)] = value;
  }
}

/** Sorts distinct ids without comparing them. The bitmap is all zeros before and after. */
function sortThroughBitmap(ids: Ints, length: i32, bitmap: usize, words: i32): void {
  for (let i = 0; i < length; i++) {
    const word = bitmap + (usize(ids[i] >> 6) << 3);
    store<u64>(word, load<u64>(word) | (u64(1) << u64(ids[i])));
  }
  let written = 0;
  for (let index = 0; index < words; index++) {
    const word = bitmap + (usize(index) << 3);
    for (let bits = load<u64>(word); bits !== 0; bits &= bits - 1) ids[written++] = (index << 6) + i32(ctz(bits));
    store<u64>(word, 0);
  }
}

/** As `sortDistinct`, for ids that have a bit in the first `words` words of a bitmap of zeros, which it may borrow. */
export function sortIds(ids: Ints, length: i32, bitmap: usize, words: i32): void {
  if (words <= (length > MOST_RANKED ? 4 * length : length)) sortThroughBitmap(ids, length, bitmap, words);
  else sortDistinct(ids, length);
}

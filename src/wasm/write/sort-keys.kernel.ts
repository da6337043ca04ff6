// Itemsets as rows of words that sort into the order of the output. The head holds the count, inverted, and the size.
// Each further word holds one, two or four items, in lanes of whole bytes, so that vectors can pack and unpack them.
import { ItemsetTable } from '../common/itemset-table.kernel';
import { Ints, newStruct } from '../common/memory.kernel';
import { fetchAhead } from '../common/sort.kernel';

const HEAD_BITS = 31;
/** Packing and unpacking may read and write so many numbers past the end. */
export const KEY_SLACK = 16;

@unmanaged
export class KeyLayout {
  /** Where each byte of the words comes from among four items, and the other way round. */
  packing: v128;
  unpacking: v128;
  highestCount: i32;
  /** 0 if the size has a word of its own. */
  sizeBits: i32;
  laneBytes: i32;
  /** The words that a key has before its head, and after its items. */
  before: i32;
  after: i32;

  @inline
  get headWords(): i32 {
    return 1 + i32(this.sizeBits === 0);
  }

  @inline
  sizeIn(head: Ints): i32 {
    return this.sizeBits === 0 ? head[1] : head[0] & ((1 << this.sizeBits) - 1);
  }

  @inline
  wordsFor(size: i32): i32 {
    return (size * this.laneBytes + 3) >> 2;
  }
}

/** No lane is all ones, so no word is, as `sortRows` requires. */
export function newKeyLayout(highestCount: i32, longest: i32, highestItem: i32): KeyLayout {
  const layout = newStruct<KeyLayout>();
  const sizeBits = 32 - clz(longest | 1);
  const laneBytes = highestItem < 0xff ? 1 : highestItem < 0xffff ? 2 : 4;
  layout.highestCount = highestCount;
  layout.sizeBits = 32 - clz(highestCount) + sizeBits <= HEAD_BITS ? sizeBits : 0;
  layout.laneBytes = laneBytes;
  layout.packing = layout.unpacking = i8x16.splat(-1);
  for (let item = 0; item < 4; item++) {
    for (let byte = 0; byte < laneBytes; byte++) {
      // A word's first item is in its highest bytes.
      const inWords = ((item * laneBytes) ^ (4 - laneBytes)) + byte;
      store<u8>(changetype<usize>(layout) + inWords, 4 * item + byte, offsetof<KeyLayout>('packing'));
      store<u8>(changetype<usize>(layout) + 4 * item + byte, inWords, offsetof<KeyLayout>('unpacking'));
    }
  }
  return layout;
}

/** The four items from `first` on, with 0 for those from `size` on. */
function packFour(packing: v128, items: Ints, first: i32, sizes: v128): v128 {
  const isInUse = i32x4.lt_s(i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3)), sizes);
  return i8x16.swizzle(v128.and(v128.load(items.address(first)), isInUse), packing);
}

/** Returns the end of the words. */
export function packKey(layout: KeyLayout, head: Ints, count: i32, items: Ints, size: i32): Ints {
  const rarity = (layout.highestCount - count) & i32.MAX_VALUE;
  head[0] = layout.sizeBits === 0 ? rarity : (rarity << layout.sizeBits) | size;
  head[1] = size;
  const words = head.from(layout.headWords);
  const packing = layout.packing;
  const sizes = i32x4.splat(size);
  const step = usize(4 * layout.laneBytes);
  const to = words.address(0);
  v128.store(to, packFour(packing, items, 0, sizes));
  v128.store(to + step, packFour(packing, items, 4, sizes));
  v128.store(to + 2 * step, packFour(packing, items, 8, sizes));
  if (size > 12)
    for (let i = 12; i < size; i += 4) v128.store(to + (i >> 2) * step, packFour(packing, items, i, sizes));
  return words.from(layout.wordsFor(size));
}

/** Adds a row to `out`. Returns the end of the words. */
export function unpackKey(layout: KeyLayout, head: Ints, out: ItemsetTable): Ints {
  const size = layout.sizeIn(head);
  const words = head.from(layout.headWords);
  const items = out.itemsOf(out.rows);
  const unpacking = layout.unpacking;
  const step = usize(4 * layout.laneBytes);
  const from = words.address(0);
  v128.store(items.address(0), i8x16.swizzle(v128.load(from), unpacking));
  v128.store(items.address(4), i8x16.swizzle(v128.load(from + step), unpacking));
  v128.store(items.address(8), i8x16.swizzle(v128.load(from + 2 * step), unpacking));
  if (size > 12) {
    for (let i = 12; i < size; i += 4)
      v128.store(items.address(i), i8x16.swizzle(v128.load(from + (i >> 2) * step), unpacking));
  }
  out.endRow(size, layout.highestCount - (head[0] >> layout.sizeBits));
  return words.from(layout.wordsFor(size));
}

export function packItemsets(layout: KeyLayout, itemsets: ItemsetTable, offsets: Ints, words: Ints): void {
  let key = words;
  offsets[0] = 0;
  for (let row = 0; row < itemsets.rows; row++) {
    key = packKey(layout, key, itemsets.counts[row], itemsets.itemsOf(row), itemsets.sizeOf(row));
    offsets[row + 1] = i32((key.address(0) - words.address(0)) >> 2);
  }
}

/** Keys travel without their offsets. This finds them again in `length` words, and returns the number of keys. */
export function findKeys(layout: KeyLayout, words: Ints, length: i32, offsets: Ints): i32 {
  const heads = words.from(layout.before);
  const otherWords = layout.before + layout.headWords + layout.after;
  let keys = 0;
  for (let at = 0; at < length; at += otherWords + layout.wordsFor(layout.sizeIn(heads.from(at)))) offsets[keys++] = at;
  offsets[keys] = length;
  return keys;
}

/** Turns the keys that `order` lists back into itemsets, until `out` has `fullAt` items. */
export function unpackItemsets(
  layout: KeyLayout,
  offsets: Ints,
  words: Ints,
  order: Ints,
  rows: i32,
  out: ItemsetTable,
  fullAt: i32,
): void {
  for (let row = 0; row < rows && out.length < fullAt; row++) {
    fetchAhead(offsets, words, order, row, rows);
    unpackKey(layout, words.from(offsets[order[row]]), out);
  }
}

// Itemsets as rows that sort into the order of the output: two 16-bit halves of the count, which fall as it rises,
// then the size, then the ranks of the items' names in ascending order.
import { copyVectors, Ints, sortInts } from './memory';

export const KEY_HEAD = 3;

export function sortWithinRows(offsets: Ints, items: Ints, rows: i32): void {
  for (let row = 0; row < rows; row++) sortInts(items.from(offsets[row]), offsets[row + 1] - offsets[row]);
}

/** Writes the keys' items to `keys`, and turns `offsets` into theirs. The rows' items are name ranks already. */
export function makeSortKeys(offsets: Ints, items: Ints, rows: i32, counts: Ints, keys: Ints): void {
  for (let row = 0, start = 0; row < rows; row++) {
    const size = offsets[row + 1] - start;
    const key = keys.from(offsets[row]);
    key[0] = ~counts[row] >>> 16;
    key[1] = ~counts[row] & 0xffff;
    key[2] = size;
    copyVectors(key.address(KEY_HEAD), items.address(start), usize(size) << 2);
    start += size;
    offsets[row + 1] = offsets[row] + KEY_HEAD + size;
  }
}

export function countOfKeyHead(first: i32, second: i32): i32 {
  return ~((first << 16) | second);
}

/** Turns the keys that `order` lists back into itemsets, until there are `mostItems` items. Returns how many it took. */
export function readSortKeys(
  keyOffsets: Ints,
  keys: Ints,
  order: Ints,
  rows: i32,
  mostItems: i32,
  offsets: Ints,
  items: Ints,
  counts: Ints,
): i32 {
  let row = 0;
  for (offsets[0] = 0; row < rows && offsets[row] < mostItems; row++) {
    const key = keys.from(keyOffsets[order[row]]);
    counts[row] = countOfKeyHead(key[0], key[1]);
    copyVectors(items.address(offsets[row]), key.address(KEY_HEAD), usize(key[2]) << 2);
    offsets[row + 1] = offsets[row] + key[2];
  }
  return row;
}

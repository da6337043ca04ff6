import { arenaMark, Ints, releaseArena, zeroInts } from '../common/memory.kernel';
import { sortIds } from '../common/short-sort.kernel';
import { listBits } from './bitset.kernel';

/** For ids that are about as many as the bitmap has words, where a loop over each word's bits would be mispredicted. */
function sortCrowded(ids: Ints, length: i32, bitmap: usize, words: i32): void {
  for (let i = 0; i < length; i++) {
    const word = bitmap + (usize(ids[i] >> 6) << 3);
    store<u64>(word, load<u64>(word) | (u64(1) << u64(ids[i])));
  }
  const following = v128.load(ids.address(length));
  listBits(bitmap, usize(words) << 3, ids);
  v128.store(ids.address(length), following);
  for (let i = 0; i < words; i++) store<u64>(bitmap + 8 * i, 0);
}

/**
 * Renames the items of each row by `newIds`, drops those that map to -1, and with `sorts` sorts the rest, in place.
 * Rows left with fewer than `leastLength` items go. Returns the number of rows that stay.
 */
export function recodeRows(
  offsets: Ints,
  items: Ints,
  rows: i32,
  newIds: Ints,
  idCount: i32,
  leastLength: i32,
  sorts: bool,
): i32 {
  const mark = arenaMark();
  const words = (idCount + 63) >> 6;
  const present = zeroInts(2 * words).address(0);
  let kept = 0;
  let written = 0;
  let read = offsets[0];
  offsets[0] = 0;
  for (let row = 0; row < rows; row++) {
    const start = written;
    for (const end = offsets[row + 1]; read < end; read++) {
      const id = newIds[items[read]];
      items[written] = id;
      written += i32(id >= 0);
    }
    const length = written - start;
    if (length < leastLength) {
      written = start;
      continue;
    }
    if (sorts && length >= words) sortCrowded(items.from(start), length, present, words);
    else if (sorts) sortIds(items.from(start), length, present, words);
    offsets[++kept] = written;
  }
  releaseArena(mark);
  return kept;
}

export function renameItems(items: Ints, length: i32, newIds: Ints): void {
  for (let i = 0; i < length; i++) items[i] = newIds[items[i]];
}

/**
 * Drops the items from `limit` on, in place. One loop over all items and one over the rows spare the branch at each
 * row's end, which cannot be predicted. `keptBefore` has room for a number more than there are items.
 */
export function keepBelow(offsets: Ints, items: Ints, rows: i32, limit: i32, keptBefore: Ints): void {
  const length = offsets[rows];
  let kept = 0;
  for (let read = 0; read < length; read++) {
    const item = items[read];
    keptBefore[read] = kept;
    items[kept] = item;
    kept += i32(item < limit);
  }
  keptBefore[length] = kept;
  for (let row = 0; row <= rows; row++) offsets[row] = keptBefore[offsets[row]];
}

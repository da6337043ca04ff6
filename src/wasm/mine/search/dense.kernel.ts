// Dense levels: each extension has a bitset of baskets, and a deeper level is made by AND and popcount.

import { allocate, allocateWhole, Ints, zeroInts } from '../../common/memory.kernel';
import { bitsetBytes, intersect, intersectWeighted, isSubset, setBit } from '../bitset.kernel';
import { countItems } from '../tally.kernel';
import { ALL, CLOSED, Extension, Level, newLevel, newSearch, Search } from './level.kernel';
import { MOST_MERGED_ITEMS } from './merge.kernel';

/** A search whose first level is bitsets over all rows, with a candidate for each frequent item. */
export function newDenseSearch(offsets: Ints, items: Ints, rows: i32, itemCount: i32, minCount: i32): Search {
  const counts = zeroInts(itemCount);
  countItems(offsets, items, rows, counts);
  const bytes = bitsetBytes(rows);
  const search = newSearch(itemCount, bytes);
  const bitsetOf = zeroInts(itemCount);
  const unused = allocate(f64(bytes));
  for (let item = 0; item < itemCount; item++) {
    const bits = counts[item] >= minCount ? zeroInts(i32(bytes / 4)).address(0) : unused;
    if (bits !== unused) insertByCount(search.root, item, counts[item], bits);
    bitsetOf[item] = i32(bits);
  }
  for (let row = 0; row < rows; row++) {
    for (let i = offsets[row], end = offsets[row + 1]; i < end; i++) setBit(bitsetOf[items[i]], row);
  }
  return search;
}

/** Writes the baskets that are in both of the level's bitsets to `result`, and returns their number. */
function countBoth(level: Level, result: usize, a: usize, b: usize): i32 {
  return level.weights === 0
    ? intersect(result, a, b, level.bitsetBytes)
    : intersectWeighted(result, a, b, level.bitsetBytes, level.weights);
}

/** The level below candidate `index`. */
export function extendDense(search: Search, level: Level, index: i32): Level {
  const chosen = level.candidate(index);
  const bytes = level.bitsetBytes;
  const others = search.target === ALL ? index : level.candidates + level.excluded - 1;
  const child = newLevel(others, bytes);
  child.weights = level.weights;
  let bits = allocateWhole(u64(others) * u64(bytes));
  // Closedness only asks whether an excluded item is in every basket, and the first vector mostly says no. Counting
  // costs more, but thins out the excluded items, which pays when they are many or the bitsets are short.
  const countsExcluded = search.target !== CLOSED || bytes <= 32 || others > MOST_MERGED_ITEMS;
  for (let i = index; i < others; i++) {
    const other = level.extension(i + 1);
    if (countsExcluded) {
      const count = countBoth(level, bits, chosen.baskets, other.baskets);
      search.covered = count === chosen.count;
      if (count >= search.minCount) {
        assign(child.excludedItem(child.excluded++), other.item, count, bits);
        bits += bytes;
      }
    } else {
      search.covered = isSubset(chosen.baskets, other.baskets, bytes);
      assign(child.excludedItem(child.excluded++), other.item, other.count, other.baskets);
    }
    if (search.covered) return child;
  }
  const baskets = chosen.baskets;
  const all = chosen.count;
  const minCount = search.minCount;
  for (let i = 0; i < index; i++) {
    const other = level.candidate(i);
    const count = countBoth(level, bits, baskets, other.baskets);
    if (count < minCount) continue;
    if (count === all) {
      search.perfect[search.perfectLength++] = other.item;
    } else {
      insertByCount(child, other.item, count, bits);
      bits += bytes;
    }
  }
  return child;
}

export function assign(extension: Extension, item: i32, count: i32, baskets: usize): void {
  extension.item = item;
  extension.count = count;
  extension.baskets = baskets;
}

/** Rare candidates go last. They have the most others to combine with, and fail soonest. */
export function insertByCount(level: Level, item: i32, count: i32, baskets: usize): void {
  let at = level.candidates++;
  for (; at > 0 && level.candidate(at - 1).count < count; at--) {
    const before = level.candidate(at - 1);
    assign(level.candidate(at), before.item, before.count, before.baskets);
  }
  assign(level.candidate(at), item, count, baskets);
}

/**
 * The look-ahead of maximal mining. If all candidates together are frequent, no smaller set of this branch is
 * maximal. Returns their count, 0 if they are not frequent, and -1 if an excluded item extends even them.
 */
export function countAllCandidates(search: Search, level: Level): i32 {
  const bytes = level.bitsetBytes;
  const all = allocate(2 * f64(bytes));
  let baskets = level.candidate(level.candidates - 1).baskets;
  let count = level.candidate(level.candidates - 1).count;
  for (let i = level.candidates - 2; i >= 0; i--) {
    count = countBoth(level, all, baskets, level.candidate(i).baskets);
    if (count < search.minCount) return 0;
    baskets = all;
  }
  for (let i = 0; i < level.excluded; i++) {
    if (countBoth(level, all + bytes, baskets, level.excludedItem(i).baskets) >= search.minCount) return -1;
  }
  return count;
}

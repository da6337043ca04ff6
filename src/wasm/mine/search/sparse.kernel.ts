// Sparse levels: baskets are rows of ascending items, and each candidate lists the rows that hold it. One sweep over
// those rows counts all its extensions (occurrence deliver, from Uno, Kiyomi and Arimura's LCM).

import { allocate, Ints, newInts, zeroInts } from '../../common/memory.kernel';
import { sortIds } from '../../common/short-sort.kernel';
import { bitsetBytes } from '../bitset.kernel';
import { assign } from './dense.kernel';
import { ALL, Extension, Level, newLevel, newSearch, Search, SPARSE_LEVEL } from './level.kernel';
import { END, listAgain, listRows, newSweep } from './sweep.kernel';

/** A search with a candidate for each item, of which `counts` has the counts. `listByItem` must follow. */
export function newSparseSearch(counts: Ints, itemCount: i32, occurrences: i32): Search {
  const search = newSearch(itemCount, SPARSE_LEVEL);
  search.tally = counts;
  search.touched = newInts(itemCount + 16);
  search.sweep = newSweep(itemCount);
  search.words = zeroInts(2 * itemCount).address(0);
  search.root.candidates = itemCount;
  for (let item = 0, lists = newInts(occurrences); item < itemCount; item++) {
    assign(search.root.candidate(item), item, counts[item], lists.address(0));
    const next = lists.from(counts[item]);
    counts[item] = changetype<i32>(lists);
    lists = next;
  }
  return search;
}

/** Copies rows to `to` with their end marks, and adds each to its items' lists. Returns the end of the copies. */
export function listByItem(search: Search, offsets: Ints, items: Ints, rows: i32, to: Ints): Ints {
  const listEnds = search.tally;
  let copy = to;
  for (let row = 0; row < rows; row++) {
    const own = items.from(offsets[row]);
    const length = offsets[row + 1] - offsets[row];
    for (let i = 0; i < length; i++) {
      const item = own[i];
      copy[i] = item;
      store<Ints>(listEnds[item], copy);
      listEnds[item] += 4;
    }
    copy[length] = END;
    copy = copy.from(length + 1);
  }
  return copy;
}

/** Counts the items below `limit` in the rows of `chosen`, lists them in `touched`, and returns how many there are. */
function tallyRows(search: Search, chosen: Extension, limit: i32): i32 {
  const rows = changetype<Ints>(chosen.baskets);
  const counts = search.tally;
  const seen = search.touched;
  const sweep = search.sweep;
  const items = sweep.items;
  let distinct = 0;
  for (let row = 0; row < chosen.count; ) {
    row = listRows(sweep, rows, row, chosen.count, limit);
    for (let i = 0, length = sweep.length; i < length; i++) {
      const item = items[i];
      const count = counts[item];
      counts[item] = count + 1;
      seen[distinct] = item;
      distinct += i32(count === 0);
    }
  }
  return distinct;
}

/** Weighs an AND for every two items against a sweep over every two items of each row. */
function bitsetsPay(items: f64, occurrences: f64, rows: f64): bool {
  return items * items * (rows / 128 + 4) < (1.5 * occurrences * occurrences) / rows + 8 * occurrences;
}

/** The level below candidate `index`. */
export function extendSparse(search: Search, level: Level, index: i32): Level {
  const chosen = level.candidate(index);
  const tally = search.tally;
  const touched = search.touched;
  const limit = search.target === ALL ? chosen.item : END;
  const minCount = search.minCount;
  const all = chosen.count;
  let kept = 0;
  let occurrences = 0;
  const distinct = tallyRows(search, chosen, limit);
  for (let i = 0; i < distinct; i++) {
    const item = touched[i];
    const count = tally[item];
    const isKept = i32(u32(count - minCount) < u32(all - minCount));
    touched[kept] = item;
    kept += isKept;
    occurrences += count & -isKept;
    tally[item] = count & -isKept;
    if (count < all || item === chosen.item) continue;
    if (item < chosen.item) search.perfect[search.perfectLength++] = item;
    else search.covered = true;
  }
  const dense = search.onlyBitsets || bitsetsPay(kept, occurrences, chosen.count);
  // Rows need their candidates in order. Bitsets only gain from it, and only if there are many baskets to AND.
  if (!search.covered && (!dense || chosen.count > 128))
    sortIds(touched, kept, search.words, (min(limit, search.root.candidates) + 63) >> 6);
  const child = newLevel(kept, dense ? bitsetBytes(chosen.count) : SPARSE_LEVEL);
  for (let i = 0; i < kept; i++) {
    const item = touched[i];
    const extension = item < chosen.item ? child.candidate(child.candidates++) : child.excludedItem(child.excluded++);
    assign(extension, item, tally[item], 0);
  }
  // The last step of a branch needs only the counts.
  const isLast = search.target === ALL && (kept === 1 || search.prefixLength + 1 >= search.maxSize);
  if (child.candidates > 0 && !search.covered && !isLast) {
    if (dense) deliverBitsets(search, chosen, limit, child);
    else deliverRows(search, chosen, limit, child, occurrences);
  }
  for (let i = 0; i < kept; i++) tally[touched[i]] = 0;
  return child;
}

function deliverBitsets(search: Search, chosen: Extension, limit: i32, child: Level): void {
  const bytes = child.bitsetBytes;
  // The first bitset takes the items that were not kept, which spares the loop a branch.
  const bitsets = allocate(f64(child.capacity + 1) * f64(bytes));
  memory.fill(bitsets, 0, usize(child.capacity + 1) * bytes);
  const offsetOf = search.tally;
  for (let i = 0; i < child.capacity; i++) {
    const extension = child.candidate(i);
    offsetOf[extension.item] = (i + 1) * i32(bytes);
    extension.baskets = bitsets + offsetOf[extension.item];
  }
  const sweep = search.sweep;
  const items = sweep.items;
  const numbers = sweep.rows;
  for (let row = 0; row < chosen.count; ) {
    row = listAgain(sweep, changetype<Ints>(chosen.baskets), row, chosen.count, limit);
    for (let i = 0, length = sweep.length; i < length; i++) {
      const byte = bitsets + offsetOf[items[i]] + (numbers[i] >> 3);
      store<u8>(byte, i32(load<u8>(byte)) | (1 << (numbers[i] & 7)));
    }
  }
}

const UNREAD_LIST = memory.data(4);

function deliverRows(search: Search, chosen: Extension, limit: i32, child: Level, occurrences: f64): void {
  const listEnds = search.tally;
  for (let i = 0, lists = allocate(4 * occurrences); i < child.capacity; i++) {
    const extension = child.candidate(i);
    extension.baskets = lists;
    listEnds[extension.item] = i32(lists);
    lists += usize(extension.count) << 2;
  }
  const sweep = search.sweep;
  const items = sweep.items;
  const numbers = sweep.rows;
  let written = allocate(4 * (occurrences + chosen.count + 1));
  let copy = written;
  for (let row = 0, previous = -1; row < chosen.count; ) {
    row = listAgain(sweep, changetype<Ints>(chosen.baskets), row, chosen.count, limit);
    for (let i = 0, length = sweep.length; i < length; i++) {
      // Nothing here branches. An end mark stays only before a new row, and an item that was not kept is overwritten.
      const startsRow = numbers[i] !== previous;
      previous = numbers[i];
      store<i32>(written, END);
      written += 4 * usize(startsRow);
      copy = select(written, copy, startsRow);
      const item = items[i];
      const listEnd = listEnds[item];
      const step = 4 * i32(listEnd !== 0);
      store<usize>(select<usize>(listEnd, UNREAD_LIST, listEnd !== 0), copy);
      listEnds[item] = listEnd + step;
      store<i32>(written, item);
      written += step;
    }
  }
  store<i32>(written, END);
}

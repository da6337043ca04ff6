// Apriori's join and prune steps, over a sorted level of itemsets that all have one size.
import { Ints, newInts, newStruct } from '../common/memory.kernel';

@unmanaged
class Joiner {
  level: Ints;
  rows: i32;
  size: i32;
  /** An itemset less one of its items. */
  stem: Ints;
  /** The items that can still extend the current itemset, ascending. */
  lastItems: Ints;

  @inline
  row(index: i32): Ints {
    return this.level.from(index * this.size);
  }
}

export function newJoiner(items: Ints, rowCount: i32, itemsetSize: i32): Joiner {
  const joiner = newStruct<Joiner>();
  joiner.level = items;
  joiner.rows = rowCount;
  joiner.size = itemsetSize;
  joiner.stem = newInts(joiner.size);
  joiner.lastItems = newInts(joiner.rows);
  return joiner;
}

/** Compares all of a row but its last item with `stem`. */
function compareWithStem(joiner: Joiner, row: i32): i32 {
  const items = joiner.row(row);
  const stem = joiner.stem;
  for (let i = 0, end = joiner.size - 1; i < end; i++) if (items[i] !== stem[i]) return items[i] - stem[i];
  return 0;
}

function lastItem(joiner: Joiner, row: i32): i32 {
  return joiner.row(row)[joiner.size - 1];
}

function setStem(joiner: Joiner, row: i32, omitted: i32): void {
  for (let i = 0; i < joiner.size - 1; i++) joiner.stem[i] = joiner.row(row)[i + i32(i >= omitted)];
}

function firstWithStem(joiner: Joiner): i32 {
  let low = 0;
  for (let high = joiner.rows; low < high; ) {
    const middle = (low + high) >>> 1;
    if (compareWithStem(joiner, middle) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Keeps those of the `count` last items that make an itemset of the level with `stem`, and returns their number. */
function prune(joiner: Joiner, count: i32): i32 {
  const rows = joiner.rows;
  const lastItems = joiner.lastItems;
  let kept = 0;
  for (let i = 0, row = firstWithStem(joiner); i < count && row < rows && compareWithStem(joiner, row) === 0; row++) {
    while (i < count && lastItems[i] < lastItem(joiner, row)) i++;
    if (i < count && lastItems[i] === lastItem(joiner, row)) lastItems[kept++] = lastItems[i++];
  }
  return kept;
}

/**
 * Joins a row with each later one that differs only in its last item. Writes to `candidates` the results whose other
 * subsets are in the level too, and returns their number.
 */
export function joinRow(joiner: Joiner, first: i32, candidates: Ints): i32 {
  const size = joiner.size;
  const rows = joiner.rows;
  const lastItems = joiner.lastItems;
  let count = 0;
  setStem(joiner, first, size - 1);
  for (let row = first + 1; row < rows && compareWithStem(joiner, row) === 0; row++)
    lastItems[count++] = lastItem(joiner, row);
  for (let omitted = 0; omitted < size - 1 && count > 0; omitted++) {
    setStem(joiner, first, omitted);
    count = prune(joiner, count);
  }
  for (let i = 0; i < count; i++) {
    const candidate = candidates.from(i * (size + 1));
    for (let place = 0; place < size; place++) candidate[place] = joiner.row(first)[place];
    candidate[size] = lastItems[i];
  }
  return count;
}

// Apriori's join and prune steps, over a sorted level of itemsets that all have one size.
import { Ints, newInts } from './memory';

let level = changetype<Ints>(0);
let rows = 0;
let size = 0;
/** An itemset less one of its items. */
let stem = changetype<Ints>(0);
/** The items that can still extend the current itemset, ascending. */
let lastItems = changetype<Ints>(0);

export function startJoining(items: Ints, rowCount: i32, itemsetSize: i32): void {
  level = items;
  rows = rowCount;
  size = itemsetSize;
  stem = newInts(size);
  lastItems = newInts(rows);
}

/** Compares all of a row but its last item with `stem`. */
function compareWithStem(row: i32): i32 {
  for (let i = 0; i < size - 1; i++) if (level[row * size + i] !== stem[i]) return level[row * size + i] - stem[i];
  return 0;
}

function lastItem(row: i32): i32 {
  return level[row * size + size - 1];
}

function setStem(row: i32, omitted: i32): void {
  for (let i = 0; i < size - 1; i++) stem[i] = level[row * size + i + i32(i >= omitted)];
}

function firstWithStem(): i32 {
  let low = 0;
  for (let high = rows; low < high; ) {
    const middle = (low + high) >>> 1;
    if (compareWithStem(middle) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Keeps those of the `count` last items that make an itemset of the level with `stem`, and returns their number. */
function prune(count: i32): i32 {
  let kept = 0;
  for (let i = 0, row = firstWithStem(); i < count && row < rows && compareWithStem(row) === 0; row++) {
    while (i < count && lastItems[i] < lastItem(row)) i++;
    if (i < count && lastItems[i] === lastItem(row)) lastItems[kept++] = lastItems[i++];
  }
  return kept;
}

/**
 * Joins a row with each later one that differs only in its last item. Writes to `candidates` the results whose other
 * subsets are in the level too, and returns their number.
 */
export function joinRow(first: i32, candidates: Ints): i32 {
  let count = 0;
  setStem(first, size - 1);
  for (let row = first + 1; row < rows && compareWithStem(row) === 0; row++) lastItems[count++] = lastItem(row);
  for (let omitted = 0; omitted < size - 1 && count > 0; omitted++) {
    setStem(first, omitted);
    count = prune(count);
  }
  for (let i = 0; i < count; i++) {
    const candidate = candidates.from(i * (size + 1));
    for (let place = 0; place < size; place++) candidate[place] = level[first * size + place];
    candidate[size] = lastItems[i];
  }
  return count;
}

// Sorts rows lexicographically, by multikey quicksort (Bentley and Sedgewick). A row comes before its extensions.
import { Ints, newInts, newStruct } from './memory';

const SHORT_RUN = 10;

@unmanaged
class Sorter {
  offsets: Ints;
  items: Ints;
  order: Ints;
  /** The item of each row at the current depth, or -1 past its end, so that partitioning reads memory in order. */
  keys: Ints;
  /** Picks the pivots. */
  random: u32;
}

/** Returns the row numbers in sorted order. Items must be below 2³¹ - 1. */
export function sortRows(rowOffsets: Ints, rowItems: Ints, rows: i32): Ints {
  const sorter = newStruct<Sorter>();
  sorter.offsets = rowOffsets;
  sorter.items = rowItems;
  sorter.order = newInts(rows);
  sorter.keys = newInts(rows);
  for (let row = 0; row < rows; row++) sorter.order[row] = row;
  readKeys(sorter, 0, rows, 0);
  sortRun(sorter, 0, rows, 0);
  return sorter.order;
}

function readKeys(sorter: Sorter, start: i32, end: i32, depth: i32): void {
  const offsets = sorter.offsets;
  const items = sorter.items;
  const order = sorter.order;
  const keys = sorter.keys;
  for (let i = start; i < end; i++) {
    const at = offsets[order[i]] + depth;
    keys[i] = at < offsets[order[i] + 1] ? items[at] : -1;
  }
}

/** Sorts rows that agree before `firstDepth`. Rows with equal keys go on in the loop, so long rows need no deep stack. */
function sortRun(sorter: Sorter, first: i32, last: i32, firstDepth: i32): void {
  const order = sorter.order;
  let start = first;
  let end = last;
  let depth = firstDepth;
  while (end - start > SHORT_RUN) {
    sorter.random = sorter.random * 1664525 + 1013904223;
    const pivot = sorter.keys[start + i32((u64(sorter.random) * u64(end - start)) >> 32)];
    const equalStart = moveBelow(sorter, pivot, start, end);
    const equalEnd = moveBelow(sorter, pivot + 1, equalStart, end);
    sortRun(sorter, start, equalStart, depth);
    sortRun(sorter, equalEnd, end, depth);
    if (pivot < 0) return;
    start = equalStart;
    end = equalEnd;
    readKeys(sorter, start, end, ++depth);
  }
  for (let i = start + 1; i < end; i++) {
    const row = order[i];
    let at = i;
    for (; at > start && comesBefore(sorter, row, order[at - 1], depth); at--) order[at] = order[at - 1];
    order[at] = row;
  }
}

/** Moves the keys below `bound` to the front, without a branch on them, and returns where they end. */
function moveBelow(sorter: Sorter, bound: i32, start: i32, end: i32): i32 {
  const keys = sorter.keys;
  const order = sorter.order;
  let front = start;
  for (let i = start; i < end; i++) {
    const key = keys[i];
    const row = order[i];
    keys[i] = keys[front];
    order[i] = order[front];
    keys[front] = key;
    order[front] = row;
    front += i32(key < bound);
  }
  return front;
}

function comesBefore(sorter: Sorter, a: i32, b: i32, depth: i32): bool {
  const offsets = sorter.offsets;
  const items = sorter.items;
  let i = offsets[a] + depth;
  let j = offsets[b] + depth;
  for (; i < offsets[a + 1] && j < offsets[b + 1]; i++, j++) if (items[i] !== items[j]) return items[i] < items[j];
  return j < offsets[b + 1];
}

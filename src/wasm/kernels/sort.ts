// Sorts rows lexicographically, by multikey quicksort (Bentley and Sedgewick). A row comes before its extensions.
import { Ints, newInts } from './memory';

const SHORT_RUN = 10;

let offsets = changetype<Ints>(0);
let items = changetype<Ints>(0);
let order = changetype<Ints>(0);
/** The item of each row at the current depth, or -1 past its end, so that partitioning reads memory in order. */
let keys = changetype<Ints>(0);
let random: u32 = 1;

/** Returns the row numbers in sorted order. Items must be below 2³¹ - 1. */
export function sortRows(rowOffsets: Ints, rowItems: Ints, rows: i32): Ints {
  offsets = rowOffsets;
  items = rowItems;
  order = newInts(rows);
  keys = newInts(rows);
  for (let row = 0; row < rows; row++) order[row] = row;
  readKeys(0, rows, 0);
  sortRun(0, rows, 0);
  return order;
}

function readKeys(start: i32, end: i32, depth: i32): void {
  for (let i = start; i < end; i++) {
    const at = offsets[order[i]] + depth;
    keys[i] = at < offsets[order[i] + 1] ? items[at] : -1;
  }
}

/** Sorts rows that agree before `firstDepth`. Rows with equal keys go on in the loop, so long rows need no deep stack. */
function sortRun(first: i32, last: i32, firstDepth: i32): void {
  let start = first;
  let end = last;
  let depth = firstDepth;
  while (end - start > SHORT_RUN) {
    random = random * 1664525 + 1013904223;
    const pivot = keys[start + i32((u64(random) * u64(end - start)) >> 32)];
    const equalStart = moveBelow(pivot, start, end);
    const equalEnd = moveBelow(pivot + 1, equalStart, end);
    sortRun(start, equalStart, depth);
    sortRun(equalEnd, end, depth);
    if (pivot < 0) return;
    start = equalStart;
    end = equalEnd;
    readKeys(start, end, ++depth);
  }
  for (let i = start + 1; i < end; i++) {
    const row = order[i];
    let at = i;
    for (; at > start && comesBefore(row, order[at - 1], depth); at--) order[at] = order[at - 1];
    order[at] = row;
  }
}

/** Moves the keys below `bound` to the front, without a branch on them, and returns where they end. */
function moveBelow(bound: i32, start: i32, end: i32): i32 {
  const runKeys = keys;
  const runOrder = order;
  let front = start;
  for (let i = start; i < end; i++) {
    const key = runKeys[i];
    const row = runOrder[i];
    runKeys[i] = runKeys[front];
    runOrder[i] = runOrder[front];
    runKeys[front] = key;
    runOrder[front] = row;
    front += i32(key < bound);
  }
  return front;
}

function comesBefore(a: i32, b: i32, depth: i32): bool {
  let i = offsets[a] + depth;
  let j = offsets[b] + depth;
  for (; i < offsets[a + 1] && j < offsets[b + 1]; i++, j++) if (items[i] !== items[j]) return items[i] < items[j];
  return j < offsets[b + 1];
}

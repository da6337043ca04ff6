// Rows in lexicographic order, in which a row comes before its extensions.
import { concatRows, type Rows, RowsBuilder, rowCount } from './rows.js';

const SHORT_RUN = 12;

export function compareRows(a: Rows, rowA: number, b: Rows, rowB: number, from = 0): number {
  const endA = a.offsets[rowA + 1];
  const endB = b.offsets[rowB + 1];
  let i = a.offsets[rowA] + from;
  let j = b.offsets[rowB] + from;
  for (; i < endA && j < endB; i++, j++) if (a.items[i] !== b.items[j]) return a.items[i] - b.items[j];
  return endA - i - (endB - j);
}

/** The row numbers in sorted order, by multikey quicksort (Bentley and Sedgewick). Items must be below 2³¹. */
export function sortedOrder(rows: Rows): Uint32Array {
  const { offsets, items } = rows;
  const order = new Uint32Array(rowCount(rows));
  for (let row = 0; row < order.length; row++) order[row] = row;
  // The item of each row at the current depth, or -1 past its end, so that partitioning reads memory in order.
  const keys = new Int32Array(order.length);
  const pending = [0, order.length, 0, 0];

  while (pending.length > 0) {
    const hasKeys = pending.pop();
    const depth = pending.pop() as number;
    const end = pending.pop() as number;
    const start = pending.pop() as number;
    if (end - start <= SHORT_RUN) {
      insertionSort(rows, order, start, end, depth);
      continue;
    }
    for (let i = start; !hasKeys && i < end; i++) {
      const at = offsets[order[i]] + depth;
      keys[i] = at < offsets[order[i] + 1] ? items[at] : -1;
    }
    const pivot = keys[start + Math.floor(Math.random() * (end - start))];
    const equalStart = moveBelow(pivot, keys, order, start, end);
    const equalEnd = moveBelow(pivot + 1, keys, order, equalStart, end);
    pending.push(start, equalStart, depth, 1, equalEnd, end, depth, 1);
    if (pivot >= 0) pending.push(equalStart, equalEnd, depth + 1, 0);
  }
  return order;
}

/** Moves the keys below `bound` to the front, without a branch on them, and returns where they end. */
function moveBelow(bound: number, keys: Int32Array, order: Uint32Array, start: number, end: number): number {
  let front = start;
  for (let i = start; i < end; i++) {
    const key = keys[i];
    const row = order[i];
    keys[i] = keys[front];
    order[i] = order[front];
    keys[front] = key;
    order[front] = row;
    front += Number(key < bound);
  }
  return front;
}

function insertionSort(rows: Rows, order: Uint32Array, start: number, end: number, depth: number): void {
  for (let i = start + 1; i < end; i++) {
    const row = order[i];
    let at = i;
    for (; at > start && compareRows(rows, order[at - 1], rows, row, depth) > 0; at--) order[at] = order[at - 1];
    order[at] = row;
  }
}

/** The rows of all blocks, sorted and each once. */
export function distinctRows(blocks: readonly Rows[], most: number = Number.POSITIVE_INFINITY): Rows {
  const rows = concatRows(blocks);
  const builder = RowsBuilder.like(rows);
  let previous = -1;
  for (const row of sortedOrder(rows)) {
    if (builder.rows === most) break;
    if (previous < 0 || compareRows(rows, previous, rows, row) !== 0) builder.copyRow(rows, row);
    previous = row;
  }
  return builder.take();
}

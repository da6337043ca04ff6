// Rows in lexicographic order, in which a row comes before its extensions.

import { concatRows, type Rows, RowsBuilder, rowAt, rowCount } from '../../model/rows.js';
import { Kernel } from '../kernel.js';

const ROWS_AT_ONCE = 4096;

export function compareRows(a: Rows, rowA: number, b: Rows, rowB: number): number {
  const endA = a.offsets[rowA + 1];
  const endB = b.offsets[rowB + 1];
  let i = a.offsets[rowA];
  let j = b.offsets[rowB];
  for (; i < endA && j < endB; i++, j++) if (a.items[i] !== b.items[j]) return a.items[i] - b.items[j];
  return endA - i - (endB - j);
}

/** The row numbers in sorted order. */
export function sortedOrder(rows: Rows): Uint32Array {
  return Kernel.use((kernel) => kernel.uints(kernel.call.sortRows(...kernel.putRows([rows])), rowCount(rows)).slice());
}

/** Shows the rows in sorted order, some at a time, with the number that each had. They are only lent. */
export function visitSorted(rows: Rows, visit: (some: Rows, numbers: Uint32Array) => void): void {
  Kernel.use((kernel) => {
    const { call } = kernel;
    const [offsets, items, total] = kernel.putRows([rows]);
    const order = call.sortRows(offsets, items, total);
    const toOffsets = call.allocate(4 * (Math.min(total, ROWS_AT_ONCE) + 1));
    const toItems = call.reserve(
      4 * (Math.min(rows.items.length, ROWS_AT_ONCE * call.longestRow(offsets, total)) + 16),
    );
    for (let first = 0; first < total; first += ROWS_AT_ONCE) {
      const count = Math.min(ROWS_AT_ONCE, total - first);
      const length = call.copyInOrder(offsets, items, count, order + 4 * first, toOffsets, toItems);
      const some = { offsets: kernel.uints(toOffsets, count + 1), items: kernel.uints(toItems, length) };
      visit(some, kernel.uints(order + 4 * first, count));
    }
  });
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

/**
 * The items of rows, by the number of the sorted `bounds` that each row does not come before. It lends them in runs
 * of whole rows, of up to `runItems` items unless one row has more. The rows that it is given may be lent too.
 */
export function* cutIntoRanges(
  blocks: Iterable<Rows>,
  bounds: Rows,
  runItems: number,
): Iterable<[number, Uint32Array]> {
  using kernel = Kernel.acquire(undefined, 'much');
  const { call } = kernel;
  const cutter = call.newCutter(...kernel.putRows([bounds]), runItems);
  const take = (range: number): Uint32Array =>
    kernel.uints(call.outboxOfRange(cutter, range), call.emptyOutbox(cutter, range));
  const mark = call.arenaMark();
  for (const block of blocks) {
    const [offsets, items, rows] = kernel.putRows([block]);
    const ranges = call.findRanges(cutter, offsets, items, rows);
    const fillFrom = (row: number): number => call.fillOutboxes(cutter, offsets, items, rows, ranges, row);
    for (let row = fillFrom(0); row < rows; row = fillFrom(row)) {
      const range = kernel.ints[ranges / 4 + row];
      const run = take(range);
      if (run.length > 0) {
        yield [range, run];
      } else {
        // The row is too long even for an empty outbox.
        yield [range, Uint32Array.from(rowAt(block, row))];
        row++;
      }
    }
    call.releaseArena(mark);
  }
  for (let range = 0; range <= rowCount(bounds); range++) {
    const run = take(range);
    if (run.length > 0) yield [range, run];
  }
}

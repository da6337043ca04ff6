import { hashRun, mix32 } from '../model/hash.js';
import { filterItemsets, type Itemsets, type Target } from '../model/results/itemsets.js';
import { type Rows, rowCount } from '../model/rows.js';

/** Finds a row by its items. It is plain data, so that it can be broadcast. */
export interface RowIndex<T extends Rows = Rows> {
  rows: T;
  /** Open addressing: a row number plus 1, or 0. */
  slots: Uint32Array;
}

export function indexRows<T extends Rows>(rows: T): RowIndex<T> {
  const slots = new Uint32Array(2 ** Math.ceil(Math.log2(2 * rowCount(rows) + 2)));
  for (let row = 0; row < rowCount(rows); row++) {
    let slot = mix32(hashRun(rows.items, rows.offsets[row], rows.offsets[row + 1])) & (slots.length - 1);
    while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
    slots[slot] = row + 1;
  }
  return { rows, slots };
}

/** The number of the row that equals `wanted` from `start` up to `end`, or -1. */
export function findRow({ rows, slots }: RowIndex, wanted: ArrayLike<number>, start: number, end: number): number {
  const { offsets, items } = rows;
  const mask = slots.length - 1;
  for (let slot = mix32(hashRun(wanted, start, end)) & mask; slots[slot] !== 0; slot = (slot + 1) & mask) {
    const row = slots[slot] - 1;
    const shift = offsets[row] - start;
    if (offsets[row + 1] - shift !== end) continue;
    let i = start;
    while (i < end && items[i + shift] === wanted[i]) i++;
    if (i === end) return row;
  }
  return -1;
}

const subset: number[] = [];

/** As `findRow`, for `wanted` without its item at `omitted`. */
export function findWithout(
  index: RowIndex,
  wanted: ArrayLike<number>,
  start: number,
  end: number,
  omitted: number,
): number {
  let length = 0;
  for (let i = start; i < end; i++) if (i !== omitted) subset[length++] = wanted[i];
  return findRow(index, subset, 0, length);
}

/** Picks the closed or the maximal ones from all frequent itemsets, by striking out each one's direct subsets. */
export function condense(index: RowIndex<Itemsets>, target: Target): Itemsets {
  const { offsets, items, counts } = index.rows;
  const struck = new Uint8Array(counts.length);
  for (let row = 0; row < counts.length; row++) {
    for (let omitted = offsets[row]; omitted < offsets[row + 1]; omitted++) {
      const subset = findWithout(index, items, offsets[row], offsets[row + 1], omitted);
      if (subset >= 0 && (target === 'maximal' || counts[subset] === counts[row])) struck[subset] = 1;
    }
  }
  return filterItemsets(index.rows, counts, (row) => !struck[row]);
}

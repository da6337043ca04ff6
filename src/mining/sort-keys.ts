// Itemsets as rows that sort into the order of the output: count descending, then size, then the items' names.
import type { Itemsets } from './itemsets.js';
import { type Rows, RowsBuilder, sortRange } from './rows.js';

const HIGHEST_COUNT = 2 ** 31 - 1;

export interface NameOrder {
  sorted: string[];
  /** Each item's place in `sorted`. */
  ranks: Uint32Array;
}

export function nameOrder(names: string[]): NameOrder {
  const order = [...names.keys()].sort((a, b) => (names[a] < names[b] ? -1 : 1));
  const ranks = new Uint32Array(names.length);
  for (const [rank, item] of order.entries()) ranks[item] = rank;
  return { sorted: order.map((item) => names[item]), ranks };
}

export function toSortKeys(itemsets: Itemsets, ranks: Uint32Array): Rows {
  const { counts } = itemsets;
  const offsets = itemsets.offsets.map((offset, row) => offset + 2 * row);
  const items = new Uint32Array(offsets[counts.length]);
  for (let row = 0, from = 0; row < counts.length; row++) {
    const [start, end] = [offsets[row], offsets[row + 1]];
    items[start] = HIGHEST_COUNT - counts[row];
    items[start + 1] = end - start - 2;
    for (let i = start + 2; i < end; i++) items[i] = ranks[itemsets.items[from++]];
    sortRange(items, start + 2, end);
  }
  return { offsets, items };
}

export const countOfKey = ({ offsets, items }: Rows, row: number): number => HIGHEST_COUNT - items[offsets[row]];

/** The itemsets of the keys in the given order, with the items' name ranks for items. */
export function* fromSortKeys(keys: Rows, order: Uint32Array): Generator<Itemsets> {
  const builder = new RowsBuilder();
  for (let i = 0; i < order.length; i++) {
    builder.pushRange(keys.items, keys.offsets[order[i]] + 2, keys.offsets[order[i] + 1]);
    builder.endRow(countOfKey(keys, order[i]));
    if (builder.full) yield builder.takeWithCounts();
  }
  yield builder.takeWithCounts();
}

/** The same itemsets with other numbers for their items. */
export function renumber(itemsets: Itemsets, newIds: Uint32Array): Itemsets {
  const { offsets, counts } = itemsets;
  const items = new Uint32Array(itemsets.items).map((item) => newIds[item]);
  for (let row = 0; row < counts.length; row++) sortRange(items, offsets[row], offsets[row + 1]);
  return { offsets, items, counts };
}

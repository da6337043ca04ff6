// Itemsets as rows that sort into the order of the output: count descending, then size, then the items' names.
import type { Itemsets } from '../model/itemsets.js';
import { BLOCK_ITEMS, type Items, type Rows, rowAt } from '../model/rows.js';
import { Kernel } from './kernel.js';
import { KEY_HEAD } from './kernels.generated.js';
import { recode } from './recode.js';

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

/** The items of `itemsets` may be in any order. */
export function toSortKeys(itemsets: Itemsets, ranks: Uint32Array): Rows {
  return Kernel.use((kernel) => {
    const [offsets, items, rows] = kernel.putRows([itemsets]);
    kernel.call.recodeRows(offsets, items, rows, kernel.put(ranks), ranks.length, 0, true);
    const keys = kernel.call.allocate(4 * (itemsets.items.length + KEY_HEAD * rows + 8));
    kernel.call.makeSortKeys(offsets, items, rows, kernel.put(itemsets.counts), keys);
    return kernel.takeRows([offsets, keys, rows], ranks.length + 1);
  });
}

export const countOfKey = ({ offsets, items }: Rows, row: number): number =>
  Kernel.use(({ call }) => call.countOfKeyHead(items[offsets[row]], items[offsets[row] + 1]));
export const ranksOfKey = (keys: Rows, row: number): Items => rowAt(keys, row).subarray(KEY_HEAD);

/** Sorts the keys, and yields their itemsets, with the name ranks for items. */
export function* sortedItemsets(keys: Rows[], itemCount: number): Generator<Itemsets> {
  const kernel = Kernel.acquire();
  try {
    const [keyOffsets, keyItems, total] = kernel.putRows(keys);
    const order = kernel.call.sortRows(keyOffsets, keyItems, total);
    const [offsets, items, counts] = [0, itemCount, 0].map((more) =>
      kernel.call.reserve(4 * (BLOCK_ITEMS + more + 16)),
    );
    for (let done = 0; done < total; ) {
      const rows = kernel.call.readSortKeys(
        keyOffsets,
        keyItems,
        order + 4 * done,
        total - done,
        BLOCK_ITEMS,
        offsets,
        items,
        counts,
      );
      done += rows;
      yield { ...kernel.takeRows([offsets, items, rows], itemCount), counts: kernel.uints(counts, rows).slice() };
    }
  } finally {
    kernel.release();
  }
}

/** The same itemsets with other numbers for their items. */
export function renumber(itemsets: Itemsets, newIds: Uint32Array): Itemsets {
  return { ...recode(itemsets, new Int32Array(newIds), newIds.length), counts: itemsets.counts };
}

import { Kernel } from './kernel.js';
import type { Rows } from './rows.js';

/** Renames items by `newIds`, dropping those that map to -1, sorts each row, and drops rows below `leastLength`. */
export function recode(block: Rows, newIds: Int32Array, idCount: number, leastLength: number): Rows {
  return Kernel.use((kernel) => {
    const [offsets, items, rows] = kernel.putRows([block]);
    const kept = kernel.call.recodeRows(offsets, items, rows, kernel.put(newIds), idCount, leastLength);
    return kernel.takeRows([offsets, items, kept], idCount);
  });
}

/** The `newIds` that keep the items of `itemsets` as they are and drop all others. */
export function liveItems(itemsets: Rows, itemCount: number): Int32Array {
  const newIds = new Int32Array(itemCount).fill(-1);
  for (const item of itemsets.items) newIds[item] = item;
  return newIds;
}

/** Drops the items, and then the baskets, that cannot be part of an itemset of `size` items. */
export function trimBaskets(block: Rows, live: Int32Array, size: number): Rows {
  return recode(block, live, live.length, size);
}

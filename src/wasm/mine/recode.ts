import type { Rows } from '../../model/rows.js';
import { Kernel } from '../kernel.js';

function rename(block: Rows, newIds: Int32Array, idCount: number, leastLength: number, sorts: boolean): Rows {
  return Kernel.use((kernel) => {
    const [offsets, items, rows] = kernel.putRows([block]);
    const kept = kernel.call.recodeRows(offsets, items, rows, kernel.put(newIds), idCount, leastLength, sorts);
    return kernel.takeRows([offsets, items, kept], idCount);
  });
}

/** Renames items by `newIds`, dropping those that map to -1, and sorts each row unless told not to. */
export function recode(block: Rows, newIds: Int32Array, idCount: number, sorts = true): Rows {
  return rename(block, newIds, idCount, 0, sorts);
}

/** The `newIds` that keep the items of `itemsets` as they are and drop all others. */
export function liveItems(itemsets: Rows, itemCount: number): Int32Array {
  const newIds = new Int32Array(itemCount).fill(-1);
  for (const item of itemsets.items) newIds[item] = item;
  return newIds;
}

/** Drops the items, and then the baskets, that cannot be part of an itemset of `size` items. */
export function trimBaskets(block: Rows, live: Int32Array, size: number): Rows {
  return rename(block, live, live.length, size, false);
}

/** The rows with only their items below `limit`. */
export function ranksBelow(block: Rows, limit: number): Rows {
  return Kernel.use((kernel) => {
    const [offsets, items, rows] = kernel.putRows([block]);
    kernel.call.keepBelow(offsets, items, rows, limit, kernel.call.allocate(4 * (block.items.length + 1)));
    return kernel.takeRows([offsets, items, rows], limit);
  });
}

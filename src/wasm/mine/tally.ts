// Counting items, and counting the itemsets that families stand for.

import type { Families, Itemsets, SizeRange } from '../../model/results/itemsets.js';
import type { Rows } from '../../model/rows.js';
import { Kernel } from '../kernel.js';

/** Adds the number of itemsets of each size in the range to `bySize[size - 1]`, and returns their total. */
export function countBySize(
  { offsets, optional }: Families,
  { minSize, maxSize }: SizeRange,
  bySize: number[],
): number {
  return Kernel.use((kernel) => {
    const rows = offsets.length - 1;
    const offsetsAt = kernel.put(offsets);
    const sizes = kernel.call.longestRow(offsetsAt, rows) + 1;
    const counts = kernel.zeros(8 * sizes);
    kernel.call.countSizes(
      offsetsAt,
      optional ? kernel.put(optional) : kernel.zeros(4 * rows),
      rows,
      minSize,
      maxSize,
      counts,
    );
    const found = kernel.floats(counts, sizes);
    for (let size = 1; size < sizes; size++) bySize[size - 1] = (bySize[size - 1] ?? 0) + found[size];
    return found.reduce((sum, count) => sum + count);
  });
}

export function countItems(blocks: Iterable<Rows>, itemCount: number): Uint32Array {
  return Kernel.use((kernel) => {
    const counts = kernel.zeros(4 * itemCount);
    kernel.forEachBlock(blocks, (rows) => kernel.call.countItems(...rows, counts));
    return kernel.uints(counts, itemCount).slice();
  });
}

/** A lower bound on the number of itemsets: an item that always comes with n others is in 2ⁿ of them. */
export function leastImplied(pairs: Itemsets, itemCounts: Uint32Array, maxSize: number): number {
  const companions = new Uint32Array(itemCounts.length);
  for (let i = 0; i < pairs.items.length; i++) {
    if (pairs.counts[i >> 1] === itemCounts[pairs.items[i]]) companions[pairs.items[i]]++;
  }
  const most = companions.reduce((highest, count) => Math.max(highest, count), 0);
  const family = { ...pairs, offsets: Uint32Array.of(0, most + 1), optional: Uint32Array.of(most) };
  return countBySize(family, { minSize: 1, maxSize }, []);
}

/** How many itemsets there would be if the items were independent. */
export function expectedItemsets(itemCounts: Uint32Array, baskets: number, minCount: number): number {
  return Kernel.use((kernel) =>
    kernel.call.expectedItemsets(kernel.put(itemCounts), itemCounts.length, baskets, minCount),
  );
}

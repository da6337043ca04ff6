// Baskets that end with the tag of their group, through tagged.kernel.ts.

import { sumOf } from '../../model/arrays.js';
import { addVectors } from '../../model/results/itemsets.js';
import { type Rows, RowsBuilder } from '../../model/rows.js';
import { Kernel } from '../kernel.js';
import { recode } from '../mine/recode.js';

/** A block of a scan, and the rank of each of its ids or -1. */
export type Tagged = [baskets: Rows, ranks: Int32Array];

export interface GroupTally {
  /** By group, the items in its baskets. */
  sizes: Float64Array;
  /** The count of each item in each group, or where several share a bucket a bound on it. */
  buckets: Uint32Array;
}

/** `size` is the number of buckets: a power of 2, and at least 32. */
export function tallyGroups(blocks: Iterable<Tagged>, itemCount: number, groups: number, size: number): GroupTally[] {
  using kernel = Kernel.acquire();
  const { call } = kernel;
  const [sizes, buckets] = [kernel.zeros(8 * groups), kernel.zeros(4 * size)];
  const mark = call.arenaMark();
  for (const [baskets, ranks] of blocks) {
    call.countByGroup(...kernel.putRows([baskets]), kernel.put(ranks), itemCount, buckets, size - 1, sizes);
    call.releaseArena(mark);
  }
  return [{ sizes: kernel.floats(sizes, groups).slice(), buckets: kernel.uints(buckets, size).slice() }];
}

export const addTallies = (a: GroupTally, b: GroupTally): GroupTally => ({
  sizes: addVectors(a.sizes, b.sizes),
  buckets: addVectors(a.buckets, b.buckets),
});

/** A bit for each bucket, set if an item in it may be frequent in its group. */
export function commonBuckets({ sizes, buckets }: GroupTally, itemCount: number, minCounts: Uint32Array): Uint32Array {
  const areShared = sizes.length * (itemCount + 1) > buckets.length;
  // Then a shared bucket may have overflowed.
  const lowest = sumOf(sizes) >= 2 ** 32 ? 0 : minCounts.reduce((least, count) => Math.min(least, count));
  const bits = new Uint32Array(buckets.length / 32);
  for (let bucket = 0; bucket < buckets.length; bucket++) {
    const minCount = areShared ? lowest : (minCounts[Math.floor(bucket / (itemCount + 1))] ?? 1);
    if (buckets[bucket] >= minCount) bits[bucket >> 5] |= 1 << bucket;
  }
  return bits;
}

/** The baskets as ranks in any order, less the items that are rare in their group. */
export function* withoutRare(
  blocks: Iterable<Tagged>,
  itemCount: number,
  groups: number,
  common: Uint32Array,
): Generator<Rows> {
  using kernel = Kernel.acquire();
  const { call } = kernel;
  const bits = kernel.put(common);
  const mark = call.arenaMark();
  for (const [baskets, ranks] of blocks) {
    const [offsets, ids, rows] = kernel.putRows([baskets]);
    const kept = call.keepCommon(offsets, ids, rows, kernel.put(ranks), itemCount, bits, 32 * common.length - 1);
    yield kernel.takeRows([offsets, ids, kept], itemCount + groups);
    call.releaseArena(mark);
  }
}

/** The baskets that end with this tag, as their ascending ranks below `itemCount`. */
export function basketsOfGroup([baskets, ranks]: Tagged, tag: number, itemCount: number): Rows {
  const { offsets, items } = baskets;
  const own = RowsBuilder.like(baskets);
  for (let row = 1; row < offsets.length; row++)
    if (ranks[items[offsets[row] - 1]] === tag) own.copyRow(baskets, row - 1);
  const frequent = ranks.map((rank) => (rank < itemCount ? rank : -1));
  return recode(own.take(), frequent, itemCount);
}

/** The items that so many of these baskets have, commonest first. */
export function frequentIn(baskets: Rows[], itemCount: number, minCount: number): number[] {
  using kernel = Kernel.acquire();
  const [counts, found] = [kernel.zeros(4 * itemCount), kernel.call.allocate(4 * (itemCount + 1))];
  const [offsets, items, rows] = kernel.putRows(baskets);
  const length = kernel.call.listFrequent(items, kernel.ints[(offsets >> 2) + rows], minCount, counts, found);
  const byItem = kernel.uints(counts, itemCount);
  return Array.from(kernel.uints(found, length)).sort((a, b) => byItem[b] - byItem[a] || a - b);
}

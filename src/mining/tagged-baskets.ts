// Loops over baskets that end with the tag of their group. The tag's rank is the number of items plus the group's.

import { addVectors } from '../model/results/itemsets.js';
import { type Rows, RowsBuilder } from '../model/rows.js';
import { recode } from '../wasm/mine/recode.js';

/** A block of a scan, and the rank of each of its ids or -1. */
export type Tagged = [baskets: Rows, ranks: Int32Array];

export interface GroupTally {
  /** By group, the items in its baskets. */
  sizes: Float64Array;
  /**
   * Each item of each group adds to a bucket, of which there are a power of 2. If they are enough for all, those are its
   * counts, and otherwise bounds on them.
   */
  buckets: Uint32Array;
}

function tallyBlock([{ offsets, items }, ranks]: Tagged, itemCount: number, { sizes, buckets }: GroupTally): void {
  const mask = buckets.length - 1;
  for (let row = 1; row < offsets.length; row++) {
    const last = offsets[row] - 1;
    const group = ranks[items[last]] - itemCount;
    const first = Math.imul(group, itemCount + 1) + 1;
    sizes[group] += offsets[row] - offsets[row - 1];
    for (let at = offsets[row - 1]; at < last; at++) buckets[(first + ranks[items[at]]) & mask]++;
  }
}

export function tallyGroups(
  blocks: Iterable<Tagged>,
  itemCount: number,
  groups: number,
  buckets: number,
): GroupTally[] {
  const tally = { sizes: new Float64Array(groups), buckets: new Uint32Array(buckets) };
  for (const block of blocks) tallyBlock(block, itemCount, tally);
  return [tally];
}

export const addTallies = (a: GroupTally, b: GroupTally): GroupTally => ({
  sizes: addVectors(a.sizes, b.sizes),
  buckets: addVectors(a.buckets, b.buckets),
});

/** The baskets as ranks in any order, less the items that the buckets show to be rare in their group. */
export function withoutRare(
  [block, ranks]: Tagged,
  itemCount: number,
  buckets: Uint32Array,
  minCounts: Uint32Array,
): Rows {
  const { offsets, items } = block;
  const mask = buckets.length - 1;
  const ends = new Uint32Array(offsets.length);
  const kept = itemCount + minCounts.length <= 2 ** 16 ? new Uint16Array(items.length) : new Uint32Array(items.length);
  let [rows, length] = [0, 0];
  for (let row = 1; row < offsets.length; row++) {
    const last = offsets[row] - 1;
    const tag = ranks[items[last]];
    const first = Math.imul(tag - itemCount, itemCount + 1) + 1;
    const below = minCounts[tag - itemCount] - 1;
    // A branch on each item would be mispredicted.
    for (let at = offsets[row - 1]; at < last; at++) {
      const rank = ranks[items[at]];
      kept[length] = rank;
      length += Number(buckets[(first + rank) & mask] > below) & (~rank >>> 31);
    }
    if (length === ends[rows]) continue;
    kept[length++] = tag;
    ends[++rows] = length;
  }
  return { offsets: ends.subarray(0, rows + 1), items: kept.subarray(0, length) };
}

/** The baskets that end with this tag, as their ascending ranks below `itemCount`. */
export function basketsOfGroup([{ offsets, items }, ranks]: Tagged, tag: number, itemCount: number): Rows {
  const own = RowsBuilder.like({ offsets, items });
  for (let row = 1; row < offsets.length; row++)
    if (ranks[items[offsets[row] - 1]] === tag) own.copyRow({ offsets, items }, row - 1);
  return recode(
    own.take(),
    ranks.map((rank) => (rank < itemCount ? rank : -1)),
    itemCount,
  );
}

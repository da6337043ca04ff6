// Which groups a task mines by itself, and how many itemsets it counts or holds at a time.

import type { Context } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { MAX_PARTITIONS } from '../model/limits.js';
import { searchBytes } from '../wasm/mine/search/search.js';
import { kernelMemory } from './problem.js';

const TASKS_PER_WORKER = 4;
/** For an item of an itemset: its node in a trie with its slots, its sums, and its copies. */
const BYTES_PER_COUNTED_ITEM = 128;

/**
 * `sizes` has the items in each group's baskets. A group is large if it does not fit in a task, or if the other workers
 * would wait for it. `taskOf` has -1 for those, and deals the others out in runs of about equal size.
 */
export function planGroups(context: Context, sizes: Float64Array) {
  const total = sumOf(sizes);
  const fitting = kernelMemory(context) / 2 / searchBytes(1, 0);
  const isLarge = (size: number): boolean => size > Math.min(fitting, total / context.workers);
  const small = sumOf(sizes.filter((size) => !isLarge(size)));
  const wanted = context.resources.partitions ?? TASKS_PER_WORKER * context.workers;
  const most = Math.max(Math.min(fitting, small / wanted), (2 * small) / (MAX_PARTITIONS - 1));
  let [tasks, filled] = [0, Number.POSITIVE_INFINITY];
  const taskOf = Int32Array.from(sizes, (size) => {
    if (isLarge(size)) return -1;
    if (filled + size > most) [tasks, filled] = [tasks + 1, 0];
    filled += size;
    return tasks - 1;
  });
  return { tasks, taskOf, large: [...taskOf.keys()].filter((group) => taskOf[group] < 0) };
}

/** A power of 2, for so many pairs of a group and an item. */
export const groupBuckets = (context: Context, pairs: number): number =>
  2 **
  Math.min(
    Math.ceil(Math.log2(Math.max(32, pairs))),
    Math.floor(Math.log2(Math.min(1 << 22, kernelMemory(context) / 32))),
  );

/** How many items the itemsets may have that one pass over the baskets counts or values. */
export const itemsPerPass = (context: Context): number => kernelMemory(context) / BYTES_PER_COUNTED_ITEM;

/** What a task needs to look up and split so many itemsets with so many items. */
export const heldBytes = (rows: number, items: number): number => 80 * rows + 8 * items;

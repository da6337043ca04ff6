// Whether a depth-first search over all baskets fits in a task, and how tasks share it.

import type { Dataset } from '../engine/index.js';
import { TREE_BYTES_PER_OCCURRENCE } from '../mining/fp-tree.js';
import { indexes } from '../model/arrays.js';
import { joinBlocks, type Rows } from '../model/rows.js';
import type { Partners } from '../wasm/mine/search/partners.js';
import { type Prefixes, searchBytes } from '../wasm/mine/search/search.js';
import { expectedItemsets } from '../wasm/mine/tally.js';
import { kernelMemory, type Problem } from './problem.js';

const gathered = new WeakMap<Dataset<Rows>, Promise<Rows[]>>();

/** Brings the baskets to the driver, once for all who ask. */
export function gatherBaskets(baskets: Dataset<Rows>): Promise<Rows[]> {
  if (!gathered.has(baskets))
    gathered.set(baskets, baskets.mapPartitions(joinBlocks).named('gather baskets').collect());
  return gathered.get(baskets) as Promise<Rows[]>;
}

export function fitsInATask({ context, occurrences, rows }: Problem): boolean {
  return searchBytes(occurrences, rows) <= kernelMemory(context);
}

/** If every frequent item is in one basket of 16, bitsets over all baskets beat lists of rows from the start. */
export const hasOnlyCommonItems = ({ minCount, rows }: Problem): boolean => 16 * minCount >= rows;

const MANY_ITEMS = 1000;
const MANY_ITEMSETS = 100_000;

/** A guess from the items' counts alone, of whether a search of a small input is worth starting threads for. */
export function looksLong({ itemCounts, rows, minCount, maxSize }: Problem): boolean {
  if (maxSize <= 3) return false;
  return itemCounts.length >= MANY_ITEMS || expectedItemsets(itemCounts, rows, minCount) >= MANY_ITEMSETS;
}

const TASKS_PER_WORKER = 8;
/** A worker takes the first steps of all items in so many occurrences within some 20 ms. */
const REPEATED_OCCURRENCES = 400_000;

/** Data with so few items in all has no subtree worth splitting, unless its baskets are long. */
const FEW_OCCURRENCES = 100_000;

/**
 * Items are dealt to tasks in turn. A few may have most of the itemsets, so their branches are shared out as well.
 * Each share repeats every item's first step, which is why large sparse data has fewer of them.
 */
export function dividePrefixes({ context, itemCounts, occurrences, rows, target }: Problem): Prefixes[] {
  const { workers } = context;
  const isSlight = occurrences < FEW_OCCURRENCES && occurrences < 8 * rows;
  const tasks = workers * (isSlight ? 1 : TASKS_PER_WORKER);
  const isDense = occurrences > 0.05 * rows * itemCounts.length;
  // For closed and maximal itemsets the first step sweeps whole rows, and is most of a sparse search.
  const affordable = target === 'all' ? Math.min(2, REPEATED_OCCURRENCES / occurrences) : 0;
  const perWorker = Math.max(isDense ? 1 : 1 / 4, affordable);
  const shares = workers === 1 ? 1 : Math.min(tasks, Math.max(1, Math.round(workers * perWorker)));
  const step = Math.max(1, Math.min(itemCounts.length, Math.floor(tasks / shares)));
  return indexes(step * shares).map((task) => ({
    first: Math.floor(task / shares),
    step,
    share: task % shares,
    shares,
  }));
}

// Whether the search among each item's partners suits a problem, and in how many groups of items.

const GROUPS_PER_WORKER = 8;
/** With more, an item's bitsets are so empty that lists of rows cost less. */
const MOST_PARTNERS = 1023;
/** The levels below an item take a few times its own bitsets. */
const LEVELS = 6;

/** Nothing if an item has too many partners, or too many baskets for a task. */
export function partnerGroups(problem: Problem, { offsets, itemCounts }: Partners): number | undefined {
  const memory = kernelMemory(problem.context);
  let total = 0;
  for (const [item, count] of itemCounts.entries()) {
    const partners = offsets[item + 1] - offsets[item];
    if (partners > MOST_PARTNERS || (LEVELS * partners * count) / 8 > memory / 2) return undefined;
    total += (partners * count) / 8;
  }
  return Math.min(
    itemCounts.length,
    Math.max(GROUPS_PER_WORKER * problem.context.workers, Math.ceil(total / (memory / 4))),
  );
}

/** A batch of occurrences should stay in the processor's cache, yet give each item several words of baskets. */
export function projectedAtOnce({ offsets }: Rows, memory: number): number {
  const ends = offsets.subarray(1);
  const mostPartners = ends.reduce((most, end, item) => Math.max(most, end - offsets[item]), 0);
  // An occurrence is in its block and in a list, and has a bit for each partner.
  return Math.min(Math.max(1 << 20, 512 * ends.length), memory / 2 / (8 + mostPartners / 8));
}

// How FP-growth's groups of items get their trees, and how many groups there are.

const bytesOf = ({ occurrences }: Problem): number => occurrences * TREE_BYTES_PER_OCCURRENCE;

/** Whether the trees of all baskets can stay in shared memory, and a task has room for what it grows from them. */
export function canShareTrees(problem: Problem): boolean {
  const { storageMemory, taskMemory } = problem.context.resources;
  return bytesOf(problem) <= Math.min(storageMemory, taskMemory, 2 ** 31);
}

/** Where trees are not shared, a long basket goes to nearly every group. So they are few unless memory calls for more. */
export function groupCount(problem: Problem): number {
  const { context, itemCounts, occurrences, rows } = problem;
  const timesMemory = bytesOf(problem) / context.resources.taskMemory;
  const forMemory = timesMemory > 1 ? Math.ceil((timesMemory * occurrences) / rows) : 1;
  const asked = context.resources.partitions ?? 2 * context.workers;
  return Math.max(1, Math.min(itemCounts.length, 10_000, Math.max(asked, forMemory)));
}

/** A tree of a million items is built within the processor's cache. Its header table must be small beside it. */
export const itemsPerTree = (itemCount: number): number => Math.max(1 << 20, 8 * itemCount);

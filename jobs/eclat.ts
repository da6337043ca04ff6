// Eclat (Zaki): a depth-first search in which each itemset has a bitset of its baskets, and counting is an AND.
// Every worker has all the baskets, and tasks divide the prefixes.
import { UsageError } from '../src/engine/errors.js';
import { indexes } from '../src/engine/lineage.js';
import type { Families } from '../src/mining/itemsets.js';
import { MOST_KERNEL_BYTES } from '../src/mining/kernel.js';
import type { Rows } from '../src/mining/rows.js';
import { type Prefixes, type SearchGoal, search, searchBytes } from '../src/mining/search.js';
import type { Found, Problem } from './problem.js';

export async function eclat(problem: Problem): Promise<Found> {
  if (!fitsInATask(problem)) {
    throw new UsageError(
      'Eclat needs all baskets in each worker, and they do not fit. Raise --memory, or use --algorithm son.',
    );
  }
  return searchByPrefix(problem, 'eclat', true);
}

export function fitsInATask({ context, occurrences, rows }: Problem): boolean {
  return searchBytes(occurrences, rows) <= Math.min(context.taskMemory, MOST_KERNEL_BYTES);
}

/** If every frequent item is in one basket of 16, bitsets over all baskets beat lists of rows from the start. */
export const hasOnlyCommonItems = ({ minCount, rows }: Problem): boolean => 16 * minCount >= rows;

export function searchPrefixes(prefixes: Prefixes, baskets: Rows[], goal: SearchGoal): Iterable<Families> {
  return search(baskets, goal, prefixes);
}

export async function searchByPrefix(problem: Problem, plan: string, onlyBitsets: boolean): Promise<Found> {
  const { context, itemCounts, minCount, maxSize, target } = problem;
  const baskets = await context.broadcast(await problem.baskets.named('gather baskets').collect());
  const goal = {
    itemCount: itemCounts.length,
    minCount,
    maxSize,
    target,
    onlyBitsets,
    denseRoot: hasOnlyCommonItems(problem),
  };
  const parts = dividePrefixes(problem);
  const itemsets = context.parallelize(parts, parts.length).flatMap(searchPrefixes, baskets, goal).named('search');
  return { itemsets, condensed: true, plan, partitions: problem.baskets.partitions };
}

const TASKS_PER_WORKER = 8;
/** Data with so few items in all has no subtree worth splitting, unless its baskets are long. */
const FEW_OCCURRENCES = 100_000;

/**
 * Items are dealt to tasks in turn. In dense data a few items have most of the itemsets, so their branches are
 * shared out as well. Each share repeats the item's first step, which is why sparse data has fewer of them.
 */
function dividePrefixes({ context, itemCounts, occurrences, rows }: Problem): Prefixes[] {
  const { workers } = context;
  const isSlight = occurrences < FEW_OCCURRENCES && occurrences < 8 * rows;
  const tasks = workers * (isSlight ? 1 : TASKS_PER_WORKER);
  const isDense = occurrences > 0.05 * rows * itemCounts.length;
  const shares = Math.ceil(isDense ? workers : workers / 4);
  const step = Math.max(1, Math.min(itemCounts.length, Math.floor(tasks / shares)));
  return indexes(step * shares).map((task) => ({
    first: Math.floor(task / shares),
    step,
    share: task % shares,
    shares,
  }));
}

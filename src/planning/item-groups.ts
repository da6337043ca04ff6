// How FP-growth's groups of items get their trees, and how many groups there are.
import { TREE_BYTES_PER_OCCURRENCE } from '../mining/fp-tree.js';
import type { Problem } from './problem.js';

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

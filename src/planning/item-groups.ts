import { TREE_BYTES_PER_OCCURRENCE } from '../mining/fp-tree.js';
import type { Problem } from './problem.js';

/** From here on building the trees outweighs mining them, so that the groups take about equally long. */
const MANY_OCCURRENCES = 2_000_000;

/** FP-growth's groups of items. A long basket goes to nearly every one, so they are few unless memory calls for more. */
export function groupCount({ context, itemCounts, occurrences, rows }: Problem): number {
  const timesMemory = (occurrences * TREE_BYTES_PER_OCCURRENCE) / context.resources.taskMemory;
  const forMemory = timesMemory > 1 ? Math.ceil((timesMemory * occurrences) / rows) : 1;
  const asked = context.resources.partitions ?? (occurrences < MANY_OCCURRENCES ? 2 : 1) * context.workers;
  return Math.max(1, Math.min(itemCounts.length, 10_000, Math.max(asked, forMemory)));
}

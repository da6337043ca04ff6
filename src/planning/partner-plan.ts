// Whether the search among each item's partners suits a problem, and in how many groups of items.

import { MOST_PARTNERS } from '../wasm/kernels.generated.js';
import type { Partners } from '../wasm/mine/search/partners.js';
import { kernelMemory, type Problem } from './problem.js';

const GROUPS_PER_WORKER = 6;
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

// Whether the search among each item's partners suits a problem, and in how many groups of items.

import { MOST_KERNEL_BYTES } from '../wasm/kernel.js';
import { MOST_PARTNERS } from '../wasm/kernels.generated.js';
import type { Partners } from '../wasm/mine/search/partners.js';
import { pairsAmong } from '../wasm/mine/triangle.js';
import type { Problem } from './problem.js';

/** A larger triangle is mostly zeros, and costs more to clear and to add up than the baskets do to count. */
const MOST_PAIRS_PER_OCCURRENCE = 4;
const MOST_PAIRS = 1 << 27;
const GROUPS_PER_WORKER = 6;
/** The levels below an item take a few times its own bitsets. */
const LEVELS = 6;

const memoryOf = ({ context }: Problem): number => Math.min(context.resources.taskMemory, MOST_KERNEL_BYTES);

/** Each task needs a byte for every pair that it counts. */
export const pairsPerPass = (problem: Problem): number => Math.min(MOST_PAIRS, memoryOf(problem) / 4);

export function canPairAll(problem: Problem): boolean {
  const most = Math.min(pairsPerPass(problem), MOST_PAIRS_PER_OCCURRENCE * problem.occurrences);
  return pairsAmong(problem.itemCounts.length) <= most;
}

/** Nothing if an item has too many partners, or too many baskets for a task. */
export function partnerGroups(problem: Problem, { offsets, itemCounts }: Partners): number | undefined {
  const memory = memoryOf(problem);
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

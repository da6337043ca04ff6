// What Apriori and its kin decide at each level: which baskets to read, and how many candidates to count at once.
import type { Dataset } from '../engine/index.js';
import type { Itemsets } from '../model/results/itemsets.js';
import { tooManyResults } from '../model/results/result-limits.js';
import type { Rows } from '../model/rows.js';
import { nextCandidates } from '../wasm/mine/candidates.js';
import { trimBaskets } from '../wasm/mine/recode.js';
import { leastImplied } from '../wasm/mine/tally.js';
import { candidateBatchItems } from './driver-itemsets.js';
import type { Problem } from './problem.js';

/** Trimmed baskets are stored anew once they have shrunk to this share. */
const WORTH_STORING = 0.6;

/** Gives each level the baskets with only its `live` items, and of those only the ones that have `size` left. */
export function trimmerOf({
  context,
  baskets,
  itemCounts,
}: Problem): (live: Int32Array, size: number) => Promise<Dataset<Rows>> {
  let stored = { baskets, occurrences: Number.POSITIVE_INFINITY };
  return async (live, size) => {
    // Pass one has left only frequent items, so before the pairs there is mostly nothing to trim.
    const isTrimmed = size === 2 && !live.includes(-1);
    const trimmed = isTrimmed ? stored.baskets : stored.baskets.map(trimBaskets, await context.broadcast(live), size);
    const occurrences = itemCounts.reduce((sum, count, item) => (live[item] < 0 ? sum : sum + count), 0);
    if (occurrences >= WORTH_STORING * stored.occurrences) return trimmed;
    stored = { baskets: trimmed.cache(), occurrences };
    return stored.baskets;
  };
}

/** Stops early if the pairs alone prove that there are too many itemsets. */
export function checkPairs({ itemCounts, maxSize, limit }: Problem, pairs: Itemsets): Itemsets {
  if (leastImplied(pairs, itemCounts, maxSize) > limit) throw tooManyResults(limit);
  return pairs;
}

/** The candidates of the next size, in as many batches as the memory needs. */
export const candidatesAfter = (problem: Problem, previous: Itemsets): Iterable<Rows> =>
  nextCandidates(previous, candidateBatchItems(problem));

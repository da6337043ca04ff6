// The default: it picks the fastest exact plan from the size of the baskets that pass one leaves.
import { fitsInATask, searchByPrefix } from './eclat.js';
import type { Found, Problem } from './problem.js';
import { fewestPartitions, son, twoRounds } from './son.js';

/** From here on, giving every worker all the baskets costs more than SON's second round. */
const MANY_OCCURRENCES = 2_000_000;
/** At this local count, a partition has few itemsets that the whole does not. */
const SAFE_LOCAL_COUNT = 50;
/** With more itemsets than this the search outweighs the data, and SON would repeat it in every partition. */
const FEW_ITEMSETS = 30_000;

export async function auto(problem: Problem): Promise<Found> {
  const { baskets, occurrences, minCount } = problem;
  const isLarge = occurrences >= MANY_OCCURRENCES && minCount >= SAFE_LOCAL_COUNT * baskets.partitions;
  if (isLarge && baskets.partitions >= fewestPartitions(problem)) {
    const stored = baskets.cache();
    const found = await twoRounds(problem, stored, FEW_ITEMSETS);
    if (found) return { ...found, plan: 'auto: son on the partitions as read, for many baskets and few itemsets' };
    return searchOrSon({ ...problem, baskets: stored });
  }
  return searchOrSon(problem);
}

async function searchOrSon(problem: Problem): Promise<Found> {
  if (fitsInATask(problem))
    return searchByPrefix(problem, 'auto: depth-first search by prefix, on rows and bitsets', false);
  problem.context.scheduler.isBrief = false;
  return { ...(await son(problem)), plan: "auto: son, since the baskets do not fit in one worker's memory" };
}

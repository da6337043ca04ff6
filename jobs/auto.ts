// The default: it picks the fastest exact plan from the size of the baskets that pass one leaves.
import { nothingIfTooMany } from '../src/model/results/result-limits.js';
import { DriverItemsets } from '../src/planning/driver-itemsets.js';
import { canPairAll } from '../src/planning/pair-tables.js';
import type { Algorithm, Found, Problem } from '../src/planning/problem.js';
import { fitsInATask, hasOnlyCommonItems } from '../src/planning/search-plan.js';
import { fewestPartitions, unlessCrowded } from '../src/planning/son-partitions.js';
import apriori from './apriori.js';
import { searchByPrefix } from './eclat.js';
import { byPartners } from './partners.js';
import son, { twoRounds } from './son.js';

/** From here on, giving every worker all the baskets costs more than counting in each partition. */
const MANY_OCCURRENCES = 2_000_000;
/** At this local count, a partition has few itemsets that the whole does not. */
const SAFE_LOCAL_COUNT = 50;
/** With more itemsets than this in a partition the search outweighs the data, and depth first is the faster way. */
const FEW_LOCAL_ITEMSETS = 60_000;
/** Striking the subsets out of so many itemsets takes less than a search of many baskets. */
const MOST_CONDENSED = 2_000_000;
/** Baskets with this many common items have long itemsets, and their pairs prune next to nothing. */
const LONG_BASKET = 16;

export default { mine: auto } satisfies Algorithm;

export async function auto(problem: Problem): Promise<Found> {
  if (problem.occurrences < MANY_OCCURRENCES || promisesDeepSearch(problem)) return searchOrSon(problem);
  if (problem.maxSize === 1) return { ...(await apriori.mine(problem)), plan: 'auto: the counts of pass one' };
  const stored = { ...problem, baskets: problem.baskets.cache() };
  if (canPairAll(problem)) {
    const found = await byPartners(stored, "auto: pairs, then a search among each item's partners, for many baskets");
    if (found) return problem.target === 'all' ? found : ((await ifFew(found, problem)) ?? searchOrSon(stored));
  }
  return (await sonIfFew(stored)) ?? searchOrSon(stored);
}

/** All itemsets may be far more than the closed or the maximal ones, and then a search that prunes is quicker. */
async function ifFew(found: Found, { context, maxSize, limit }: Problem): Promise<Found | undefined> {
  const held = new DriverItemsets(context, Math.min(limit, MOST_CONDENSED));
  const all = await held.addAll(found.itemsets, maxSize).catch(nothingIfTooMany);
  return all && { ...found, itemsets: all.toDataset() };
}

function promisesDeepSearch(problem: Problem): boolean {
  return hasOnlyCommonItems(problem) && problem.occurrences >= LONG_BASKET * problem.rows && fitsInATask(problem);
}

async function sonIfFew(problem: Problem): Promise<Found | undefined> {
  const { baskets, minCount } = problem;
  if (minCount < SAFE_LOCAL_COUNT * baskets.partitions || baskets.partitions < fewestPartitions(problem))
    return undefined;
  const found = await unlessCrowded(problem, twoRounds, baskets, FEW_LOCAL_ITEMSETS);
  return found && { ...found, plan: 'auto: son on the partitions as read, for many baskets and few itemsets' };
}

async function searchOrSon(problem: Problem): Promise<Found> {
  if (fitsInATask(problem))
    return searchByPrefix(problem, 'auto: depth-first search by prefix, on rows and bitsets', false);
  return { ...(await son.mine(problem)), plan: "auto: son, since the baskets do not fit in one worker's memory" };
}

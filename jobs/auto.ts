// The default: it picks the fastest exact plan from the size of the baskets that pass one leaves.
import { nothingIfTooMany } from '../src/model/results/result-limits.js';
import { DriverItemsets } from '../src/planning/driver-itemsets.js';
import { canPairAll } from '../src/planning/pair-tables.js';
import type { Algorithm, Found, Problem } from '../src/planning/problem.js';
import { fitsInATask, hasOnlyCommonItems } from '../src/planning/search-plan.js';
import { fewestPartitions, unlessCrowded } from '../src/planning/son-partitions.js';
import { levelwise } from './apriori.js';
import { searchByPrefix } from './eclat.js';
import { pairsByTriangle } from './pairs.js';
import { byPartners } from './partners.js';
import son, { twoRounds } from './son.js';

/** From here on, giving every worker all the baskets costs more than counting in each partition. */
const MANY_OCCURRENCES = 2_000_000;
/** At this local count, a partition has few itemsets that the whole does not. */
const SAFE_LOCAL_COUNT = 50;
/** With more itemsets than this the search outweighs the data, and depth first is the faster way. */
const FEW_ITEMSETS = 30_000;
/** The same for one partition of SON, which has false positives too, and costs less for each than Apriori does. */
const FEW_LOCAL_ITEMSETS = 60_000;

/** Striking the subsets out of so many itemsets takes less than a search of many baskets. */
const MOST_CONDENSED = 2_000_000;

/** For each occurrence: the baskets as read, as ranks, and as trimmed. */
const STORED_BYTES = 10;
/** Up to here the triangle of pairs stays in the processor's cache. */
const FEW_ITEMS = 1500;
/** Baskets with this many common items have long itemsets, and Apriori would need a stage for each size. */
const LONG_BASKET = 16;

export default { mine: auto } satisfies Algorithm;

export async function auto(problem: Problem): Promise<Found> {
  if (problem.occurrences < MANY_OCCURRENCES || promisesDeepSearch(problem)) return searchOrSon(problem);
  const { context, itemCounts, occurrences } = problem;
  const hasFewItems = itemCounts.length <= FEW_ITEMS;
  // Many stages are cheap only on threads, and over baskets that were not spilled.
  const isAtHand = STORED_BYTES * occurrences <= context.resources.storageMemory;
  const stored = { ...problem, baskets: problem.baskets.cache() };
  if (problem.maxSize > 1 && (isAtHand || !hasFewItems) && canPairAll(problem)) {
    const found = await byPartners(stored, "auto: pairs, then a search among each item's partners, for many baskets");
    if (found) return problem.target === 'all' ? found : ((await ifFew(found, problem)) ?? searchOrSon(stored));
  }
  return (await (isAtHand && hasFewItems ? aprioriIfFew(stored) : sonIfFew(stored))) ?? searchOrSon(stored);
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

function aprioriIfFew(problem: Problem): Promise<Found | undefined> {
  const few = { ...problem, limit: FEW_ITEMSETS, mostCandidates: 2 * FEW_ITEMSETS };
  return levelwise(few, 'auto: apriori, for many baskets and few itemsets', pairsByTriangle).catch(nothingIfTooMany);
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

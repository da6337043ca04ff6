// For many baskets. One pass counts the pairs, and a second shrinks each item's baskets to its
// partners: the commoner items with which it is frequent. Each item's itemsets are then searched for in that alone.
import { currentTask, type Dataset } from '../src/engine/index.js';
import { type Families, frequentItems } from '../src/model/results/itemsets.js';
import { batchesOf, type Rows } from '../src/model/rows.js';
import { withLentForm } from '../src/output/itemset-results.js';
import type { Found, Problem } from '../src/planning/problem.js';
import { partnerGroups, projectedAtOnce } from '../src/planning/search-plan.js';
import { type Partners, partnersOf, projectBaskets, searchPartners } from '../src/wasm/mine/search/partners.js';
import { countAllPairs } from './pairs.js';

/** The baskets are read twice. Nothing is found if the pairs show that this way does not suit. */
export async function byPartners(problem: Problem, plan: string): Promise<Found | undefined> {
  const { context, baskets, itemCounts, minCount, maxSize } = problem;
  const partners = partnersOf(await countAllPairs(problem, baskets), itemCounts);
  const groups = partnerGroups(problem, partners);
  if (groups === undefined) return undefined;
  const shared = await context.broadcast(partners);
  const pieces = baskets
    .mapPartitions(project, shared, groups)
    .named('project on partners')
    .partitionBy(groups, Number)
    .values();
  const singles = context.parallelize([frequentItems(itemCounts, minCount)], 1);
  const searched = (lent: boolean): Dataset<Families> =>
    singles.union(
      pieces.mapPartitionsWithIndex(searchPartners, shared, { groups, minCount, maxSize, lent }).named('search'),
    );
  return { itemsets: withLentForm(searched), plan, partitions: baskets.partitions };
}

export function* project(blocks: Iterable<Rows>, partners: Partners, groups: number): Generator<[number, Uint32Array]> {
  for (const batch of batchesOf(blocks, projectedAtOnce(partners, currentTask().memory)))
    yield* projectBaskets(batch, partners, groups);
}

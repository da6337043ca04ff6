// For many baskets. One pass counts the pairs, and a second shrinks each item's baskets to its
// partners: the commoner items with which it is frequent. Each item's itemsets are then searched for in that alone.
import { currentTask } from '../src/engine/index.js';
import { frequentItems } from '../src/model/results/itemsets.js';
import type { Rows } from '../src/model/rows.js';
import type { Found, Problem } from '../src/planning/problem.js';
import { partnerGroups } from '../src/planning/search-plan.js';
import { type Partners, partnersOf, projectBaskets, searchPartners } from '../src/wasm/mine/search/partners.js';
import { countAllPairs } from './pairs.js';

/** The most that an occurrence takes in tiles, which is a bit for each partner, and in its block. */
const BYTES_PER_OCCURRENCE = 36;

/** The baskets are read twice. Nothing is found if the pairs show that this way does not suit. */
export async function byPartners(problem: Problem, plan: string): Promise<Found | undefined> {
  const { context, baskets, itemCounts, minCount, maxSize } = problem;
  const partners = partnersOf(await countAllPairs(problem, baskets), itemCounts);
  const groups = partnerGroups(problem, partners);
  if (groups === undefined) return undefined;
  const shared = await context.broadcast(partners);
  const longer = baskets
    .mapPartitions(project, shared, groups)
    .named('project on partners')
    .partitionBy(groups, Number)
    .values()
    .mapPartitionsWithIndex(searchPartners, shared, { groups, minCount, maxSize })
    .named('search');
  const singles = context.parallelize([frequentItems(itemCounts, minCount)], 1);
  return { itemsets: singles.union(longer), plan, partitions: baskets.partitions };
}

export function* project(blocks: Iterable<Rows>, partners: Partners, groups: number): Generator<[number, Uint32Array]> {
  const waiting: Rows[] = [];
  let room = currentTask().memory / 2;
  for (const block of blocks) {
    waiting.push(block);
    room -= BYTES_PER_OCCURRENCE * block.items.length;
    if (room > 0) continue;
    yield* projectBaskets(waiting.splice(0), partners, groups).entries();
    room = currentTask().memory / 2;
  }
  yield* projectBaskets(waiting, partners, groups).entries();
}

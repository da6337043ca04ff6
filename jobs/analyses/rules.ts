// Association rules: each frequent itemset is split in two, and the counts of the sides are looked up in a table.
// The itemsets stay in the block store. If a table of them all fits in a task, every worker makes one. Otherwise they
// are taken in batches, and a task picks the counts that its batch needs from all the itemsets as they pass.

import { type Broadcast, currentTask, type Dataset } from '../../src/engine/index.js';
import { hasNoCutoff, RuleCutoff } from '../../src/mining/rule-cutoff.js';
import { indexes, sumOf } from '../../src/model/arrays.js';
import { type Itemsets, sliceItemsets, type Target } from '../../src/model/results/itemsets.js';
import type { Measure } from '../../src/model/results/measures.js';
import { type Rules, ruleCount } from '../../src/model/results/rules.js';
import { rowCount } from '../../src/model/rows.js';
import { plural } from '../../src/model/text.js';
import type { BlockUse } from '../../src/output/results.js';
import type { FoundRules } from '../../src/output/rule-results.js';
import { planRules, rowsPerRun } from '../../src/planning/rule-plan.js';
import { Kernel } from '../../src/wasm/kernel.js';
import { type RuleFilter, searchRules } from '../../src/wasm/rules/rule-search.js';
import type { Lookups } from '../../src/wasm/rules/subset-counts.js';
import { checked, countsOfAll, cutIntoBatches, pickCounts, tableForBatch } from '../../src/wasm/rules/subset-counts.js';
import { pValuesOfRules, type Significance, type Tested, testRows } from './significance.js';

export interface RuleQuery {
  filter: RuleFilter;
  /** Which itemsets give rules. */
  target: Target;
  sortBy: Measure;
  limit: number;
  significance?: Significance;
}

/** `itemsets` holds every subset of each of its rows, and has their items in ascending order. */
export async function findRules(itemsets: Dataset<Itemsets>, query: RuleQuery): Promise<[FoundRules, Tested?]> {
  const rulesUnder = await prepareSearch(itemsets.cache(), query);
  const { filter, significance, limit } = query;
  if (!significance) return [await rulesUnder(filter)];
  const family = await rulesUnder({ ...filter, pruneRedundant: false });
  const pValues: (rules: Rules) => Float64Array = itemsets.context.bind(pValuesOfRules, filter.baskets);
  const tested = await testRows(
    family({ lent: true }),
    { rowsIn: ruleCount, pValues, noun: 'rule' },
    significance,
    limit,
  );
  const bound = { measure: 'p', least: 0, most: tested.highestP } as const;
  return [await rulesUnder({ ...filter, bounds: [...filter.bounds, bound] }), tested];
}

/** The filters that it is then given must need no other counts than the query's own. */
async function prepareSearch(
  stored: Dataset<Itemsets>,
  query: RuleQuery,
): Promise<(filter: RuleFilter) => Promise<FoundRules>> {
  const { context } = stored;
  const plan = await planRules(stored);
  const all = stored.coalesce(1);
  let searchOf: (query: Broadcast<RuleQuery>, use: BlockUse) => Dataset<Rules>;
  if ('turns' in plan) {
    const turns = all.cartesian(context.parallelize(indexes(plan.turns), plan.turns));
    searchOf = (shared, use) => turns.mapPartitions(rulesOfTurn, shared, plan.turns, use);
  } else {
    const batches = all.cartesian(await inBatches(stored, query, plan.entries));
    searchOf = (shared, use) => batches.mapPartitions(rulesOfBatch, shared, plan.entries, use);
  }
  return async (filter) => {
    const shared = await context.broadcast({ ...query, filter });
    return (use) => searchOf(shared, use).named('generate rules');
  };
}

export function lookupsOf({ filter, target }: RuleQuery): Lookups {
  const reach = filter.pruneRedundant || filter.hasRivals ? Number.POSITIVE_INFINITY : filter.consequentSizes.maxSize;
  return { itemCount: filter.itemCount, reach, target };
}

export const byNumber = ([batch, number]: [Itemsets, number]): [number, Itemsets] => [number, batch];

/** A partition for each. */
async function inBatches(itemsets: Dataset<Itemsets>, query: RuleQuery, entries: number): Promise<Dataset<Itemsets>> {
  const batches = itemsets
    .coalesce(2 * itemsets.context.workers)
    .mapPartitions(cutIntoBatches, lookupsOf(query), entries)
    .named('cut into batches')
    .cache();
  const count = await batches.count();
  itemsets.context.note(
    `The counts of all itemsets do not fit in a task, so they are taken in ${plural(count, 'part')}.`,
  );
  return batches.zipWithIndex().map(byNumber).partitionBy(count, Number).values();
}

/** With `first`, it skips the itemsets that cannot give one of the first rules. */
function* rulesOf(
  kernel: Kernel,
  counts: number,
  itemsets: Iterable<Itemsets>,
  { filter, sortBy }: RuleQuery,
  { first, lent }: BlockUse,
): Generator<Rules> {
  const cutoff = first === undefined || hasNoCutoff(sortBy) ? undefined : new RuleCutoff(first, sortBy, filter.baskets);
  for (const rules of searchRules(kernel, counts, cutoff?.worthSearching([...itemsets]) ?? itemsets, filter, lent)) {
    currentTask().throwIfStopped();
    cutoff?.add(rules);
    if (ruleCount(rules) > 0) yield rules;
  }
}

/** Runs of itemsets are dealt out in turn, because neighbours have about as many rules. */
function* shareOf(blocks: Itemsets[], turn: number, turns: number): Generator<Itemsets> {
  const length = rowsPerRun(sumOf(blocks.map(rowCount)), turns);
  let run = 0;
  for (const block of blocks) {
    for (let row = 0; row < rowCount(block); row += length)
      if (run++ % turns === turn) yield sliceItemsets(block, row, Math.min(row + length, rowCount(block)));
  }
}

/** Each record is a block of all the itemsets, with the task's turn. */
export function* rulesOfTurn(
  records: Iterable<[Itemsets, number]>,
  query: RuleQuery,
  turns: number,
  use: BlockUse,
): Generator<Rules> {
  const pairs = [...records];
  const blocks = pairs.map(([block]) => block);
  using kernel = Kernel.acquire(query);
  const counts = kernel.keep(query, () => countsOfAll(kernel, blocks, lookupsOf(query)));
  yield* rulesOf(kernel, counts, shareOf(blocks, pairs[0]?.[1], turns), query, use);
}

/** Each record is a block of all the itemsets, with the task's batch. */
export function* rulesOfBatch(
  records: Iterable<[Itemsets, Itemsets]>,
  query: RuleQuery,
  entries: number,
  use: BlockUse,
): Generator<Rules> {
  using kernel = Kernel.acquire(undefined, 'much');
  const lookups = lookupsOf(query);
  let own: { batch: Itemsets; table: number } | undefined;
  for (const [block, batch] of records) {
    own ??= { batch, table: tableForBatch(kernel, batch, lookups, entries) };
    pickCounts(kernel, own.table, block, lookups);
  }
  if (own) yield* rulesOf(kernel, checked(kernel, own.table), shareOf([own.batch], 0, 1), query, use);
}

// PCY (Park, Chen and Yu): pass one also hashes every pair to a bucket. A pair in a rare bucket is rare, so pass two
// need not count it. Larger itemsets follow as in Apriori. Each record is a block of many rows.
import { type Counters, currentTask, type Dataset } from '../src/engine/index.js';
import type { Scan } from '../src/input/baskets/count-items.js';
import { routePairs, sumPairStream } from '../src/mining/routing.js';
import { type Itemsets, keepFrequent } from '../src/model/results/itemsets.js';
import { type Rows, rowCount } from '../src/model/rows.js';
import { formatCount } from '../src/model/text.js';
import { scanBaskets, type UnreadInput } from '../src/planning/first-pass.js';
import { noteFirstTables, notePassTwo, PASS_TWO, sizeTables } from '../src/planning/pair-tables.js';
import type { Algorithm, Found, Problem, Tuning } from '../src/planning/problem.js';
import { countFilteredPairs, type PairFilter, sumPairs, toBitmap } from '../src/wasm/mine/pair-buckets.js';
import { levelwise, type Pairs } from './apriori.js';

export default { takes: ['buckets'], passOne, mine: pcy } satisfies Algorithm;

/** Pass one, fused with reading: each item of a basket is counted, and each of its pairs adds 1 to a bucket. */
export function passOne(input: UnreadInput, { buckets }: Tuning): Promise<Scan> {
  return scanBaskets(input, { hashPairsInto: sizeTables(input.context, 1, buckets) });
}

function pcy(problem: Problem): Promise<Found> {
  const filter = betweenPasses(problem);
  const plan = `pcy with ${formatCount(filter.buckets)} buckets`;
  return levelwise(problem, plan, (_, baskets) => passTwo(problem, baskets, filter));
}

/** The buckets' counts, summed over all partitions, give way to a bit each: whether the bucket is frequent. */
export function betweenPasses(problem: Problem): PairFilter {
  const { tables, itemHashes } = problem.firstPass;
  const bitmaps = tables.map((table) => toBitmap(table, problem.minCount));
  noteFirstTables(problem, bitmaps);
  return { buckets: tables[0].length, bitmaps, itemHashes };
}

/** Pass two counts a pair only if its bucket is frequent, and both its items: `baskets` holds no others. */
export async function passTwo(problem: Problem, baskets: Dataset<Rows>, filter: PairFilter): Promise<Pairs> {
  const { context, minCount } = problem;
  const reducers = Math.min(baskets.partitions, 4 * context.workers);
  const counters = context.counters();
  const parts = await baskets
    .mapPartitions(countCandidatePairs, await context.broadcast(filter), counters)
    .flatMap(routePairs, reducers)
    .named(PASS_TWO)
    .partitionBy(reducers, Number)
    .values()
    .mapPartitions(sumAndFilter, minCount, counters)
    .named('sum pairs')
    .collect();
  const frequent = sumPairs(...parts);
  notePassTwo(problem, filter, counters, frequent);
  return { ...frequent, counted: counters.get('candidates') };
}

/** The counts are in a sparse table, so the pairs that a bitmap stops take no memory. */
export function* countCandidatePairs(
  baskets: Iterable<Rows>,
  filter: PairFilter,
  counters: Counters,
): Generator<Itemsets> {
  for (const { pairs, pruned } of countFilteredPairs(baskets, filter, currentTask().memory / 256)) {
    for (const [bitmap, count] of pruned.entries()) counters.add(`bitmap ${bitmap + 1}`, count);
    yield pairs;
  }
}

export function sumAndFilter(blocks: Iterable<Itemsets>, minCount: number, counters: Counters): Itemsets[] {
  const pairs = sumPairStream(blocks);
  counters.add('candidates', rowCount(pairs));
  return [keepFrequent(pairs, pairs.counts, minCount)];
}

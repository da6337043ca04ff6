// PCY (Park, Chen and Yu): pass one also hashes every pair to a bucket. A pair in a rare bucket is rare, so pass two
// need not count it. Larger itemsets follow as in Apriori.
import type { Context } from '../src/engine/context.js';
import { currentTask } from '../src/engine/current-task.js';
import type { Dataset } from '../src/engine/dataset.js';
import type { StageReport } from '../src/engine/reports.js';
import { filterItemsets, type Itemsets, keepFrequent } from '../src/mining/itemsets.js';
import { bucketsFor, countFilteredPairs, type PairFilter, sumPairs, toBitmap } from '../src/mining/pair-buckets.js';
import { type Rows, rowCount } from '../src/mining/rows.js';
import { formatCount, formatPercent } from '../src/output/text.js';
import { levelwise } from './apriori.js';
import type { Found, Problem } from './problem.js';
import type { PairTableSizer } from './read-baskets.js';

export async function pcy(problem: Problem): Promise<Found> {
  const filter = firstFilter(problem);
  return levelwise(problem, `pcy with ${formatCount(filter.buckets)} buckets`, (_, baskets) =>
    pairsBehind(filter, problem, baskets),
  );
}

/** Above this share of frequent buckets, a bitmap prunes too little to be of use. */
const SATURATED = 0.5;
/** Every partition sends its tables to the driver. */
const MOST_TABLE_TRAFFIC = 512 << 20;

/** Tables in which the mean count stays well under the threshold, as far as the memory allows. Several are each half the size. */
export function sizeTables(context: Context, tables: number, buckets: number | undefined): PairTableSizer {
  return (pairs, minCount, partitions) => {
    const fitting = Math.min(context.taskMemory / 6, MOST_TABLE_TRAFFIC / Math.min(partitions, 32)) / 4 / tables;
    return {
      tables,
      buckets: buckets ?? Math.floor(Math.min(bucketsFor(pairs, minCount) / Math.min(2, tables), fitting)),
    };
  };
}

/** Turns a table into a bitmap, and says how much use it will be. */
export function addBitmap(
  filter: PairFilter,
  table: Uint32Array,
  problem: Problem,
  stage: StageReport | undefined,
): void {
  const { bitmap, frequent } = toBitmap(table, problem.minCount);
  const share = frequent / table.length;
  const name = `Table ${filter.bitmaps.push(bitmap)}`;
  stage?.notes.push(
    `${name}: ${formatCount(frequent)} of ${formatCount(table.length)} buckets are frequent (${formatPercent(share)}).`,
  );
  if (share <= SATURATED) return;
  const needed = bucketsFor(
    table.reduce((sum, count) => sum + count, 0),
    problem.minCount,
  );
  const message = `${name} is saturated: ${formatPercent(share)} of its buckets are frequent. It needs about --buckets ${needed}.`;
  stage?.notes.push(message);
  problem.warn(message);
}

/** The bitmaps of the tables that pass one filled. */
export function firstFilter(problem: Problem): PairFilter {
  const { tables, itemHashes, pairs, stage } = problem.firstPass;
  const filter: PairFilter = { buckets: tables[0].length, bitmaps: [], itemHashes };
  stage?.notes.push(
    `${formatCount(pairs)} pairs hashed, a mean of ${formatCount(pairs / filter.buckets)} to a bucket.`,
  );
  for (const table of tables) addBitmap(filter, table, problem, stage);
  return filter;
}

/** Counts a partition's candidate pairs in a sparse table, and deals them out to the reducers. */
export function* countCandidatePairs(
  baskets: Iterable<Rows>,
  filter: PairFilter,
  reducers: number,
): Generator<[number, Itemsets]> {
  const task = currentTask();
  for (const { pairs, pruned } of countFilteredPairs(baskets, filter, task.memory / 256)) {
    for (const [bitmap, count] of pruned.entries()) task.count(`bitmap ${bitmap + 1}`, count);
    for (let reducer = 0; reducer < reducers; reducer++) {
      const isOurs = (row: number): boolean => (pairs.items[2 * row] + pairs.items[2 * row + 1]) % reducers === reducer;
      yield [reducer, filterItemsets(pairs, pairs.counts, isOurs)];
    }
  }
}

export function sumAndFilter(blocks: Iterable<Itemsets>, minCount: number): [number, Itemsets][] {
  let pending: Itemsets[] = [];
  let rows = 0;
  for (const block of blocks) {
    pending.push(block);
    rows += rowCount(block);
    if (rows < 2 * rowCount(pending[0]) + (1 << 18)) continue;
    pending = [sumPairs(...pending)];
    rows = rowCount(pending[0]);
  }
  const pairs = sumPairs(...pending);
  return [[rowCount(pairs), keepFrequent(pairs, pairs.counts, minCount)]];
}

/** The last pass over pairs: it counts those of frequent items that every bitmap lets through. */
export async function pairsBehind(
  filter: PairFilter,
  { context, minCount }: Problem,
  baskets: Dataset<Rows>,
): Promise<Itemsets> {
  const reducers = Math.min(baskets.partitions, 4 * context.workers);
  const counted = baskets
    .mapPartitions(countCandidatePairs, await context.broadcast(filter), reducers)
    .named('count pairs')
    .route(reducers);
  for (const [bitmap, pruned] of Object.entries(await counted.runShuffle())) {
    context.note(`${formatCount(pruned)} occurrences of pairs pruned by ${bitmap}.`);
  }
  const sums = await counted.mapPartitions(sumAndFilter, minCount).named('sum pairs').collect();
  const frequent = sumPairs(...sums.map(([, pairs]) => pairs));
  const candidates = sums.reduce((sum, [count]) => sum + count, 0);
  context.note(`${formatCount(candidates)} candidates in sparse tables, ${formatCount(rowCount(frequent))} frequent.`);
  return frequent;
}

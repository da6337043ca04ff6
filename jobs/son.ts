// SON (Savasere, Omiecinski and Navathe): a frequent itemset is frequent, in proportion, in at least one partition.
// Round one finds those candidates, and round two counts them everywhere. Each record is a block of many rows.
import type { Counters, Dataset } from '../src/engine/index.js';
import { LOCAL_MINERS } from '../src/mining/local-miners.js';
import { routeCandidates } from '../src/mining/routing.js';
import { sumOf } from '../src/model/arrays.js';
import { ceilShare, ratio } from '../src/model/fraction.js';
import { addVectors, type Itemsets, keepFrequent } from '../src/model/results/itemsets.js';
import { joinBlocks, type Rows, rowCount } from '../src/model/rows.js';
import type { Algorithm, Problem } from '../src/planning/problem.js';
import {
  collectUnlessCrowded,
  listUnlessCrowded,
  mergersFor,
  onAskedPartitions,
  onSafePartitions,
  type PartitionGoal,
  ROUND_ONE,
  type Rounds,
} from '../src/planning/son-partitions.js';
import { distinctRows } from '../src/wasm/common/row-order.js';
import { countCandidates } from '../src/wasm/mine/candidates.js';

export default {
  takes: ['localMiner', 'keepPartitions'],
  mine: (problem) => (problem.tuning.keepPartitions ? onAskedPartitions : onSafePartitions)(problem, twoRounds),
} satisfies Algorithm;

export async function twoRounds(problem: Problem, baskets: Dataset<Rows>, goal: PartitionGoal): Promise<Rounds> {
  const { context, itemCounts, minCount } = problem;
  const reducers = mergersFor(problem, baskets.partitions, goal);
  const counters = context.counters();

  // Round one: the candidates are the union of what each partition finds.
  const union = baskets
    .mapPartitions(mineLocally, goal, counters)
    .mapPartitions(routeCandidates, reducers)
    .named(ROUND_ONE)
    .partitionBy(reducers, Number)
    .values()
    .mapPartitions(distinct)
    .named('round one: merge candidates');
  const merged = await collectUnlessCrowded(union);
  const candidates = await context.broadcast([...[...joinBlocks(merged, 1 << 21)].entries()]);

  // Round two: count every candidate in every partition, add the counts up, and keep the frequent ones.
  const frequent = baskets
    .mapPartitions(joinBlocks, 1 << 19)
    .cartesian(candidates)
    .map(countInBaskets, itemCounts.length)
    .named('round two: count candidates')
    .reduceByKey(addVectors, Math.max(1, Math.min(reducers, candidates.value.length)))
    .map(onlyFrequent, candidates, minCount)
    .named('round two: sum and filter');
  return { localItemsets: counters.get('itemsets'), candidates: merged, frequent };
}

/** A partition with n of the N baskets is mined at ⌈minCount × n / N⌉. */
export function* mineLocally(blocks: Iterable<Rows>, goal: PartitionGoal, counters: Counters): Generator<Itemsets> {
  const baskets = [...joinBlocks(blocks)];
  const rows = sumOf(baskets.map(rowCount));
  if (rows === 0) return;
  const minCount = ceilShare(ratio(rows, goal.allRows), goal.minCount);
  for (const itemsets of listUnlessCrowded(LOCAL_MINERS[goal.miner](baskets, { ...goal, minCount }), goal)) {
    counters.add('itemsets', rowCount(itemsets));
    yield itemsets;
  }
}

export const distinct = (blocks: Iterable<Rows>): Rows[] => [distinctRows([...blocks])];

/** A block of candidates under its number, which is the key of its counts. */
type Numbered = [key: number, candidates: Rows];

export function countInBaskets([baskets, [key, candidates]]: [Rows, Numbered], items: number): [number, Uint32Array] {
  return [key, countCandidates([baskets], candidates, items)];
}

export function onlyFrequent([key, counts]: [number, Uint32Array], all: Numbered[], minCount: number): Itemsets {
  return keepFrequent(all[key][1], counts, minCount);
}

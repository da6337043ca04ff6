// Apriori (Agrawal and Srikant): a counting stage for each size, over candidates whose subsets are all frequent.
import type { Dataset } from '../src/engine/index.js';
import { levelsAbove } from '../src/mining/levels.js';
import {
  addVectors,
  concatItemsets,
  frequentItems,
  type Itemsets,
  keepFrequent,
} from '../src/model/results/itemsets.js';
import { tooManyResults } from '../src/model/results/result-limits.js';
import { type Rows, rowCount } from '../src/model/rows.js';
import { formatCount } from '../src/model/text.js';
import { candidateBatchItems, DriverItemsets, forVectorsOf } from '../src/planning/driver-itemsets.js';
import { pairsPerPass } from '../src/planning/partner-plan.js';
import type { Algorithm, Found, Problem } from '../src/planning/problem.js';
import { countCandidates, nextCandidates } from '../src/wasm/mine/candidates.js';
import { sumPairs } from '../src/wasm/mine/pair-buckets.js';
import { trimBaskets } from '../src/wasm/mine/recode.js';
import { leastImplied } from '../src/wasm/mine/tally.js';
import {
  countPairs,
  frequentPairs,
  type PairTally,
  pairsIn,
  sliceTriangle,
  type TriangleSlice,
} from '../src/wasm/mine/triangle.js';

export default { mine: (problem) => levelwise(problem, 'apriori', pairsByTriangle) } satisfies Algorithm;

/** Finds the frequent pairs, sorted. This is the step in which the PCY family differs. */
export type PairPass = (problem: Problem, baskets: Dataset<Rows>) => Promise<Itemsets>;

export async function levelwise(
  problem: Problem,
  plan: string,
  findPairs: PairPass,
  mostCandidates = Number.POSITIVE_INFINITY,
): Promise<Found> {
  const { context, itemCounts, minCount, maxSize } = problem;
  const found = new DriverItemsets(context, problem.limit);
  const singles = found.add(frequentItems(itemCounts, minCount));
  let baskets = problem.baskets;
  let storedOccurrences = Number.POSITIVE_INFINITY;

  for (const { size, previous, live, frequent } of levelsAbove(singles, itemCounts.length, maxSize)) {
    // Pass one has left only frequent items, so before the pairs there is mostly nothing to trim.
    const isTrimmedAlready = size === 2 && !live.includes(-1);
    const trimmed = isTrimmedAlready ? baskets : baskets.map(trimBaskets, await context.broadcast(live), size);
    const occurrences = itemCounts.reduce((sum, count, item) => (live[item] < 0 ? sum : sum + count), 0);
    const worthStoring = occurrences < 0.6 * storedOccurrences;
    if (worthStoring) [baskets, storedOccurrences] = [trimmed.cache(), occurrences];
    const current = worthStoring ? baskets : trimmed;

    if (size === 2) {
      frequent.push(found.add(await findPairs(problem, current)));
      if (leastImplied(frequent[0], itemCounts, maxSize) > problem.limit) throw tooManyResults(problem.limit);
      continue;
    }
    for (const candidates of nextCandidates(
      previous,
      Math.min(candidateBatchItems(problem), (mostCandidates + 1) * size),
    )) {
      if (rowCount(candidates) > mostCandidates) throw tooManyResults(mostCandidates);
      frequent.push(found.add(await countFrequent(problem, current, candidates, `count itemsets of ${size}`)));
    }
  }
  return { itemsets: found.toDataset(), plan, partitions: problem.baskets.partitions };
}

/** A reducer adds up this many counts, within the processor's cache. */
const PAIRS_PER_REDUCER = 1 << 19;

export function sumSlice(
  index: number,
  tallies: Iterable<PairTally>,
  slices: TriangleSlice[],
  minCount: number,
): Itemsets[] {
  return [frequentPairs(tallies, slices[index], minCount)];
}

/** The frequent pairs, in the order of their rarer item. */
export async function countAllPairs(problem: Problem, baskets: Dataset<Rows>): Promise<Itemsets> {
  const { context, itemCounts, minCount } = problem;
  const { taskMemory } = context.resources;
  const found = new DriverItemsets(context, Number.POSITIVE_INFINITY);
  for (const pass of sliceTriangle({ from: 1, to: itemCounts.length }, pairsPerPass(problem))) {
    const slices = sliceTriangle(pass, Math.min(PAIRS_PER_REDUCER, taskMemory / 16));
    const before = found.count;
    const frequent = forVectorsOf(pairsIn(pass) / 4, baskets)
      .mapPartitions(countPairs, slices)
      .named('count pairs')
      .partitionBy(slices.length, Number)
      .values()
      .mapPartitionsWithIndex(sumSlice, slices, minCount);
    for await (const pairs of frequent.named('add up pairs')) found.add(pairs);
    context.note(
      `${formatCount(pairsIn(pass))} candidates in a triangular array, ${formatCount(found.count - before)} frequent.`,
      'count pairs',
    );
  }
  return concatItemsets(found.blocks);
}

export const pairsByTriangle: PairPass = async (problem, baskets) => sumPairs(await countAllPairs(problem, baskets));

export const countAll = (baskets: Iterable<Rows>, candidates: Rows, itemCount: number): Uint32Array[] => [
  countCandidates(baskets, candidates, itemCount),
];

/** One stage: broadcasts the candidates, counts them in every partition, and keeps the frequent ones. */
export async function countFrequent(
  problem: Problem,
  baskets: Dataset<Rows>,
  candidates: Rows,
  stage: string,
): Promise<Itemsets> {
  const { context, itemCounts, minCount } = problem;
  const counts = await forVectorsOf(4 * rowCount(candidates), baskets)
    .mapPartitions(countAll, await context.broadcast(candidates), itemCounts.length)
    .named(stage)
    .reduce(addVectors);
  const frequent = keepFrequent(candidates, counts, minCount);
  context.note(`${formatCount(rowCount(candidates))} candidates, ${formatCount(rowCount(frequent))} frequent.`);
  return frequent;
}

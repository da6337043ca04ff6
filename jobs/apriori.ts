// Apriori (Agrawal and Srikant): a counting stage for each size, over candidates whose subsets are all frequent.
import type { Dataset } from '../src/engine/dataset.js';
import { countCandidates, nextCandidates } from '../src/mining/candidates.js';
import {
  addVectors,
  concatItemsets,
  frequentItems,
  type Itemsets,
  keepFrequent,
  leastImplied,
} from '../src/mining/itemsets.js';
import { sumPairs } from '../src/mining/pair-buckets.js';
import { liveItems, trimBaskets } from '../src/mining/recode.js';
import { type Rows, rowCount } from '../src/mining/rows.js';
import { countPairs, frequentPairs, pairsAmong, sliceTriangle, type TriangleSlice } from '../src/mining/triangle.js';
import { formatCount } from '../src/output/text.js';
import { type Found, forVectorsOf, Held, heldBytes, type Problem, tooManyResults } from './problem.js';

export async function apriori(problem: Problem): Promise<Found> {
  return levelwise(problem, 'apriori', pairsByTriangle);
}

/** Finds the frequent pairs, sorted. This is the step in which the PCY family differs. */
export type PairPass = (problem: Problem, baskets: Dataset<Rows>) => Promise<Itemsets>;

export async function levelwise(
  problem: Problem,
  plan: string,
  findPairs: PairPass,
  mostCandidates = Number.POSITIVE_INFINITY,
): Promise<Found> {
  const { context, itemCounts, minCount, maxSize } = problem;
  const found = new Held(context, problem.limit);
  let level = found.add(frequentItems(itemCounts, minCount));
  let baskets = problem.baskets;
  let storedOccurrences = Number.POSITIVE_INFINITY;

  for (let size = 2; size <= maxSize && rowCount(level) >= size; size++) {
    // An item that is in no frequent itemset of this level is in none of the next.
    const live = liveItems(level, itemCounts.length);
    const trimmed = baskets.map(trimBaskets, await context.broadcast(live), size);
    const occurrences = itemCounts.reduce((sum, count, item) => (live[item] < 0 ? sum : sum + count), 0);
    const worthStoring = occurrences < 0.6 * storedOccurrences;
    if (worthStoring) [baskets, storedOccurrences] = [trimmed.cache(), occurrences];

    const current = worthStoring ? baskets : trimmed;
    level =
      size === 2
        ? found.add(await findPairs(problem, current))
        : await nextLevel(problem, current, level, found, mostCandidates);
    if (size === 2 && leastImplied(level, itemCounts, maxSize) > problem.limit) throw tooManyResults(problem.limit);
  }
  return { itemsets: found.toDataset(), plan, partitions: problem.baskets.partitions };
}

export const countTriangle = (baskets: Iterable<Rows>, slice: TriangleSlice): Uint32Array[] => [
  countPairs(baskets, slice),
];

export const pairsByTriangle: PairPass = async ({ context, itemCounts, minCount }, baskets) => {
  const parts: Itemsets[] = [];
  for (const slice of sliceTriangle(itemCounts.length, Math.min(1 << 26, context.taskMemory / 24))) {
    const candidates = pairsAmong(slice.to) - pairsAmong(slice.from);
    const counts = await forVectorsOf(4 * candidates, baskets)
      .mapPartitions(countTriangle, slice)
      .named('count pairs')
      .reduce(addVectors);
    parts.push(frequentPairs(counts, slice, minCount));
    context.note(
      `${formatCount(candidates)} candidates in a triangular array, ${formatCount(rowCount(parts[parts.length - 1]))} frequent.`,
    );
  }
  return sumPairs(...parts);
};

async function nextLevel(
  problem: Problem,
  baskets: Dataset<Rows>,
  level: Itemsets,
  found: Held,
  most: number,
): Promise<Itemsets> {
  const parts: Itemsets[] = [];
  for (const candidates of nextCandidates(
    level,
    Math.min(candidateBatchItems(problem), (most + 1) * (level.offsets[1] + 1)),
  )) {
    if (rowCount(candidates) > most) throw tooManyResults(most);
    parts.push(
      found.add(await countFrequent(problem, baskets, candidates, `count itemsets of ${candidates.offsets[1]}`)),
    );
  }
  return concatItemsets(parts);
}

/** How many items the candidates of one counting stage may have in all. */
export const candidateBatchItems = ({ context }: Problem): number =>
  Math.min(heldBytes(context), context.taskMemory) / 24;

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

// Counts every pair of frequent items in a triangular array, and adds it up in slices.
import type { Dataset } from '../src/engine/index.js';
import { concatItemsets, type Itemsets } from '../src/model/results/itemsets.js';
import type { Rows } from '../src/model/rows.js';
import { formatCount } from '../src/model/text.js';
import { DriverItemsets, forVectorsOf } from '../src/planning/driver-itemsets.js';
import { trianglePasses } from '../src/planning/pair-tables.js';
import type { Problem } from '../src/planning/problem.js';
import { sumPairs } from '../src/wasm/mine/pair-buckets.js';
import { countPairs, frequentPairs, type PairTally, type TriangleSlice } from '../src/wasm/mine/triangle.js';

/** The frequent pairs, in the order of their rarer item. */
export async function countAllPairs(problem: Problem, baskets: Dataset<Rows>): Promise<Itemsets> {
  const { context, minCount } = problem;
  const found = new DriverItemsets(context, Number.POSITIVE_INFINITY);
  for (const { pairs, slices } of trianglePasses(problem)) {
    const before = found.count;
    const frequent = forVectorsOf(pairs / 4, baskets)
      .mapPartitions(countPairs, slices)
      .named('count pairs')
      .partitionBy(slices.length, Number)
      .values()
      .mapPartitionsWithIndex(sumSlice, slices, minCount);
    for await (const block of frequent.named('add up pairs')) found.add(block);
    const note = `${formatCount(pairs)} candidates in a triangular array, ${formatCount(found.count - before)} frequent.`;
    context.note(note, 'count pairs');
  }
  return concatItemsets(found.blocks);
}

export function sumSlice(at: number, tallies: Iterable<PairTally>, all: TriangleSlice[], minCount: number): Itemsets[] {
  return [frequentPairs(tallies, all[at], minCount)];
}

/** The same pairs, sorted. */
export const pairsByTriangle = async (problem: Problem, baskets: Dataset<Rows>): Promise<Itemsets> =>
  sumPairs(await countAllPairs(problem, baskets));

// Apriori (Agrawal and Srikant): a counting stage for each size, over candidates whose subsets are all frequent.
// Each record is a block of many rows.
import type { Dataset } from '../src/engine/index.js';
import { levelsAbove } from '../src/mining/levels.js';
import { addVectors, frequentItems, type Itemsets, keepFrequent } from '../src/model/results/itemsets.js';
import { type Rows, rowCount } from '../src/model/rows.js';
import { formatCount } from '../src/model/text.js';
import { DriverItemsets, forVectorsOf } from '../src/planning/driver-itemsets.js';
import { candidatesAfter, checkPairs, trimmerOf } from '../src/planning/level-plan.js';
import type { Algorithm, Found, Problem } from '../src/planning/problem.js';
import { countCandidates } from '../src/wasm/mine/candidates.js';
import { pairsByTriangle } from './pairs.js';

export default { mine: (problem) => levelwise(problem, 'apriori', pairsByTriangle) } satisfies Algorithm;

/** The frequent pairs, sorted. A pass that filters its candidates also says how many it `counted`. */
export type Pairs = Itemsets & { counted?: number };

/** This is the step in which the PCY family differs. */
export type PairPass = (problem: Problem, baskets: Dataset<Rows>) => Promise<Pairs>;

export async function levelwise(problem: Problem, plan: string, findPairs: PairPass): Promise<Found> {
  const { context, itemCounts, minCount, maxSize } = problem;
  const found = new DriverItemsets(context, problem.limit);
  const trim = trimmerOf(problem);

  const singles = found.add(frequentItems(itemCounts, minCount));
  let counted = found.count;
  for (const { size, previous, live, frequent } of levelsAbove(singles, itemCounts.length, maxSize)) {
    const baskets = await trim(live, size);
    if (size === 2) {
      const { counted: countedPairs = 0, ...pairs } = await findPairs(problem, baskets);
      counted += countedPairs;
      frequent.push(checkPairs(problem, found.add(pairs)));
    } else {
      for (const candidates of candidatesAfter(problem, previous)) {
        counted += rowCount(candidates);
        frequent.push(found.add(await countFrequent(problem, baskets, candidates, `count itemsets of ${size}`)));
      }
    }
  }
  // A triangle counts every pair, so only with hash tables are there candidates to tell of.
  const verified = problem.firstPass.tables.length > 0 && {
    candidates: counted,
    falsePositives: counted - found.count,
  };
  return { itemsets: found.toDataset(), plan, partitions: problem.baskets.partitions, ...verified };
}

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

export const countAll = (baskets: Iterable<Rows>, candidates: Rows, itemCount: number): Uint32Array[] => [
  countCandidates(baskets, candidates, itemCount),
];

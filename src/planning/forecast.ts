// Estimates how large a result will be, and which threshold would give a handy one, from a sample of the baskets.

import { everyBranch, sampleBranches, sampleRules, type WeightedRow } from '../mining/branch-sample.js';
import { sumOf } from '../model/arrays.js';
import { BLOCK_ITEMS, type Rows, rowCount } from '../model/rows.js';
import type { RuleFilter } from '../wasm/rules/rule-search.js';
import type { Problem } from './problem.js';
import { gatherBaskets } from './search-plan.js';

export const HANDY_ROWS = 100_000;
const SAMPLED_OCCURRENCES = 1_000_000;
/** Below this count in a sample, chance makes itemsets that the whole does not have. */
const LEAST_SAMPLED_COUNT = 10;
const AMPLE_COUNT = 200;
const MILLISECONDS = 350;

export interface BasketSample {
  problem: Problem;
  baskets: Rows[];
}

export function* firstBlocks(
  partition: number,
  blocks: Iterable<Rows>,
  every: number,
  occurrences: number,
): Generator<Rows> {
  let left = occurrences;
  for (const block of partition % every === 0 ? blocks : []) {
    yield block;
    left -= block.items.length;
    if (left <= 0) return;
  }
}

/** The starts of some partitions, and no more of them than the threshold needs. */
function startsOf({ baskets, occurrences, minCount }: Problem): Promise<Rows[]> {
  const wanted = Math.min(SAMPLED_OCCURRENCES, (occurrences * AMPLE_COUNT) / minCount);
  const every = Math.ceil((baskets.partitions * BLOCK_ITEMS) / wanted);
  const each = wanted / Math.ceil(baskets.partitions / every);
  return baskets.mapPartitionsWithIndex(firstBlocks, every, each).coalesce(1).named('sample baskets').collect();
}

/** A search would gather so few baskets anyway. */
export const isSampledWhole = ({ occurrences }: Problem): boolean => occurrences <= 2 * SAMPLED_OCCURRENCES;

export async function sampleBaskets(problem: Problem): Promise<BasketSample> {
  return { problem, baskets: await (isSampledWhole(problem) ? gatherBaskets(problem.baskets) : startsOf(problem)) };
}

const totalOf = (rows: WeightedRow[]): number => sumOf(rows.map(({ weight }) => weight));

/** The count from which there are most nearly `wanted` rows, by their ratio. */
function countFor(rows: WeightedRow[], wanted: number): number {
  const byCount = new Map<number, number>();
  for (const { count, weight } of rows) byCount.set(count, (byCount.get(count) ?? 0) + weight);
  let [above, best] = [0, 0];
  for (const [count, weight] of [...byCount].sort(([a], [b]) => b - a)) {
    if (above > 0 && above * (above + weight) > wanted ** 2) break;
    above += weight;
    best = count;
  }
  return best;
}

/** With a filter, the rows are its rules. */
export async function forecast(
  { problem, baskets }: BasketSample,
  { minSize, limit, rules }: { minSize: number; limit: number; rules?: RuleFilter },
  pause: () => Promise<void>,
) {
  const { itemCounts, maxSize, minCount } = problem;
  const wanted = Math.min(HANDY_ROWS, limit / 2);
  const share = sumOf(baskets.map(rowCount)) / problem.rows;
  const sampledCount = share < 1 ? Math.max(LEAST_SAMPLED_COUNT, Math.ceil(minCount * share)) : minCount;
  const goal = { itemCount: itemCounts.length, minSize, maxSize, target: 'all', onlyBitsets: false } as const;
  const rowsOf = (itemsets: WeightedRow[]): WeightedRow[] =>
    rules ? sampleRules(itemsets, baskets, { ...rules, baskets: rules.baskets * share }) : itemsets;

  const itemsets = await sampleBranches(baskets, { ...goal, minCount: sampledCount }, MILLISECONDS, pause);
  const rows = rowsOf(itemsets);

  // A threshold is proposed only after a whole search at it, since branches by chance can miss most of a result.
  const searchedFrom = async (count: number): Promise<[number, WeightedRow[]]> => {
    const found = await everyBranch(baskets, { ...goal, minCount: count }, 4 * HANDY_ROWS, pause);
    return found ? [count, rowsOf(found)] : searchedFrom(count + Math.ceil(count / 8));
  };
  const [closer, commonest] = await searchedFrom(Math.max(sampledCount, countFor(itemsets, 2 * wanted)));
  const basis = rules && totalOf(commonest) < wanted && closer > sampledCount ? rows : commonest;
  const handyCount = countFor(basis, wanted) || closer;
  return {
    rows: totalOf(rows),
    /** If the sample is too small for the threshold, `rows` are those of a higher one. */
    isLowerBound: sampledCount > Math.ceil(minCount * share),
    /** The threshold that comes closest to a handy number of rows within the limit, and what it gives. Ties can leave that far off. */
    handy: {
      minCount: Math.round(handyCount / share),
      rows: totalOf(basis.filter(({ count }) => count >= handyCount)),
    },
  };
}

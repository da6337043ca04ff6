// Toivonen's algorithm: mine a sample at a lowered threshold, then count its itemsets and their negative border in
// all baskets. If nothing on the border is frequent, nothing beyond it is, and the answer is exact.

import { findRow, indexRows, type RowIndex } from '../src/mining/itemset-index.js';
import { frequentItems, type Itemsets } from '../src/model/results/itemsets.js';
import { nothingIfTooMany } from '../src/model/results/result-limits.js';
import { concatRows, filterRows, type Rows, rowCount } from '../src/model/rows.js';
import { formatCount, formatPercent, plural } from '../src/model/text.js';
import { candidateBatchItems, DriverItemsets } from '../src/planning/driver-itemsets.js';
import type { Algorithm, Found, Problem } from '../src/planning/problem.js';
import { distinctRows } from '../src/wasm/common/row-order.js';
import { nextCandidates } from '../src/wasm/mine/candidates.js';
import { auto } from './auto.js';
import { pairsByTriangle } from './pairs.js';
import { drawSample, verify } from './sample.js';

const ATTEMPTS = 3;
/** By default, the sample is large enough for a just frequent itemset to occur this often in it. */
const EXPECTED_COUNT = 100;
/** How many standard deviations below that the sample is mined. */
const DEVIATIONS = 3.5;
const MOST_SAMPLED_ITEMSETS = 2_000_000;

export default { takes: ['sample'], mine: toivonen } satisfies Algorithm;

async function toivonen(whole: Problem): Promise<Found> {
  const problem = { ...whole, baskets: whole.baskets.cache() };
  const { context, tuning, minCount, itemCounts, maxSize } = problem;
  // Every pair of the sample's items is in the sample or on its border, and a triangle counts them most cheaply.
  const small = [
    frequentItems(itemCounts, minCount),
    ...(maxSize > 1 ? [await pairsByTriangle(problem, problem.baskets)] : []),
  ];
  let share = tuning.sample ?? Math.min(0.5, Math.max(0.05, EXPECTED_COUNT / minCount));

  for (let attempt = 1; attempt <= ATTEMPTS; attempt++, share = Math.min(2 * share, (1 + share) / 2)) {
    const sampled = await mineSample(problem, share, tuning.seed + attempt - 1);
    if (!sampled) continue;
    const index = indexRows(sampled);
    const missed = (found: Itemsets[]): number => found.reduce((sum, block) => sum + rowCount(notIn(index, block)), 0);
    const larger = missed(small) > 0 ? undefined : await verify(problem, withBorder(sampled, problem));
    const onBorder = missed(larger?.blocks ?? small);
    context.note(
      `Attempt ${attempt}: ${plural(rowCount(sampled), 'itemset')} in the sample, ${formatCount(onBorder)} frequent on its negative border.`,
    );
    if (!larger || onBorder > 0) continue;

    for (const itemsets of small) larger.add(itemsets);
    const plan = `toivonen on a sample of ${formatPercent(share)}, attempt ${attempt}`;
    const candidates = rowCount(sampled);
    return {
      itemsets: larger.toDataset(),
      plan,
      partitions: problem.baskets.partitions,
      candidates,
      falsePositives: candidates - larger.count,
    };
  }
  const found = await auto(problem);
  return { ...found, plan: `toivonen found no sufficient sample in ${ATTEMPTS} attempts, then ${found.plan}` };
}

/** The sample's itemsets, or nothing if it is so small that they would be mostly chance. */
async function mineSample(problem: Problem, share: number, seed: number): Promise<Rows | undefined> {
  const expected = share * problem.minCount;
  const lowered = Math.ceil(expected - DEVIATIONS * Math.sqrt(expected * (1 - share)));
  if (lowered < Math.max(1, expected / 3)) return undefined;
  const drawn = await drawSample(problem, share, seed);
  try {
    const { itemsets } = await auto({ ...drawn, minCount: lowered, target: 'all', limit: MOST_SAMPLED_ITEMSETS });
    const held = await new DriverItemsets(problem.context, MOST_SAMPLED_ITEMSETS).addAll(itemsets, problem.maxSize);
    return concatRows(held.blocks);
  } catch (error) {
    return nothingIfTooMany(error);
  }
}

function notIn(index: RowIndex, rows: Rows): Rows {
  return filterRows(rows, (row) => findRow(index, rows.items, rows.offsets[row], rows.offsets[row + 1]) < 0);
}

/** The itemsets of three or more items whose subsets are all in the sample: the sample's own, and its border. */
function* withBorder(sampled: Rows, problem: Problem): Generator<Rows> {
  const { offsets } = sampled;
  for (let size = 2; size < problem.maxSize; size++) {
    const level = filterRows(sampled, (row) => offsets[row + 1] - offsets[row] === size);
    if (rowCount(level) === 0) return;
    yield* nextCandidates(distinctRows([level]), candidateBatchItems(problem));
  }
}

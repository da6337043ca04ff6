// Mining a random sample, at a little less than the scaled threshold so that few frequent itemsets are missed.

import { currentTask } from '../src/engine/index.js';
import { option } from '../src/model/options/spelling.js';
import { seededRandom } from '../src/model/random.js';
import type { Families } from '../src/model/results/itemsets.js';
import { joinBlocks, type Rows } from '../src/model/rows.js';
import { formatCount, formatPercent, plural } from '../src/model/text.js';
import { candidateBatchItems, DriverItemsets } from '../src/planning/driver-itemsets.js';
import type { Algorithm, Found, Problem } from '../src/planning/problem.js';
import { withBaskets } from '../src/planning/restrict.js';
import { distinctRows } from '../src/wasm/common/row-order.js';
import { routeRows } from '../src/wasm/mine/parcels.js';
import { countFrequent } from './apriori.js';
import { auto } from './auto.js';

const DEFAULT_SHARE = 0.1;
const THRESHOLD_FACTOR = 0.9;
const LEAST_TRUSTED_COUNT = 10;

export default { takes: ['sample', 'verify'], mine: sample } satisfies Algorithm;

async function sample(problem: Problem): Promise<Found> {
  const { context, tuning, minCount, maxSize } = problem;
  const share = tuning.sample ?? DEFAULT_SHARE;
  const drawn = await drawSample(problem, share, tuning.seed);
  const scale = problem.rows / Math.max(1, drawn.rows);
  const sampleCount = Math.max(1, Math.ceil((THRESHOLD_FACTOR * minCount) / scale));
  if (sampleCount < LEAST_TRUSTED_COUNT) {
    problem.warn(
      `The sample is mined at a count of only ${sampleCount}, so chance decides much of the result. Raise ${option('sample')}.`,
    );
  }
  const { itemsets } = await auto({ ...drawn, minCount: sampleCount, target: 'all' });
  const plan = `sample of ${formatPercent(share)}, mined at a count of ${formatCount(sampleCount)}`;
  const { partitions } = problem.baskets;
  if (!tuning.verify) return { itemsets: itemsets.map(scaleCounts, scale), plan, partitions, approximate: true };

  const candidates = await new DriverItemsets(context, problem.limit).addAll(itemsets, maxSize);
  const found = await verify(problem, candidates.blocks);
  const falsePositives = candidates.count - found.count;
  problem.warn('The counts are exact, but a frequent itemset that was rare in the sample is missing.');
  return {
    itemsets: found.toDataset(),
    plan: `${plan} and verified`,
    partitions,
    candidates: candidates.count,
    falsePositives,
  };
}

export function* drawRows(partition: number, blocks: Iterable<Rows>, share: number, seed: number): Generator<Rows> {
  const random = seededRandom(seed, partition);
  const drawn = routeRows(blocks, 1, currentTask().memory, ({ offsets }, parcels) => {
    for (let row = 0; row < offsets.length - 1; row++)
      if (random() < share) parcels.send(0, offsets[row], offsets[row + 1]);
  });
  for (const [, rows] of drawn) yield rows;
}

/** Each partition draws from its own baskets. */
export async function drawSample(problem: Problem, share: number, seed: number): Promise<Problem> {
  const drawn = await withBaskets(
    problem,
    problem.baskets.mapPartitionsWithIndex(drawRows, share, seed).named('draw sample'),
  );
  problem.context.note(`${plural(drawn.rows, 'basket')} drawn.`);
  return drawn;
}

export function scaleCounts(families: Families, scale: number): Families {
  return { ...families, counts: families.counts.map((count) => Math.round(count * scale)) };
}

/** Counts the candidates in all baskets, and keeps the frequent ones. */
export async function verify(problem: Problem, candidates: Iterable<Rows>): Promise<DriverItemsets> {
  const found = new DriverItemsets(problem.context, problem.limit);
  for (const batch of joinBlocks(candidates, candidateBatchItems(problem))) {
    found.add(await countFrequent(problem, problem.baskets, distinctRows([batch]), 'count in all baskets'));
  }
  return found;
}

// Chooses SON's partitions: few enough that chance makes no flood of candidates, and enough that each fits in memory.

import type { Dataset } from '../engine/index.js';
import { TREE_BYTES_PER_OCCURRENCE } from '../mining/fp-tree.js';
import type { LocalGoal, LocalMiner } from '../mining/local-miners.js';
import { dealRows } from '../mining/routing.js';
import { sumOf } from '../model/arrays.js';
import { errorCode, UsageError } from '../model/errors.js';
import { option, optionList } from '../model/options/spelling.js';
import type { Families, Itemsets } from '../model/results/itemsets.js';
import { tooManyResults, tooManyToHold } from '../model/results/result-limits.js';
import { type Rows, rowCount } from '../model/rows.js';
import { formatCount, plural } from '../model/text.js';
import { expand } from '../wasm/mine/expand.js';
import { searchBytes } from '../wasm/mine/search/search.js';
import { countBySize } from '../wasm/mine/tally.js';
import { DriverItemsets, driverBytes } from './driver-itemsets.js';
import { type Found, kernelMemory, type Problem } from './problem.js';

/** Below this local count, chance alone makes candidates. */
const LEAST_LOCAL_COUNT = 5;
/** More local itemsets than this, over all partitions, and it pays to merge partitions. */
const MOST_LOCAL_ITEMSETS = 8_000_000;
const BYTES_PER_CANDIDATE = 24;
/** Partitions find mostly the same itemsets, so the candidates are seldom more than this many times those of one. */
const SPREAD_OF_CANDIDATES = 4;
const CROWDED = 'CROWDED_PARTITION';

export const crowded = (cause: string): UsageError => new UsageError(`${cause}, so this attempt is dropped.`, CROWDED);
export const isCrowded = (error: unknown): boolean => errorCode(error) === CROWDED;

export const ROUND_ONE = 'round one: mine partitions';

/** What each partition is told in round one. Its `minCount` is that of the whole. */
export interface PartitionGoal extends LocalGoal {
  miner: LocalMiner;
  allRows: number;
  mostItemsets: number;
}

export interface Rounds {
  localItemsets: number;
  candidates: Rows[];
  frequent: Dataset<Itemsets>;
}

type TwoRounds = (problem: Problem, baskets: Dataset<Rows>, goal: PartitionGoal) => Promise<Rounds>;

/** Tries ever fewer partitions until none is crowded, and warns if they are not as many as were asked for. */
export async function onSafePartitions(problem: Problem, twoRounds: TwoRounds): Promise<Found> {
  const { context, baskets, minCount } = problem;
  const asked = context.resources.partitions;
  const fewest = fewestPartitions(problem);
  let partitions = Math.max(fewest, Math.min(asked ?? baskets.partitions, Math.floor(minCount / LEAST_LOCAL_COUNT)));
  for (; ; partitions = Math.max(fewest, Math.floor(partitions / 3))) {
    const holdable = Math.min(problem.limit * partitions, driverBytes(context) / BYTES_PER_CANDIDATE);
    // With no fewer partitions to fall back on, only the merged candidates have to fit.
    const mostEach =
      partitions > fewest
        ? Math.min(holdable, MOST_LOCAL_ITEMSETS) / partitions
        : Math.min(problem.limit, holdable / Math.min(partitions, SPREAD_OF_CANDIDATES));
    const found = await unlessCrowded(problem, twoRounds, spreadEvenly(baskets, partitions), mostEach);
    if (found) {
      if (asked !== undefined && partitions !== asked) problem.warn(explainChange(asked, partitions));
      return found;
    }
    if (partitions === fewest) throw holdable === problem.limit ? tooManyResults(problem.limit) : tooManyToHold();
  }
}

function explainChange(asked: number, used: number): string {
  return used < asked
    ? `SON merged ${asked} partitions into ${used}: their local threshold was so low that candidates would explode. ` +
        `To keep them, use ${optionList({ algorithm: 'son', keepPartitions: true })}.`
    : `SON used ${used} partitions, not ${asked}, so that each fits in ${option('memory')}.`;
}

/** Each partition gets an equal share of what the driver can hold, so the first crowded one ends the run. */
export async function onAskedPartitions(problem: Problem, twoRounds: TwoRounds): Promise<Found> {
  const { context, baskets, minCount } = problem;
  const fewest = fewestPartitions(problem);
  const partitions = context.resources.partitions ?? Math.max(fewest, baskets.partitions);
  const cannot = `SON cannot keep ${plural(partitions, 'partition')}`;
  const otherwise = `or leave out ${option('keepPartitions')}.`;
  if (partitions < fewest) {
    const cure = `Use ${option('partitions', fewest)} or more, raise ${option('memory')}, ${otherwise}`;
    throw new UsageError(`${cannot}: a partition would not fit in a worker's memory. ${cure}`);
  }
  const shares = partitions === fewest ? Math.min(partitions, SPREAD_OF_CANDIDATES) : partitions;
  const mostEach = driverBytes(context) / BYTES_PER_CANDIDATE / shares;
  const found = await unlessCrowded(problem, twoRounds, spreadEvenly(baskets, partitions), mostEach);
  if (found) return found;
  const cause = `at a local count of ${formatCount(Math.ceil(minCount / partitions))} there are too many candidates`;
  const cure = `Use fewer ${option('partitions')}, a higher threshold or ${option('maxSize')}, ${otherwise}`;
  throw new UsageError(`${cannot}: ${cause}. ${cure}`);
}

/** Runs both rounds on these partitions. Returns nothing if one has more than `mostItemsets` itemsets of its own. */
export async function unlessCrowded(
  problem: Problem,
  twoRounds: TwoRounds,
  baskets: Dataset<Rows>,
  mostItemsets: number,
): Promise<Found | undefined> {
  const { context, itemCounts, minCount, maxSize, rows: allRows } = problem;
  const miner = problem.tuning.localMiner;
  const memory = context.resources.taskMemory;
  const goal = { itemCount: itemCounts.length, minCount, maxSize, memory, miner, allRows, mostItemsets };
  let rounds: Rounds;
  try {
    rounds = await twoRounds(problem, baskets, goal);
  } catch (error) {
    if (!isCrowded(error)) throw error;
    context.note((error as Error).message, ROUND_ONE);
    return undefined;
  }
  const localCount = formatCount(minCount / baskets.partitions);
  context.note(`${plural(rounds.localItemsets, 'local itemset')} at a local count of about ${localCount}.`, ROUND_ONE);

  const found = new DriverItemsets(context, problem.limit);
  for await (const itemsets of rounds.frequent) found.add(itemsets);
  const candidates = sumOf(rounds.candidates.map(rowCount));
  const falsePositives = candidates - found.count;
  context.note(
    `${plural(candidates, 'candidate')}, ${formatCount(found.count)} frequent, ${plural(falsePositives, 'false positive')}.`,
  );
  const plan = miner === 'auto' ? 'son' : `son with ${miner} in each partition`;
  return { itemsets: found.toDataset(), plan, partitions: baskets.partitions, candidates, falsePositives };
}

/** Enough reducers for each to hold its share of all local itemsets twice over, as it does while it merges them. */
export function mergersFor({ context }: Problem, partitions: number, { mostItemsets }: PartitionGoal): number {
  const forMemory = Math.ceil((2 * BYTES_PER_CANDIDATE * mostItemsets * partitions) / context.resources.taskMemory);
  return Math.min(partitions, Math.max(2 * context.workers, forMemory));
}

/** Brings the candidates to the driver, unless they are too many for it. */
export async function collectUnlessCrowded(candidates: Dataset<Rows>): Promise<Rows[]> {
  const blocks: Rows[] = [];
  let left = driverBytes(candidates.context) / BYTES_PER_CANDIDATE;
  for await (const block of candidates) {
    left -= rowCount(block);
    if (left < 0) throw crowded('The candidates do not fit in memory');
    blocks.push(block);
  }
  return blocks;
}

/** The itemsets of a partition's families. They are counted first, since one family can stand for billions. */
export function* listUnlessCrowded(families: Iterable<Families>, goal: PartitionGoal): Generator<Itemsets> {
  const sizes = { minSize: 1, maxSize: goal.maxSize };
  const found: Families[] = [];
  let total = 0;
  for (const block of families) {
    total += countBySize(block, sizes, []);
    if (total > goal.mostItemsets)
      throw crowded(`A partition has more than ${formatCount(goal.mostItemsets)} itemsets`);
    found.push(block);
  }
  yield* expand(found, sizes);
}

/** The fewest partitions of which each fits in a task's memory, with a margin for its blocks and for uneven ones. */
export function fewestPartitions({ context, occurrences, rows, tuning }: Problem): number {
  const bytes =
    tuning.localMiner === 'fpgrowth' ? occurrences * TREE_BYTES_PER_OCCURRENCE : searchBytes(occurrences, rows);
  return Math.max(1, Math.ceil((1.25 * bytes) / kernelMemory(context)));
}

/** In a sorted file, neighbouring baskets are alike and have itemsets of their own. Dealing them out ends that. */
export function spreadEvenly(baskets: Dataset<Rows>, partitions: number): Dataset<Rows> {
  if (partitions === 1) return baskets.cache().coalesce(1);
  return baskets.mapPartitions(dealRows, partitions).named('spread baskets').partitionBy(partitions, Number).values();
}

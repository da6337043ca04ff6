// SON (Savasere, Omiecinski and Navathe): a frequent itemset is frequent, in proportion, in at least one partition.
// Round one finds those candidates, and round two counts them everywhere.
import { currentTask } from '../src/engine/current-task.js';
import type { Dataset } from '../src/engine/dataset.js';
import { mix32 } from '../src/engine/keys.js';
import { countCandidates } from '../src/mining/candidates.js';
import { TREE_BYTES_PER_OCCURRENCE } from '../src/mining/fp-tree.js';
import { ceilShare, ratio } from '../src/mining/fraction.js';
import { addVectors, countBySize, expand, type Families, type Itemsets, keepFrequent } from '../src/mining/itemsets.js';
import { MOST_KERNEL_BYTES } from '../src/mining/kernel.js';
import { LOCAL_MINERS, type LocalGoal, type LocalMiner } from '../src/mining/local-miners.js';
import { distinctRows } from '../src/mining/row-order.js';
import { joinBlocks, RowRouter, type Rows, rowCount } from '../src/mining/rows.js';
import { searchBytes } from '../src/mining/search.js';
import { formatCount, plural } from '../src/output/text.js';
import { type Found, Held, heldBytes, type Problem, tooManyResults, tooManyToHold } from './problem.js';

/** Below this local count, chance alone makes candidates. */
const LEAST_LOCAL_COUNT = 5;
/** More local itemsets than this, over all partitions, and it pays to merge partitions. */
const MOST_LOCAL_ITEMSETS = 8_000_000;
const BYTES_PER_CANDIDATE = 24;
const OVERFLOWED = 'overflowed';

export async function son(problem: Problem): Promise<Found> {
  const { context, baskets, minCount } = problem;
  const asked = context.settings.partitions ?? baskets.partitions;
  const fewest = fewestPartitions(problem);
  let partitions = Math.max(fewest, Math.min(asked, Math.floor(minCount / LEAST_LOCAL_COUNT)));
  for (; ; partitions = Math.max(fewest, Math.floor(partitions / 3))) {
    const holdable = Math.min(problem.limit * partitions, heldBytes(context) / BYTES_PER_CANDIDATE);
    const most = partitions > fewest ? Math.min(holdable, MOST_LOCAL_ITEMSETS) : holdable;
    const found = await twoRounds(problem, spreadEvenly(baskets, partitions), most / partitions);
    if (found && partitions < asked && context.settings.partitions) {
      problem.warn(
        `SON merged ${asked} partitions into ${partitions}: their local threshold was so low that candidates would explode.`,
      );
    } else if (found && partitions > asked && context.settings.partitions) {
      problem.warn(`SON used ${partitions} partitions, not ${asked}, so that each fits in --memory.`);
    }
    if (found) return found;
    if (partitions === fewest) throw holdable === problem.limit ? tooManyResults(problem.limit) : tooManyToHold();
  }
}

/** Gives up, and returns nothing, if a partition has more than `mostPerPartition` itemsets. */
export async function twoRounds(
  problem: Problem,
  baskets: Dataset<Rows>,
  mostPerPartition: number,
): Promise<Found | undefined> {
  const { context, itemCounts, minCount, maxSize, rows, tuning } = problem;
  const itemCount = itemCounts.length;
  const reducers = Math.min(baskets.partitions, 2 * context.workers);
  const goal = { itemCount, minCount, maxSize, memory: context.taskMemory };

  const local = baskets
    .mapPartitions(mineLocally, tuning.localMiner, goal, rows, mostPerPartition)
    .mapPartitions(routeCandidates, reducers)
    .named('round one: mine partitions')
    .route(reducers);
  const { [OVERFLOWED]: overflowed, itemsets = 0 } = await local.runShuffle();
  if (overflowed) {
    context.note(`A partition has more than ${formatCount(mostPerPartition)} itemsets, so this attempt is dropped.`);
    return undefined;
  }
  context.note(
    `${plural(itemsets, 'local itemset')} at a local count of about ${formatCount(minCount / baskets.partitions)}.`,
  );
  const shards = await local.mapPartitions(distinctCandidates).named('round one: merge candidates').collect();
  const candidates = await context.broadcast([...joinBlocks(shards, 1 << 21)].map((shard, key): Shard => [key, shard]));

  const found = new Held(context, problem.limit);
  await baskets
    .mapPartitions(joinBlocks, 1 << 19)
    .cartesian(candidates)
    .map(countShard, itemCount)
    .named('round two: count candidates')
    .reduceByKey(addVectors, Math.max(1, Math.min(reducers, candidates.value.length)))
    .map(frequentOfShard, candidates, minCount)
    .named('round two: sum and filter')
    .each((frequent) => found.add(frequent));

  const total = shards.reduce((sum, shard) => sum + rowCount(shard), 0);
  context.note(
    `${plural(total, 'candidate')}, ${formatCount(found.count)} frequent, ${plural(total - found.count, 'false positive')}.`,
  );
  const plan = tuning.localMiner === 'auto' ? 'son' : `son with ${tuning.localMiner} in each partition`;
  return {
    itemsets: found.toDataset(),
    plan,
    partitions: baskets.partitions,
    candidates: total,
    falsePositives: total - found.count,
  };
}

/** A partition with n of the N baskets is mined at ceil(minCount × n / N). */
export function* mineLocally(
  blocks: Iterable<Rows>,
  miner: LocalMiner,
  goal: LocalGoal,
  allRows: number,
  most: number,
): Generator<Itemsets> {
  const baskets = [...joinBlocks(blocks)];
  const rows = baskets.reduce((sum, block) => sum + rowCount(block), 0);
  if (rows === 0) return;
  const sizes = { minSize: 1, maxSize: goal.maxSize };
  const found: Families[] = [];
  let total = 0;
  for (const families of LOCAL_MINERS[miner](baskets, {
    ...goal,
    minCount: ceilShare(ratio(rows, allRows), goal.minCount),
  })) {
    total += countBySize(families, sizes, []);
    if (total > most) return currentTask().count(OVERFLOWED, 1);
    found.push(families);
  }
  currentTask().count('itemsets', total);
  for (const families of found) yield* expand(families, sizes);
}

/** By the first two items, which keeps together the candidates that are cheap to count together. */
export function* routeCandidates(blocks: Iterable<Rows>, reducers: number): Generator<[number, Rows]> {
  const router = new RowRouter(reducers, currentTask().memory);
  for (const block of blocks) {
    const { offsets, items } = block;
    for (let row = 0; row < rowCount(block); row++) {
      const second = Math.min(offsets[row] + 1, offsets[row + 1] - 1);
      router.send(mix32(items[offsets[row]] * 31 + items[second]) % reducers, block, row);
    }
    yield* router.takeFull();
  }
  yield* router.takeRest();
}

export const distinctCandidates = (blocks: Iterable<Rows>): Rows[] => [distinctRows([...blocks])];

type Shard = [key: number, candidates: Rows];

export function countShard([baskets, [key, candidates]]: [Rows, Shard], itemCount: number): [number, Uint32Array] {
  return [key, countCandidates([baskets], candidates, itemCount)];
}

export function frequentOfShard([key, counts]: [number, Uint32Array], shards: Shard[], minCount: number): Itemsets {
  return keepFrequent(shards[key][1], counts, minCount);
}

/** The fewest partitions of which each fits in a task's memory, with a margin for uneven ones. */
export function fewestPartitions({ context, occurrences, rows, tuning }: Problem): number {
  const bytes =
    tuning.localMiner === 'fpgrowth' ? occurrences * TREE_BYTES_PER_OCCURRENCE : searchBytes(occurrences, rows);
  return Math.max(1, Math.ceil((1.1 * bytes) / Math.min(context.taskMemory, MOST_KERNEL_BYTES)));
}

/** In a sorted file, neighbouring baskets are alike and have itemsets of their own. Dealing them out ends that. */
function spreadEvenly(baskets: Dataset<Rows>, partitions: number): Dataset<Rows> {
  if (partitions === 1) return baskets.cache().coalesce(1);
  return baskets.mapPartitions(deal, partitions).named('spread baskets').route(partitions);
}

export function* deal(blocks: Iterable<Rows>, partitions: number): Generator<[number, Rows]> {
  const router = new RowRouter(partitions, currentTask().memory);
  let dealt = 0;
  for (const block of blocks) {
    for (let row = 0; row < rowCount(block); row++, dealt++) {
      // Each round starts somewhere else, so that a pattern in the file cannot keep step with the dealing.
      const start = mix32(Math.floor(dealt / partitions) * 8191 + currentTask().partition);
      router.send((dealt + start) % partitions, block, row);
    }
    yield* router.takeFull();
  }
  yield* router.takeRest();
}

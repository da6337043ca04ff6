// Finds the patterns or rules of an input that is open, at one threshold.

import { type Selection, selectPatterns } from '../../../jobs/analyses/select-patterns.js';
import { prefixSpan, sumOverPartitions } from '../../../jobs/sequences.js';
import type { Broadcast, Dataset } from '../../engine/index.js';
import { blocksWithRanks } from '../../input/baskets/count-items.js';
import { listOfKeys } from '../../input/baskets/item-keys.js';
import { listOf } from '../../input/options.js';
import { indexes, sumOf } from '../../model/arrays.js';
import { pickRows } from '../../model/ragged.js';
import { concatItemsets } from '../../model/results/itemsets.js';
import type { Patterns, Sequences } from '../../model/results/sequences.js';
import { BLOCK_ITEMS, rowCount } from '../../model/rows.js';
import type { BlockUse } from '../../output/results.js';
import { DriverItemsets } from '../../planning/driver-itemsets.js';
import type { Found } from '../../planning/problem.js';
import { gatherBaskets } from '../../planning/search-plan.js';
import { type SequenceProblem, sequencePartitions } from '../../planning/sequence-plan.js';
import { spreadEvenly } from '../../planning/son-partitions.js';
import { sortedOrder } from '../../wasm/common/row-order.js';
import { type Arrangement, arrange, sizeOfSequences } from '../../wasm/sequences/arrange.js';
import { copyOfPatterns } from '../../wasm/sequences/search.js';
import { nameOrder } from '../../wasm/write/sort-keys.js';
import type { FrequentItems, Miner } from '../itemsets/miner.js';
import { allowedSides } from '../rules/rule-options.js';
import { MOST_WRITTEN } from '../run/question.js';
import { limitsForKernel, type SequenceRequest } from './sequence-options.js';

export interface FoundPatterns extends FrequentItems {
  /** Sorted, as the patterns number them. */
  sortedNames: string[];
  how: Omit<Found, 'itemsets'>;
  patterns(use: BlockUse): Dataset<Patterns>;
}

/** Is shown a search before it starts: with all its sequences, or with their partitions. It may refuse it. */
export type Preview = (
  problem: SequenceProblem,
  sequences: Broadcast<Sequences[]> | Dataset<Sequences>,
) => Promise<void>;

/** The items that can be in a wanted pattern, in the order of their names. */
function chooseItems(miner: Miner, { options }: SequenceRequest, frequent: FrequentItems) {
  const { onLeft, onRight } = allowedSides(options, (pattern) => miner.ranksLike(pattern, frequent));
  const [left, right] = [onLeft, onRight].map((ranks) => new Set(ranks ?? indexes(frequent.names.length)));
  const ranks = nameOrder(frequent.names).order.filter((rank) => left.has(rank) || right.has(rank));
  const required = [...new Set(listOf(options.containing).map((item) => ranks.indexOf(miner.rankOf(item, frequent))))];
  // No pattern has an item that is not frequent.
  const chosen = required.includes(-1) ? [] : ranks;
  return {
    names: chosen.map((rank) => frequent.names[rank]),
    keys: chosen.map((rank) => frequent.vocabulary.keys[rank]),
    itemCounts: Uint32Array.from(chosen, (rank) => frequent.vocabulary.counts[rank]),
    left: Int32Array.from(chosen, (rank) => Number(left.has(rank))),
    right: Int32Array.from(chosen, (rank) => Number(right.has(rank))),
    required: required.includes(-1) ? [] : required,
  };
}

async function problemOf(
  { context, scan }: Miner,
  keys: string[],
  how: Arrangement,
  wanted: Pick<SequenceProblem['goal'], 'minCount' | 'maxSize' | 'hasMaxGap' | 'hasMaxSpan'> & { limit: number },
): Promise<SequenceProblem> {
  const sequences = scan.scanned
    .mapPartitions(blocksWithRanks, await context.broadcast(listOfKeys(keys)), true)
    .mapPartitions(arrange, await context.broadcast(how))
    .cache();
  const sizes = await sequences.map(sizeOfSequences).named('order the events').collect();
  const [rows, items, events] = indexes(3).map((figure) => sumOf(sizes.map((size) => size[figure])));
  const { limit, ...thresholds } = wanted;
  const hasHopeless = how.required.length > 0 || how.endings.includes(0);
  const goal = { ...thresholds, itemCount: keys.length, hasLimits: how.limits !== undefined, hasHopeless };
  return { context, goal, sequences, rows, items, events, limit };
}

/** In blocks, each pattern after its prefixes. */
function inOrder(found: Patterns[]): Patterns[] {
  const all = concatItemsets(found);
  const [order, rows] = [sortedOrder(all), BLOCK_ITEMS / 8];
  return indexes(Math.ceil(order.length / rows)).map((block) => {
    const own = order.subarray(block * rows, (block + 1) * rows);
    return { ...pickRows(all, own), counts: own.map((row) => all.counts[row]) };
  });
}

/** The selection may take a search of its own, so it is asked for once this one is known to be worth it. */
async function search(problem: SequenceProblem, selectionOf: () => Promise<Selection>, preview?: Preview) {
  const { context } = problem;
  const partitions = sequencePartitions(problem);
  if (partitions === 1) {
    const sequences = await context.broadcast(await gatherBaskets(problem.sequences));
    problem.sequences.uncache();
    await preview?.(problem, sequences);
    const selecting = await context.broadcast(await selectionOf());
    const lending = () => prefixSpan(problem, sequences, selecting);
    const patterns = ({ lent }: BlockUse) => (lent ? lending() : lending().map(copyOfPatterns));
    return { patterns, how: { plan: 'prefixspan', partitions: problem.sequences.partitions } };
  }
  const dealt = spreadEvenly(problem.sequences, partitions);
  await preview?.(problem, dealt);
  const { frequent, plan, candidates } = await sumOverPartitions(problem, dealt);
  problem.sequences.uncache();
  const selecting = await context.broadcast(await selectionOf());
  const all = context.parallelize(inOrder(frequent), 1);
  const falsePositives = candidates - sumOf(frequent.map(rowCount));
  return {
    patterns: () => all.mapPartitions(selectPatterns, selecting),
    how: { plan, partitions, candidates, falsePositives },
  };
}

/** The counts of the events that may be a rule's right side. They are the patterns that have no span. */
async function consequentsOf(miner: Miner, items: ReturnType<typeof chooseItems>, { goal, limit }: SequenceProblem) {
  const { keys, itemCounts, right } = items;
  // A key that no item has keeps the places of the others.
  const rightKeys = keys.map((key, item) => (right[item] ? key : ` ${item}`));
  const how = { limits: limitsForKernel([{ name: 'maxSpan', ticks: 0n }]), required: [], endings: right.map(() => 1) };
  const wanted = { minCount: goal.minCount, maxSize: goal.maxSize - 1, hasMaxGap: false, hasMaxSpan: true, limit };
  const problem = await problemOf(miner, rightKeys, { ...how, goesByPosition: goesByPosition(miner) }, wanted);
  const { patterns } = await search(problem, async () => ({ itemCounts, minSize: 2, required: [], limit }));
  const events = new DriverItemsets(miner.context, limit);
  for await (const block of patterns({})) events.add(block);
  return events.blocks;
}

const goesByPosition = ({ scan }: Miner): boolean => scan.source.cleaning.firstTime === undefined;

/** Whether a search finds patterns that are not rows. */
export const selects = ({ confidence, options, mining }: SequenceRequest): boolean =>
  confidence !== undefined || options.containing !== undefined || mining.sizes.minSize > 1 || mining.top !== undefined;

export async function findPatterns(
  miner: Miner,
  request: SequenceRequest,
  minCount: number,
  preview?: Preview,
): Promise<FoundPatterns> {
  const { mining, limits, confidence, sortBy } = request;
  const frequent = await miner.itemsFrom(minCount);
  const items = chooseItems(miner, request, frequent);
  const { itemCounts, required, left, right } = items;
  const limit = selects(request) ? Math.max(mining.limit, MOST_WRITTEN) : mining.limit;
  const [hasMaxGap, hasMaxSpan] = ['maxGap', 'maxSpan'].map((name) => limits.some((each) => each.name === name));
  const how = { limits: limitsForKernel(limits), goesByPosition: goesByPosition(miner), required, endings: right };
  const { minSize, maxSize } = mining.sizes;
  const problem = await problemOf(miner, items.keys, how, { minCount, maxSize, hasMaxGap, hasMaxSpan, limit });

  const top = sortBy === 'support' ? mining.top : undefined;
  const hasItemsets = problem.items > problem.events && maxSize > 2;
  const selectionOf = async (): Promise<Selection> => {
    const events = confidence && hasItemsets ? await consequentsOf(miner, items, problem) : [];
    return { itemCounts, minSize, required, top, limit, rules: confidence && { confidence, left, right, events } };
  };
  return { ...frequent, sortedNames: items.names, ...(await search(problem, selectionOf, preview)) };
}

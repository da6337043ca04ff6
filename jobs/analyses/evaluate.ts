// Cross-validation of a recommender. The baskets are dealt into folds. For each fold, one item of every basket is
// hidden, and what was learnt from the other folds must find it again among its first recommendations.

import type { Dataset } from '../../src/engine/index.js';
import { dealIntoFolds, type FoldBlock, questionsOf, routeEqualBaskets, type Split } from '../../src/mining/folds.js';
import { addOutcomes, noHits, type Outcome, scoreLists } from '../../src/mining/hits.js';
import { indexes, sumOf } from '../../src/model/arrays.js';
import { MAX_PARTITIONS } from '../../src/model/limits.js';
import { type Rows, rowCount } from '../../src/model/rows.js';
import type { Problem } from '../../src/planning/problem.js';
import { tallyOf, withBaskets } from '../../src/planning/restrict.js';
import { recode, trimBaskets } from '../../src/wasm/mine/recode.js';
import { type RuleIndex, recommendFor } from '../../src/wasm/rules/rule-index.js';

/** A basket is copied a few times while its partition is sorted. */
const BYTES_PER_OCCURRENCE = 24;

export interface Recommender {
  top: number;
  /** Of all items, which the baskets have by rank. */
  itemCount: number;
  /** The commonest items first, and enough of them for any basket. */
  popular: Uint32Array;
  index: RuleIndex;
  /** The rules' number for each rank, or -1, and the reverse. */
  ids: Int32Array;
  ranks: Uint32Array;
}

/** `itemCounts` is by rank. */
export async function splitBaskets(
  baskets: Dataset<Rows>,
  itemCounts: Uint32Array,
  split: Split,
): Promise<Dataset<FoldBlock>> {
  const { context } = baskets;
  const forMemory = Math.ceil((BYTES_PER_OCCURRENCE * sumOf(itemCounts)) / context.resources.taskMemory);
  const partitions = Math.min(MAX_PARTITIONS, Math.max(baskets.partitions, forMemory));
  return baskets
    .mapPartitions(routeEqualBaskets, partitions)
    .named('bring equal baskets together')
    .partitionBy(partitions, Number)
    .values()
    .mapPartitions(dealIntoFolds, await context.broadcast(split))
    .cache();
}

export const isOfFold = (block: FoldBlock, fold: number): boolean => block.fold === fold;
export const isOfOtherFold = (block: FoldBlock, fold: number): boolean => block.fold !== fold;

/** `longest` is the most items of a basket. */
type FoldSize = { rows: number; tested: number; longest: number };

export function sizeOfFoldBlock(block: FoldBlock): [fold: number, size: FoldSize] {
  const size = { rows: rowCount(block), tested: 0, longest: 0 };
  for (let row = 0; row < size.rows; row++) {
    size.tested += Number(block.hidden[row] >= 0);
    size.longest = Math.max(size.longest, block.offsets[row + 1] - block.offsets[row]);
  }
  return [block.fold, size];
}

export async function foldSizes(blocks: Dataset<FoldBlock>, folds: number): Promise<FoldSize[]> {
  const sizes = indexes(folds).map(() => ({ rows: 0, tested: 0, longest: 0 }));
  const ofBlocks = await blocks.map(sizeOfFoldBlock).named('deal into folds').collect();
  for (const [fold, { rows, tested, longest }] of ofBlocks) {
    const sum = sizes[fold];
    sizes[fold] = { rows: sum.rows + rows, tested: sum.tested + tested, longest: Math.max(sum.longest, longest) };
  }
  return sizes;
}

/** The counts of the items in the other folds. */
export async function trainingCounts(
  blocks: Dataset<FoldBlock>,
  fold: number,
  itemCounts: Uint32Array,
): Promise<Uint32Array> {
  const heldOut = blocks.filter(isOfFold, fold).coalesce(blocks.context.workers);
  const tally = await tallyOf(heldOut, itemCounts.length, 'count held-out items');
  return itemCounts.map((count, item) => count - tally[item]);
}

/** The problem on the other folds. Its items are the first of the `itemCount` ranks. */
export async function trainingProblem(
  problem: Problem,
  blocks: Dataset<FoldBlock>,
  fold: number,
  itemCount: number,
): Promise<Problem> {
  const live = new Int32Array(itemCount).map((_, item) => (item < problem.itemCounts.length ? item : -1));
  const training = blocks.filter(isOfOtherFold, fold).map(trimBaskets, await problem.context.broadcast(live), 0);
  return withBaskets(problem, training.named('keep the other folds'));
}

export function scoreBlocks(blocks: Iterable<FoldBlock>, recommender: Recommender): Outcome[] {
  const { top, itemCount, popular: fillers, index, ids, ranks } = recommender;
  const [rules, filled, popular] = indexes(3).map(() => noHits(top, itemCount));
  let disagreements = 0;
  for (const block of blocks) {
    const [baskets, hidden] = questionsOf(block);
    const { offsets, items } = recommendFor(index, recode(baskets, ids, ranks.length), top);
    const lists = { offsets, items: items.map((id) => ranks[id]) };
    scoreLists(rules, baskets, hidden, lists, new Uint32Array(0));
    const withRules = scoreLists(filled, baskets, hidden, lists, fillers);
    const without = scoreLists(popular, baskets, hidden, { offsets: new Uint32Array(offsets.length), items }, fillers);
    for (let row = 0; row < without.length; row++) disagreements += withRules[row] ^ without[row];
  }
  return [{ rules, filled, popular, disagreements }];
}

export async function scoreFold(blocks: Dataset<FoldBlock>, fold: number, recommender: Recommender): Promise<Outcome> {
  const { context } = blocks;
  return blocks
    .filter(isOfFold, fold)
    .coalesce(2 * context.workers)
    .mapPartitions(scoreBlocks, await context.broadcast(recommender))
    .named('recommend for the held-out fold')
    .reduce(addOutcomes);
}

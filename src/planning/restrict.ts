// Problems on part of the baskets: a sample, or those that hold the items of --containing. And on part of the items.
import type { Dataset } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { addVectors, type Families, type Itemsets } from '../model/results/itemsets.js';
import { filterRows, type Rows, RowsBuilder, rowAt, rowCount } from '../model/rows.js';
import { trimBaskets } from '../wasm/mine/recode.js';
import { countItems } from '../wasm/mine/tally.js';
import type { Problem } from './problem.js';

export function tallyRows(blocks: Iterable<Rows>, itemCount: number): Uint32Array[] {
  // The last place counts the baskets.
  const tally = new Uint32Array(itemCount + 1);
  for (const block of blocks) {
    addVectors(tally.subarray(0, itemCount), countItems([block], itemCount));
    tally[itemCount] += rowCount(block);
  }
  return [tally];
}

/** The count of each item, and then the number of baskets. `stage` names the stage. */
export function tallyOf(baskets: Dataset<Rows>, itemCount: number, stage = ''): Promise<Uint32Array> {
  return baskets.mapPartitions(tallyRows, itemCount).named(stage).reduce(addVectors);
}

/** The problem on other baskets. */
export async function withBaskets(problem: Problem, baskets: Dataset<Rows>): Promise<Problem> {
  const stored = baskets.cache();
  const tally = await tallyOf(stored, problem.itemCounts.length);
  const itemCounts = tally.subarray(0, -1);
  const occurrences = itemCounts.reduce((sum, count) => sum + count, 0);
  return { ...problem, baskets: stored, rows: tally[itemCounts.length], itemCounts, occurrences };
}

/** The baskets that hold all the items, without those items. */
export function basketsWith(block: Rows, items: number[], itemCount: number): Rows {
  const holding = filterRows(block, (row) => items.every((item) => rowAt(block, row).includes(item)));
  return trimBaskets(
    holding,
    new Int32Array(itemCount).map((_, item) => (items.includes(item) ? -1 : item)),
    0,
  );
}

/** The problem on the baskets that hold all the items, without those items. */
export function onBasketsWith(problem: Problem, items: number[]): Promise<Problem> {
  const holding = problem.baskets.map(basketsWith, items, problem.itemCounts.length);
  return withBaskets(problem, holding.named('keep baskets with the items'));
}

/** The problem on all baskets, less the items that are not kept. */
export async function amongItems(problem: Problem, isKept: (item: number) => boolean): Promise<Problem> {
  const live = Int32Array.from(problem.itemCounts, (_, item) => (isKept(item) ? item : -1));
  if (!live.includes(-1)) return problem;
  const itemCounts = problem.itemCounts.map((count, item) => (live[item] < 0 ? 0 : count));
  const baskets = problem.baskets.map(trimBaskets, await problem.context.broadcast(live), 0);
  return { ...problem, baskets, itemCounts, occurrences: sumOf(itemCounts) };
}

/** The same, less the items that are not frequent together with these. */
export async function amongCompanions(problem: Problem, items: number[]): Promise<Problem> {
  const together = await onBasketsWith(problem, items);
  together.baskets.uncache();
  return amongItems(problem, (item) => items.includes(item) || together.itemCounts[item] >= problem.minCount);
}

export function basketsWithAny(block: Rows, isWanted: Uint8Array): Rows {
  const { offsets, items } = block;
  return filterRows(block, (row) => {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) if (isWanted[items[at]]) return true;
    return false;
  });
}

/** The same, less the items that no rule can have if its sides are among these. */
export async function forSides(problem: Problem, onLeft?: number[], onRight?: number[]): Promise<Problem> {
  const { baskets, context, itemCounts, minCount } = problem;
  let isKept = Array.from(itemCounts, () => !onLeft || !onRight);
  for (const item of [onLeft ?? [], onRight ?? []].flat()) isKept[item] = true;
  for (const side of [onLeft, onRight]) {
    if (!side) continue;
    const isOnSide = new Uint8Array(itemCounts.length);
    for (const item of side) isOnSide[item] = 1;
    const holding = baskets.map(basketsWithAny, await context.broadcast(isOnSide));
    const tally = await tallyOf(holding, itemCounts.length, 'count items beside a side');
    isKept = isKept.map((kept, item) => kept && tally[item] >= minCount);
  }
  return amongItems(problem, (item) => isKept[item]);
}

export function addItems(families: Families, items: number[]): Families {
  const builder = new RowsBuilder();
  for (let row = 0; row < rowCount(families); row++) {
    builder.pushRange(items, 0, items.length);
    builder.copyRow(families, row);
  }
  return { ...families, ...builder.take() };
}

/** The itemset of just the required items, if it belongs in the result. `rest` is the problem on their baskets. */
export function requiredAlone(items: number[], { rows, itemCounts, minCount, target }: Problem): Itemsets[] {
  const supersetFrom = { all: Number.POSITIVE_INFINITY, closed: rows, maximal: minCount }[target];
  if (rows < minCount || itemCounts.some((count) => count >= supersetFrom)) return [];
  return [{ offsets: Uint32Array.of(0, items.length), items: Uint32Array.from(items), counts: Uint32Array.of(rows) }];
}

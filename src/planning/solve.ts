import type { Ancestors } from '../input/baskets/side-files/hierarchy.js';
import { condense, indexRows } from '../mining/itemset-index.js';
import { areRelated, type ItemGroups, withoutRelated } from '../mining/related-items.js';
import { concatItemsets } from '../model/results/itemsets.js';
import { RowsBuilder } from '../model/rows.js';
import { DriverItemsets } from './driver-itemsets.js';
import type { Algorithm, Found, Problem } from './problem.js';
import { addItems, amongCompanions, amongItems, onBasketsWith, requiredAlone } from './restrict.js';

// Runs an algorithm, and adds what all algorithms share: closed and maximal itemsets, and required items.

/**
 * `required` holds the ranks of the items that every itemset must have, with -1 for one that is not frequent.
 * `withSubsets` adds all subsets of those itemsets, whose counts rules need, and maybe some other itemsets.
 */
export async function solve(
  algorithm: Algorithm,
  problem: Problem,
  required: number[],
  withSubsets: boolean,
): Promise<Found> {
  const { context, itemCounts, maxSize } = problem;
  const none = (plan: string): Found => ({
    itemsets: context.parallelize([], 1),
    plan,
    partitions: problem.baskets.partitions,
  });
  if (itemCounts.length === 0) return none('none, since no item is frequent');
  if (required.includes(-1) || required.length > maxSize)
    return none('none, since no itemset can hold the required items');
  if (required.length === 0) return solveForTarget(algorithm, problem);
  if (withSubsets) return solveForTarget(algorithm, await amongCompanions(problem, required));

  const rest = { ...(await onBasketsWith(problem, required)), maxSize: Math.max(1, maxSize - required.length) };
  const found = await solveForTarget(algorithm, rest);
  return {
    ...found,
    itemsets: found.itemsets.map(addItems, required).union(context.parallelize(requiredAlone(required, rest), 1)),
  };
}

async function solveForTarget(algorithm: Algorithm, problem: Problem): Promise<Found> {
  const { context, target, limit } = problem;
  if (target === 'all') return algorithm.mine(problem);
  // Whether an itemset is closed or maximal depends on its supersets with one more item.
  const maxSize = problem.maxSize + 1;
  const found = await algorithm.mine({ ...problem, maxSize });
  if (found.condensed) return found;
  const all = await new DriverItemsets(context, limit).addAll(found.itemsets, maxSize);
  const kept = new DriverItemsets(context, limit);
  kept.add(condense(indexRows(concatItemsets(all.blocks)), target));
  return { ...found, itemsets: kept.toDataset() };
}

// Mining under a hierarchy, where no itemset holds a member with its own group.

/** How many itemsets an algorithm may find for each one that has no member with its group. */
const FOUND_PER_KEPT = 25;
/** The itemsets of 27 members and their groups, whose family takes many minutes to split. */
const MOST_SPLIT = 3 ** 27;

/** Among the frequent items, by rank. Nothing if none of those are related. */
export function groupsAmong(items: string[], ancestors: Ancestors | undefined): ItemGroups | undefined {
  if (!ancestors?.size) return undefined;
  const ranks = new Map(items.map((item, rank) => [item, rank]));
  const builder = new RowsBuilder();
  for (const item of items) {
    for (const group of ancestors.get(item) ?? [])
      if (group !== item && ranks.has(group)) builder.push(ranks.get(group) as number);
    builder.endRow();
  }
  return builder.length > 0 ? builder.take() : undefined;
}

/**
 * As `solve`. What is closed or maximal is judged among the itemsets that are left. If the caller `skipsShort` ones as
 * they pass, their number says nothing of the result's.
 */
export async function solveUnrelated(
  groups: ItemGroups,
  algorithm: Algorithm,
  problem: Problem,
  required: number[],
  withSubsets: boolean,
  skipsShort: boolean,
): Promise<Found> {
  const shared = await problem.context.broadcast(groups);
  const mine = async (part: Problem): Promise<Found> => {
    const found = await algorithm.mine({ ...part, target: 'all', limit: FOUND_PER_KEPT * part.limit });
    const itemsets = found.itemsets.mapPartitions(
      withoutRelated,
      shared,
      part.maxSize,
      skipsShort ? Math.max(MOST_SPLIT, part.limit) : part.limit,
    );
    return { ...found, condensed: false, itemsets };
  };
  const isExcluded = (item: number): boolean => required.some((other) => other >= 0 && areRelated(groups, item, other));
  const possible = required.map((item) => (item < 0 || isExcluded(item) ? -1 : item));
  return solve({ mine }, await amongItems(problem, (item) => !isExcluded(item)), possible, withSubsets);
}

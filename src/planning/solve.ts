// Runs an algorithm, and adds what all algorithms share: closed and maximal itemsets, and required items.
import { condense } from '../mining/condense.js';
import { indexRows } from '../mining/itemset-index.js';
import { concatItemsets } from '../model/results/itemsets.js';
import { DriverItemsets } from './driver-itemsets.js';
import type { Algorithm, Found, Problem } from './problem.js';
import { addItems, amongCompanions, onBasketsWith, requiredAlone } from './restrict.js';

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

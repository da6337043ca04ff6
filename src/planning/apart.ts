// Mining under a hierarchy, where no itemset holds a member with its own group.
import type { Ancestors } from '../input/baskets/hierarchy.js';
import { areKin, type Kin, withoutKin } from '../mining/kin.js';
import { RowsBuilder } from '../model/rows.js';
import type { Algorithm, Found, Problem } from './problem.js';
import { amongItems } from './restrict.js';
import { solve } from './solve.js';

/** How many itemsets an algorithm may find for each one that has no kin in it. */
const FOUND_PER_KEPT = 25;

/** Among the frequent items, by rank. Nothing if none of those are related. */
export function kinAmong(items: string[], ancestors: Ancestors | undefined): Kin | undefined {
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

/** As `solve`. What is closed or maximal is judged among the itemsets that are left. */
export async function solveApart(
  kin: Kin,
  algorithm: Algorithm,
  problem: Problem,
  required: number[],
  withSubsets: boolean,
): Promise<Found> {
  const shared = await problem.context.broadcast(kin);
  const mine = async (part: Problem): Promise<Found> => {
    const found = await algorithm.mine({ ...part, target: 'all', limit: FOUND_PER_KEPT * part.limit });
    return { ...found, condensed: false, itemsets: found.itemsets.mapPartitions(withoutKin, shared) };
  };
  const isExcluded = (item: number): boolean => required.some((other) => other >= 0 && areKin(kin, item, other));
  const possible = required.map((item) => (item < 0 || isExcluded(item) ? -1 : item));
  return solve({ mine }, await amongItems(problem, (item) => !isExcluded(item)), possible, withSubsets);
}

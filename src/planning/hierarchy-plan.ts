// Mining under a hierarchy, where no itemset holds a member with its own group.
import type { Ancestors } from '../input/baskets/side-files/hierarchy.js';
import { areRelated, type ItemGroups, withoutRelated } from '../mining/related-items.js';
import { RowsBuilder } from '../model/rows.js';
import type { Algorithm, Found, Problem } from './problem.js';
import { amongItems } from './restrict.js';
import { solve } from './solve.js';

/** How many itemsets an algorithm may find for each one that has no member with its group. */
const FOUND_PER_KEPT = 25;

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

/** As `solve`. What is closed or maximal is judged among the itemsets that are left. */
export async function solveUnrelated(
  groups: ItemGroups,
  algorithm: Algorithm,
  problem: Problem,
  required: number[],
  withSubsets: boolean,
): Promise<Found> {
  const shared = await problem.context.broadcast(groups);
  const mine = async (part: Problem): Promise<Found> => {
    const found = await algorithm.mine({ ...part, target: 'all', limit: FOUND_PER_KEPT * part.limit });
    return { ...found, condensed: false, itemsets: found.itemsets.mapPartitions(withoutRelated, shared) };
  };
  const isExcluded = (item: number): boolean => required.some((other) => other >= 0 && areRelated(groups, item, other));
  const possible = required.map((item) => (item < 0 || isExcluded(item) ? -1 : item));
  return solve({ mine }, await amongItems(problem, (item) => !isExcluded(item)), possible, withSubsets);
}

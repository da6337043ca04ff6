// Association rules: the frequent itemsets are broadcast with their counts, and tasks take turns at them.
import { currentTask } from '../src/engine/current-task.js';
import { compareKeys } from '../src/engine/keys.js';
import { approximately } from '../src/mining/fraction.js';
import type { RowIndex } from '../src/mining/itemset-index.js';
import type { Itemsets, SizeRange } from '../src/mining/itemsets.js';
import { type Measure, measuresOf } from '../src/mining/measures.js';
import { type Items, rowAt, rowCount } from '../src/mining/rows.js';
import { type CountedRule, itemsOfMask, type RuleFilter, rulesOf } from '../src/mining/rules.js';
import type { Target } from '../src/mining/search.js';
import { tooManyResults } from './problem.js';

/** A rule as its own sort key: -measure, -count, size, the antecedent's items and the consequent's, and their counts. */
export type RuleKey = [number, number, number, number[], number[], number, number];

export interface RuleQuery {
  filter: RuleFilter;
  sizes: SizeRange;
  /** Which itemsets give rules. */
  target: Target;
  sortBy: Measure;
  limit: number;
}

export interface RuleSearch extends RuleQuery {
  index: RowIndex<Itemsets>;
  /** The itemsets of the target, if those are not all. */
  chosen: Itemsets | undefined;
  tasks: number;
}

/** A task's share of the itemsets, with their counts. */
function* itemsetsOf(task: number, { index, chosen, tasks, sizes }: RuleSearch): Generator<[Items, number]> {
  const itemsets = chosen ?? index.rows;
  for (let row = task; row < rowCount(itemsets); row += tasks) {
    const itemset = rowAt(itemsets, row);
    currentTask().checkDeadline();
    if (itemset.length >= Math.max(2, sizes.minSize) && itemset.length <= sizes.maxSize)
      yield [itemset, itemsets.counts[row]];
  }
}

/** The first part of a key. For `support`, the count that comes next says it all. */
function rankOf(both: number, { left, right }: CountedRule, { sortBy, filter }: RuleQuery): number {
  return sortBy === 'support' ? 0 : -measuresOf(both, left, right, filter.baskets)[sortBy];
}

function keyOf(rank: number, itemset: Items, both: number, { consequent, left, right }: CountedRule): RuleKey {
  return [
    rank,
    -both,
    itemset.length,
    itemsOfMask(itemset, ~consequent),
    itemsOfMask(itemset, consequent),
    left,
    right,
  ];
}

export function* allRules(task: number, search: RuleSearch): Generator<RuleKey> {
  const { index, filter, limit } = search;
  const confidence = approximately(filter.confidence);
  let total = 0;
  for (const [itemset, both] of itemsetsOf(task, search)) {
    for (const rule of rulesOf(itemset, both, index, filter, confidence)) {
      if (++total > limit) throw tooManyResults(limit);
      yield keyOf(rankOf(both, rule, search), itemset, both, rule);
    }
  }
}

export const firstOf = (keys: RuleKey[], wanted: number): RuleKey[] => keys.sort(compareKeys).slice(0, wanted);

/**
 * A task's first `wanted` rules, without holding the others. It also gives its number of rules by size, which is
 * complete only with `countsAll`: otherwise it skips the itemsets that are too rare to give one of the first.
 */
export function firstRules(
  task: number,
  search: RuleSearch,
  wanted: number,
  countsAll: boolean,
): [number[], RuleKey[]] {
  const { index, filter, limit } = search;
  const confidence = approximately(filter.confidence);
  const bySize: number[] = [];
  let total = 0;
  let kept: RuleKey[] = [];
  let last: RuleKey | undefined;
  const comesAfterLast = (rank: number, both: number, size: number): boolean =>
    wanted === 0 || (last !== undefined && (rank - last[0] || -both - last[1] || size - last[2]) > 0);
  for (const [itemset, both] of itemsetsOf(task, search)) {
    if (!countsAll && search.sortBy === 'support' && comesAfterLast(0, both, itemset.length)) continue;
    const rules = rulesOf(itemset, both, index, filter, confidence);
    bySize[itemset.length - 1] = (bySize[itemset.length - 1] ?? 0) + rules.length;
    total += rules.length;
    if (countsAll && total > limit) throw tooManyResults(limit);
    for (const rule of rules) {
      const rank = rankOf(both, rule, search);
      if (comesAfterLast(rank, both, itemset.length) || kept.push(keyOf(rank, itemset, both, rule)) < 2 * wanted)
        continue;
      kept = firstOf(kept, wanted);
      last = kept.at(-1);
    }
  }
  return [Array.from(bySize, (count) => count ?? 0), firstOf(kept, wanted)];
}

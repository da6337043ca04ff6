// Association rules: the frequent itemsets are broadcast with their counts, and tasks take turns at them.

import { type Context, currentTask } from '../src/engine/index.js';
import { condense } from '../src/mining/condense.js';
import { indexRows, type RowIndex } from '../src/mining/itemset-index.js';
import { type CountedRule, itemsOfMask, type RuleFilter, rulesOf } from '../src/mining/rules.js';
import { indexes } from '../src/model/arrays.js';
import { FirstRows } from '../src/model/first-rows.js';
import { approximately } from '../src/model/fraction.js';
import { addSizes, type Itemsets, type SizeRange, type Target } from '../src/model/itemsets.js';
import { compareKeys } from '../src/model/keys.js';
import { type Measure, measuresOf } from '../src/model/measures.js';
import { tooManyResults, withinLimit } from '../src/model/result-limits.js';
import { type Items, rowAt, rowCount } from '../src/model/rows.js';
import type { FoundRules, PickedRules, RuleKey } from '../src/output/rule-results.js';

export interface RuleQuery {
  filter: RuleFilter;
  sizes: SizeRange;
  /** Which itemsets give rules. */
  target: Target;
  sortBy: Measure;
  limit: number;
}

interface RuleSearch extends RuleQuery {
  index: RowIndex<Itemsets>;
  /** The itemsets of the target, if those are not all. */
  chosen: Itemsets | undefined;
  tasks: number;
}

const ITEMSETS_PER_TASK = 5000;

/** `itemsets` holds every subset of each of its rows. */
export async function findRules(context: Context, itemsets: Itemsets, query: RuleQuery): Promise<FoundRules> {
  const index = indexRows(itemsets);
  const chosen = query.target === 'all' ? undefined : condense(index, query.target);
  const tasks = Math.max(1, Math.min(4 * context.workers, Math.ceil(rowCount(itemsets) / ITEMSETS_PER_TASK)));
  const search = await context.broadcast({ ...query, index, chosen, tasks });
  const turns = context.parallelize(indexes(tasks), tasks);
  return {
    all: turns.flatMap(allRules, search).named('generate rules'),
    async pick(wanted, countsAll) {
      const bySize: number[] = [];
      const first = FirstRows.by<RuleKey>(compareKeys, wanted);
      for await (const picked of turns.map(firstRules, search, wanted, countsAll).named('generate rules')) {
        addSizes(bySize, picked.bySize);
        for (const key of picked.keys) first.add(key);
      }
      return { keys: first.sorted(), bySize: countsAll ? withinLimit(bySize, query.limit) : bySize };
    },
  };
}

/** A task's share of the itemsets, with their counts. */
function* itemsetsOf(task: number, { index, chosen, tasks, sizes }: RuleSearch): Generator<[Items, number]> {
  const itemsets = chosen ?? index.rows;
  for (let row = task; row < rowCount(itemsets); row += tasks) {
    const itemset = rowAt(itemsets, row);
    currentTask().throwIfStopped();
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

/**
 * A task's first `wanted` rules, without holding the others. It also gives its number of rules by size, which is
 * complete only with `countsAll`: otherwise it skips the itemsets that are too rare to give one of the first.
 */
export function firstRules(task: number, search: RuleSearch, wanted: number, countsAll: boolean): PickedRules {
  const { index, filter, limit } = search;
  const confidence = approximately(filter.confidence);
  const bySize: number[] = [];
  let total = 0;
  const first = FirstRows.by<RuleKey>(compareKeys, wanted);
  const comesAfterLast = (rank: number, both: number, size: number): boolean => {
    const { last } = first;
    return wanted === 0 || (last !== undefined && (rank - last[0] || -both - last[1] || size - last[2]) > 0);
  };
  for (const [itemset, both] of itemsetsOf(task, search)) {
    if (!countsAll && search.sortBy === 'support' && comesAfterLast(0, both, itemset.length)) continue;
    const rules = rulesOf(itemset, both, index, filter, confidence);
    bySize[itemset.length - 1] = (bySize[itemset.length - 1] ?? 0) + rules.length;
    total += rules.length;
    if (countsAll && total > limit) throw tooManyResults(limit);
    for (const rule of rules) {
      const rank = rankOf(both, rule, search);
      if (!comesAfterLast(rank, both, itemset.length)) first.add(keyOf(rank, itemset, both, rule));
    }
  }
  return { keys: first.sorted(), bySize: Array.from(bySize, (count) => count ?? 0) };
}

// Finds the rows of every group of an input that is open. Without groups, all its baskets are one.

import { type RowQuery, rowsOfGroups } from '../../../jobs/analyses/group-rows.js';
import { regrouped, withTotals } from '../../../jobs/analyses/group-totals.js';
import { type GroupSearch, mineSmallGroups, ofGroup, spellOutGroups } from '../../../jobs/analyses/groups.js';
import type { Counters, Dataset } from '../../engine/index.js';
import { basketsAmong, blocksWithRanks } from '../../input/baskets/count-items.js';
import { listOfKeys } from '../../input/baskets/item-keys.js';
import { listOf } from '../../input/options.js';
import { indexes } from '../../model/arrays.js';
import type { RuleOptions } from '../../model/options/types.generated.js';
import type { GroupItemsets } from '../../model/results/groups.js';
import { binomials, type SizeRange } from '../../model/results/itemsets.js';
import type { Rows } from '../../model/rows.js';
import { plural } from '../../model/text.js';
import type { GroupKeying } from '../../output/group-keys.js';
import type { Found, Problem } from '../../planning/problem.js';
import { withBaskets } from '../../planning/restrict.js';
import { groupsAmong } from '../../planning/solve.js';
import { basketsOfGroup, type Tagged } from '../../wasm/groups/tagged.js';
import { nameOrder } from '../../wasm/write/sort-keys.js';
import type { FrequentItems, Mined, Miner } from '../itemsets/miner.js';
import { mostItemsetsFor, queryOf } from '../rules/rule-finder.js';
import { requiredItems } from '../rules/rule-options.js';
import type { GroupRequest } from './group-options.js';

export interface Group {
  /** That of its tag. */
  key: string;
  group: string;
  baskets: number;
}

export interface GroupRows {
  /** Stands for the searches of all groups. */
  mined: Mined;
  /** Sorted, as the rows number them. */
  names: string[];
  rowsUnder(changes: Partial<Pick<RowQuery, 'prunes' | 'highestP'>>): Promise<Dataset<Rows>>;
  /** What the groups' own tests of their rules add up to. */
  tested: Counters;
}

/** Among the commonest `top`, no itemset is larger, since its subsets come before it. */
function largestOfTop(top: number, { minSize, maxSize }: SizeRange, required: number): number {
  const ahead = (size: number): number =>
    binomials(size - required, size - required - 1).reduce(
      (sum, ways, more) => sum + (required + more >= minSize ? ways : 0),
      0,
    );
  let size = Math.max(minSize, required + 1);
  while (size < maxSize && ahead(size + 1) < top) size++;
  return Math.min(size, maxSize);
}

function searchFor(miner: Miner<RuleOptions>, { mining, ofRules, style }: GroupRequest, items: FrequentItems) {
  const { options, target, sizes, top, limit } = mining;
  const required = [...new Set(requiredItems(options).map((item) => miner.rankOf(item, items)))];
  const related = groupsAmong(items.vocabulary.items, miner.input.ancestors);
  const isCondensed = target !== 'all';
  const withSubsets = Boolean(ofRules || options.pruneRedundant || (related && isCondensed));
  const isOfCommonest = top !== undefined && style.sortBy === 'support' && !isCondensed && !style.areCompared;
  const wanted = isOfCommonest ? { ...sizes, maxSize: largestOfTop(top, sizes, required.length) } : sizes;
  const all = { minSize: 1, maxSize: (ofRules ?? sizes).maxSize + Number(isCondensed) };
  const chosen = withSubsets
    ? { sizes: all, target: 'all' as const, limit: mostItemsetsFor(miner) }
    : { sizes: wanted, target, limit: top === undefined && !style.areCompared ? limit : mostItemsetsFor(miner) };
  return { ...chosen, required, related, withSubsets };
}

/** `tagged` has the baskets of all groups, if there are groups. */
async function itemsetsOf(miner: Miner<RuleOptions>, goal: GroupSearch, tagged: Dataset<Tagged> | undefined) {
  const { options } = miner.request;
  const { places, minCounts, sizes, target, withSubsets, limit } = goal;
  // An algorithm that is asked for by name mines every group.
  const { itemsets, large } =
    tagged && (options.algorithm ?? 'auto') === 'auto' && places.length > 0
      ? await mineSmallGroups(tagged, goal)
      : { itemsets: undefined, large: indexes(places.length > 0 ? minCounts.length : 0) };
  const apart: { itemsets: Dataset<GroupItemsets>; found: Found }[] = [];
  for (const group of large) {
    const narrow = (all: Problem): Promise<Problem> =>
      withBaskets(all, (tagged as Dataset<Tagged>).map(basketsOfGroup, places.length + group, all.itemCounts.length));
    const { found } = await miner.mine({
      ...{ minCount: minCounts[group], maxSize: sizes.maxSize, target, limit: miner.toFind(limit), withSubsets },
      containing: requiredItems(options),
      narrow: tagged && narrow,
    });
    const families = found.itemsets.map(ofGroup, group, await miner.context.broadcast(places));
    apart.push({ found, itemsets: families.mapPartitions(spellOutGroups, sizes, limit) });
  }
  return { together: itemsets, apart };
}

function planOf(groups: number, apart: Found[]): string {
  const plans = [...new Set(apart.map(({ plan }) => plan))].join(' and ');
  const small = groups > apart.length && `searches within one task (${plural(groups - apart.length, 'group')})`;
  return [small, plans && `${plans} (${plural(apart.length, 'group')})`].filter(Boolean).join('; ') || 'none';
}

export async function findGroupRows(
  miner: Miner<RuleOptions>,
  request: GroupRequest,
  groups: Group[] | undefined,
  keying: GroupKeying,
  minCounts: Uint32Array,
): Promise<GroupRows> {
  const { context } = miner;
  const { mining, ofRules } = request;
  const minCount = minCounts.reduce((least, count) => Math.min(least, count), minCounts[0] ?? 1);
  const items = await miner.itemsFrom(minCount);
  const { sorted: names, ranks: places, order } = nameOrder(items.names);
  const keys = [...items.vocabulary.keys, ...(groups ?? []).map(({ key }) => key)];
  const { scanned } = miner.scan;
  const list = await context.broadcast(listOfKeys(keys));
  const tagged = groups && scanned.mapPartitions(blocksWithRanks, list, false);
  const goal = { ...searchFor(miner, request, items), places, minCounts };
  const { together, apart } = await itemsetsOf(miner, goal, tagged);

  const top = groups && !keying.areCompared ? mining.top : undefined;
  const needsWhole = goal.withSubsets || top !== undefined;
  const hasTotals = keying.areCompared || keying.hasValues;
  const parts = apart.map(({ itemsets }) => (needsWhole && !hasTotals ? itemsets.coalesce(1) : itemsets));
  let itemsets = context.union([together ?? context.parallelize([], 1), ...parts]);
  if (hasTotals) {
    const passes = {
      baskets: keying.areCompared ? await basketsAmong(context, miner.scan, items.vocabulary.keys) : undefined,
      valued: keying.hasValues ? scanned.mapPartitions(blocksWithRanks, list, true) : undefined,
    };
    const ranking = { ranks: Int32Array.from(order), itemCounts: items.vocabulary.counts, tags: groups?.length ?? 0 };
    itemsets = await withTotals(itemsets, passes, ranking);
    if (needsWhole) itemsets = await regrouped(itemsets, minCounts.length);
  }

  const searches = apart.map(({ found }) => found);
  const plan = !groups && searches[0] ? searches[0].plan : planOf(minCounts.length, searches);
  const { partitions } = scanned;
  const found = { ...(groups ? { partitions } : { ...searches[0], partitions }), itemsets, plan };
  const mined = { ...items, minCount, found };
  const rules = ofRules && queryOf(miner, { mined, baskets: miner.baskets, names, ranks: places }, ofRules);
  const { sizes, target, options } = mining;
  const required = listOf(options.containing).map((item) => places[miner.rankOf(item, items)] ?? -1);
  const fixed = { keying, baskets: miner.baskets, withSubsets: goal.withSubsets, sizes, target, required, top };
  const tested = context.counters();
  const rowsUnder: GroupRows['rowsUnder'] = async ({ prunes = options.pruneRedundant ?? false, highestP }) => {
    const own = rules && { ...rules, filter: { ...rules.filter, pruneRedundant: prunes } };
    const query = await context.broadcast({ ...fixed, rules: own, prunes, highestP });
    return itemsets.mapPartitions(rowsOfGroups, query, tested);
  };
  return { mined, names, rowsUnder, tested };
}

// Mines many groups of baskets at once. The baskets are shuffled so that a task has some whole groups, which it searches
// one after another. A group that is too large for that is left to the caller, who has an algorithm mine it.

import { currentTask, type Dataset } from '../../src/engine/index.js';
import { LOCAL_MINERS } from '../../src/mining/local-miners.js';
import { type ItemGroups, withoutRelated } from '../../src/mining/related-items.js';
import { sumOf } from '../../src/model/arrays.js';
import { pickRows } from '../../src/model/ragged.js';
import type { GroupItemsets } from '../../src/model/results/groups.js';
import type { Families, SizeRange, Target } from '../../src/model/results/itemsets.js';
import { withinLimit } from '../../src/model/results/result-limits.js';
import { filterRows, type Rows, rowAt, rowCount } from '../../src/model/rows.js';
import { counted } from '../../src/output/row-counts.js';
import { forVectorsOf } from '../../src/planning/driver-itemsets.js';
import { groupBuckets, planGroups } from '../../src/planning/group-plan.js';
import {
  addTallies,
  commonBuckets,
  frequentIn,
  type Tagged,
  tallyGroups,
  withoutRare,
} from '../../src/wasm/groups/tagged.js';
import { expand } from '../../src/wasm/mine/expand.js';
import { routeRows } from '../../src/wasm/mine/parcels.js';
import { recode } from '../../src/wasm/mine/recode.js';
import { search } from '../../src/wasm/mine/search/search.js';
import { countBySize } from '../../src/wasm/mine/tally.js';

export interface GroupSearch {
  /** By rank, the place of each item's name. */
  places: Uint32Array;
  /** By group. */
  minCounts: Uint32Array;
  sizes: SizeRange;
  target: Target;
  /** Ranks. Itemsets that lack one of them may be left out, but `withSubsets` not the subsets of those that have all. */
  required: number[];
  withSubsets: boolean;
  /** Of a hierarchy. */
  related: ItemGroups | undefined;
  /** The most itemsets that are worth finding. */
  limit: number;
}

/** Some families of a group, and the place of the name of each of their items. */
type GroupFamilies = [families: Families, group: number, places: Uint32Array];

/** At such a threshold, whatever two baskets share by chance is frequent. */
export const TINY_COUNT = 2;

export async function mineSmallGroups(
  tagged: Dataset<Tagged>,
  goal: GroupSearch,
): Promise<{ itemsets: Dataset<GroupItemsets>; large: number[] }> {
  const { context } = tagged;
  const { places, minCounts } = goal;
  const size = groupBuckets(context, minCounts.length * (places.length + 1));
  const tally = await forVectorsOf(4 * size, tagged)
    .mapPartitions(tallyGroups, places.length, minCounts.length, size)
    .named('count items by group')
    .reduce(addTallies);
  const { tasks, taskOf, large } = planGroups(context, tally.sizes);
  if (tasks === 0) return { itemsets: context.parallelize([], 1), large };
  const common = await context.broadcast(commonBuckets(tally, places.length, minCounts));
  const found = tagged
    .mapPartitions(withoutRare, places.length, minCounts.length, common)
    .mapPartitions(routeByGroup, places.length, await context.broadcast(taskOf), tasks)
    .named('route baskets by group')
    .partitionBy(tasks, Number)
    .values()
    .mapPartitions(searchGroups, await context.broadcast(goal))
    .named('search the groups');
  // A few tiny groups may have billions of itemsets, which take no time to count as families.
  if (minCounts.some((count) => count <= TINY_COUNT)) {
    let total = 0;
    for await (const count of found.mapPartitions(countFound, goal.sizes, goal.limit))
      [total] = withinLimit([total + count], goal.limit);
  }
  return { itemsets: found.mapPartitions(spellOutGroups, goal.sizes, goal.limit), large };
}

export function routeByGroup(blocks: Iterable<Rows>, itemCount: number, taskOf: Int32Array, tasks: number) {
  return routeRows(blocks, tasks, currentTask().memory, ({ offsets, items }, parcels) => {
    for (let row = 1; row < offsets.length; row++) {
      const task = taskOf[items[offsets[row] - 1] - itemCount];
      if (task >= 0) parcels.send(task, offsets[row - 1], offsets[row]);
    }
  });
}

/** The itemsets of each group come together. */
export function* searchGroups(blocks: Iterable<Rows>, goal: GroupSearch): Generator<GroupFamilies> {
  const { places, minCounts, sizes, target, required, withSubsets, related, limit } = goal;
  const { memory } = currentTask();
  const groups = new Map<number, Rows[]>();
  const apart = routeRows(blocks, minCounts.length, memory, ({ offsets, items }, parcels) => {
    for (let row = 1; row < offsets.length; row++)
      parcels.send(items[offsets[row] - 1] - places.length, offsets[row - 1], offsets[row] - 1);
  });
  for (const [group, baskets] of apart) groups.set(group, [...(groups.get(group) ?? []), baskets]);

  const newIds = new Int32Array(places.length).fill(-1);
  const withRequired = (block: Rows): Rows =>
    filterRows(block, (row) => required.every((item) => rowAt(block, row).includes(item)));
  for (const [group, all] of groups) {
    groups.delete(group);
    currentTask().throwIfStopped();
    const holding = required.length > 0 ? all.map(withRequired) : all;
    const frequent = frequentIn(holding, places.length, minCounts[group]);
    if (frequent.length === 0) continue;
    for (const [id, item] of frequent.entries()) newIds[item] = id;
    const baskets = (withSubsets ? all : holding).map((block) => recode(block, newIds, frequent.length));
    const ownRelated = related && recode(pickRows(related, frequent), newIds, frequent.length);
    for (const item of frequent) newIds[item] = -1;
    // Whether an itemset is closed or maximal depends on its supersets with one more item.
    const maxSize = sizes.maxSize + Number(target !== 'all');
    const own = { itemCount: frequent.length, minCount: minCounts[group], maxSize, memory: memory / 2 };
    const found =
      target === 'all' ? LOCAL_MINERS.auto(baskets, own) : search(baskets, { ...own, target, onlyBitsets: false });
    const ownPlaces = Uint32Array.from(frequent, (item) => places[item]);
    for (const families of ownRelated ? withoutRelated(found, ownRelated, maxSize, limit) : found)
      if (rowCount(families) > 0) yield [families, group, ownPlaces];
  }
}

export const ofGroup = (families: Families, group: number, places: Uint32Array): GroupFamilies => [
  families,
  group,
  places,
];

const countOf = ([families]: GroupFamilies, bySize: number[], sizes: SizeRange): number =>
  countBySize(families, sizes, bySize);

export function countFound(found: Iterable<GroupFamilies>, sizes: SizeRange, limit: number): number[] {
  const bySize: number[] = [];
  for (const _ of counted(found, (each, sums) => countOf(each, sums, sizes), limit, bySize))
    currentTask().throwIfStopped();
  return [sumOf(bySize)];
}

export function* spellOutGroups(
  found: Iterable<GroupFamilies>,
  sizes: SizeRange,
  limit: number,
): Generator<GroupItemsets> {
  for (const [families, group, places] of counted(found, (each, sums) => countOf(each, sums, sizes), limit, [])) {
    currentTask().throwIfStopped();
    for (const itemsets of expand([families], sizes, places)) yield { ...itemsets, group };
  }
}

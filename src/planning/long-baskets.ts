// Refuses at once a result that the longest baskets alone make too large. What is frequent among them is frequent, and
// a search that writes as it goes would come to them only after gigabytes.

import { areRelated, type ItemGroups } from '../mining/related-items.js';
import { FirstRows } from '../model/results/first-rows.js';
import { itemsetsOfFamily, type SizeRange } from '../model/results/itemsets.js';
import { tooManyResults } from '../model/results/result-limits.js';
import { filterRows, type Rows, RowsBuilder, rowAt, rowCount } from '../model/rows.js';
import { trimBaskets } from '../wasm/mine/recode.js';
import { search } from '../wasm/mine/search/search.js';
import { countBySize } from '../wasm/mine/tally.js';
import { isSampledWhole } from './forecast.js';
import type { Problem } from './problem.js';
import { basketsWith } from './restrict.js';
import { gatherBaskets } from './search-plan.js';

const LONGEST = 64;
/** A search of so many families takes a few milliseconds. */
const MOST_FAMILIES = 50_000;

export function longestBaskets(blocks: Iterable<Rows>): Rows[] {
  const longest = FirstRows.by<Rows['items']>((a, b) => b.length - a.length, LONGEST);
  let lengthToBeat = 0;
  for (const block of blocks) {
    const { offsets } = block;
    for (let row = 0, rows = rowCount(block); row < rows; row++) {
      if (offsets[row + 1] - offsets[row] <= lengthToBeat) continue;
      longest.add(rowAt(block, row).slice());
      lengthToBeat = longest.last?.length ?? 0;
    }
  }
  const builder = new RowsBuilder();
  for (const items of longest.sorted()) {
    builder.pushRange(items, 0, items.length);
    builder.endRow();
  }
  return [builder.take()];
}

/** What an itemset must hold, by rank, and may not hold together. */
export interface Constraints {
  required: number[];
  groups: ItemGroups | undefined;
}

/** The longest baskets that hold the required items, less those and their relatives. No two other items are related. */
async function longestWith(problem: Problem, { required, groups }: Constraints): Promise<Rows> {
  const { baskets, itemCounts } = problem;
  const holding = required.length > 0 ? baskets.map(basketsWith, required, itemCounts.length) : baskets;
  const some =
    isSampledWhole(problem) && required.length === 0
      ? gatherBaskets(baskets)
      : holding.mapPartitions(longestBaskets).named('find the longest baskets').collect();
  const [longest] = longestBaskets(await some);
  if (!groups) return longest;
  const live = Int32Array.from(itemCounts, (_, item) => (isRelatedToAny(groups, item, required) ? -1 : item));
  for (const group of groups.items) live[group] = -1;
  return trimBaskets(longest, live, 0);
}

const isRelatedToAny = (groups: ItemGroups, item: number, others: number[]): boolean =>
  others.some((other) => areRelated(groups, item, other));

export async function refuseIfCertainlyMore(
  problem: Problem,
  constraints: Constraints,
  sizes: SizeRange,
  limit: number,
): Promise<void> {
  const { required, groups } = constraints;
  const { itemCounts, minCount } = problem;
  const maxSize = problem.maxSize - required.length;
  // At a higher count so few baskets have little in common, and short itemsets do not add up.
  if (minCount > LONGEST / 2 || maxSize < 4 || itemsetsOfFamily(0, itemCounts.length, sizes) <= limit) return;
  if (required.some((item) => item < 0 || (groups && isRelatedToAny(groups, item, required)))) return;
  const longest = await longestWith(problem, constraints);
  const goal = { itemCount: itemCounts.length, minCount, maxSize, target: 'all', onlyBitsets: false } as const;
  const otherSizes = { minSize: Math.max(1, sizes.minSize - required.length), maxSize };
  // Among fewer baskets the search is over sooner.
  for (let taken = minCount + 1; taken < 4 * LONGEST; taken *= 4) {
    let [itemsets, rows] = [0, 0];
    for (const families of search([filterRows(longest, (row) => row < taken)], goal)) {
      itemsets += countBySize(families, otherSizes, []);
      rows += rowCount(families);
      if (itemsets > limit) throw tooManyResults(limit);
      if (rows > MOST_FAMILIES) return;
    }
  }
}

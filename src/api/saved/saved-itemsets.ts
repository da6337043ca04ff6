// Reads saved itemsets for rules, and refuses those from which the right rules do not follow.

import type { Context } from '../../engine/index.js';
import { findRow, findWithout, indexRows } from '../../mining/itemset-index.js';
import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import { ALL_SIZES, concatItemsets, type Itemsets, keepFrequent } from '../../model/results/itemsets.js';
import { RowsBuilder, rowAt } from '../../model/rows.js';
import { DriverItemsets } from '../../planning/driver-itemsets.js';
import { expand } from '../../wasm/mine/expand.js';
import { nameOrder } from '../../wasm/write/sort-keys.js';
import type { MiningRequest } from '../itemsets/mining-options.js';
import { damaged, isItemList, type SavedFile, savedRows } from './saved.js';

export type SavedItemsets = Awaited<ReturnType<typeof readItemsets>>;

const CURE = `Run rules on the baskets, or save the itemsets without ${option('closed')}, ${option('maximal')}, ${option('minSize')} and ${option('containing')}.`;

function checkScope({ file, header }: SavedFile, { target, sizes }: MiningRequest): void {
  if (!header) return;
  if (header.target !== 'all' || header.minSize > 1 || header.containing?.length > 0) {
    throw new UsageError(
      `${file.name} holds only some of the frequent itemsets, and rules need the counts of all their subsets. ${CURE}`,
    );
  }
  const largest = header.maxSize ?? Number.POSITIVE_INFINITY;
  if (target !== 'all' && (sizes.maxSize >= largest || header.top !== null)) {
    throw new UsageError(
      `${file.name} was cut short by ${option('maxSize')} or ${option('top')}, so it does not show which itemsets are ${target}. Run rules on the baskets.`,
    );
  }
}

export async function readItemsets(context: Context, saved: SavedFile, request: MiningRequest) {
  checkScope(saved, request);
  const { file, header } = saved;
  const ids = new Map<string, number>();
  const held = new DriverItemsets(context, Number.POSITIVE_INFINITY);
  const builder = new RowsBuilder();
  let baskets = header?.baskets;
  let lowest = Number.POSITIVE_INFINITY;
  let approximate = header?.approximate ?? false;
  for await (const [row, line] of savedRows(saved, context.signal)) {
    const { items, count, support } = row as { items: unknown; count: number; support: number };
    if (!isItemList(items) || new Set(items).size < items.length || !Number.isInteger(count) || count < 1)
      throw damaged(file, line, 'this is not an itemset with a count');
    // Supports are written unrounded, so they give the number of baskets back.
    baskets ??= Math.round(count / support);
    if (count / baskets !== support || count > baskets)
      throw damaged(file, line, `the support is not the count's share of ${baskets} baskets`);
    approximate ||= row.approximate === true;
    lowest = Math.min(lowest, count);
    for (const item of items) builder.push(ids.get(item) ?? ids.set(item, ids.size).size - 1);
    builder.endRow(count);
    if (builder.full) held.add(builder.takeWithCounts());
  }
  held.add(builder.takeWithCounts());

  const savedCount = header?.minCount ?? lowest;
  const minCount = request.threshold?.(baskets ?? 0) ?? savedCount;
  if (header && minCount < savedCount) {
    throw new UsageError(
      `${file.name} holds itemsets from a count of ${savedCount}, not ${minCount}. Raise the threshold, or run rules on the baskets.`,
    );
  }
  const { sorted: names, ranks } = nameOrder([...ids.keys()]);
  const all = concatItemsets([...expand(held.blocks, ALL_SIZES, ranks)]);
  checkSubsets(file.name, all, names);
  return {
    /** Items are numbered in the order of `names`, which is sorted. */
    itemsets: keepFrequent(all, all.counts, minCount),
    names,
    baskets: baskets ?? 0,
    /** The count from which the file has itemsets, and that from which they were taken. */
    savedCount,
    minCount,
    approximate,
  };
}

function checkSubsets(fileName: string, itemsets: Itemsets, names: string[]): void {
  const { offsets, items, counts } = itemsets;
  const index = indexRows(itemsets);
  const spell = (row: number): string => Array.from(rowAt(itemsets, row), (item) => names[item]).join(', ');
  for (let row = 0; row < counts.length; row++) {
    const [start, end] = [offsets[row], offsets[row + 1]];
    if (findRow(index, items, start, end) !== row)
      throw new UsageError(`${fileName} lists {${spell(row)}} twice. Save the result again.`);
    for (let omitted = start; omitted < end && end - start > 1; omitted++) {
      const subset = findWithout(index, items, start, end, omitted);
      if (subset >= 0 && counts[subset] >= counts[row]) continue;
      throw new UsageError(
        `${fileName} lacks the count of {${spell(row)}} without ${names[items[omitted]]}, which its rules need. ${CURE}`,
      );
    }
  }
}

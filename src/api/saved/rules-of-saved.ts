// The rules of itemsets that were saved. It refuses those from which the right rules do not follow.

import type { RuleQuery } from '../../../jobs/analyses/rules.js';
import type { Context } from '../../engine/index.js';
import { cleanItem } from '../../input/item-text.js';
import { findRow, findWithout, indexRows } from '../../mining/itemset-index.js';
import { indexes } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import type { RuleOptions } from '../../model/options/types.generated.js';
import { fitsPattern } from '../../model/patterns.js';
import { ALL_SIZES, concatItemsets, type Itemsets, keepFrequent } from '../../model/results/itemsets.js';
import type { Rule } from '../../model/results/results.js';
import { RowsBuilder, rowAt, rowCount } from '../../model/rows.js';
import { plural } from '../../model/text.js';
import { DriverItemsets } from '../../planning/driver-itemsets.js';
import { expand } from '../../wasm/mine/expand.js';
import { nameOrder } from '../../wasm/write/sort-keys.js';
import { ESTIMATES, notFrequent, TOP_ITEMS } from '../itemsets/miner.js';
import type { MiningRequest } from '../itemsets/mining-options.js';
import { rulesOfItemsets } from '../rules/rule-finder.js';
import type { ItemLookup, RuleRequest } from '../rules/rule-options.js';
import { doubtsAboutTest, requiredItems, unmatchedPatterns } from '../rules/rule-options.js';
import type { FoundResults } from '../run/deliver-results.js';
import { damaged, isItemList, type SavedFile, savedRows, scopeOf } from './saved.js';

const BASKET_OPTIONS =
  'tokenize oneHot ignore where names hierarchy exclude lowercase stopwords aliases limit dropEmpty algorithm'.split(
    ' ',
  ) as (keyof RuleOptions)[];

export async function rulesOfSaved(
  context: Context,
  saved: SavedFile,
  request: MiningRequest<RuleOptions>,
  asked: RuleRequest,
): Promise<FoundResults<Rule>> {
  const { options } = request;
  const unusable = BASKET_OPTIONS.find((name) => options[name] !== undefined && options[name] !== false);
  if (unusable) {
    throw new UsageError(
      `${option(unusable)} applies to baskets, and ${saved.file.name} holds saved itemsets. Drop it, or run rules on the baskets.`,
    );
  }
  const read = await readItemsets(context, saved, request);
  const { itemsets, names, baskets, minCount, approximate } = read;
  const { lowercase = false, sampled } = saved.header ?? {};
  const lookup: ItemLookup = {
    count: names.length,
    idOf: (item) => names.indexOf(cleanItem(item, lowercase)),
    idsLike: (pattern) => indexes(names.length).filter((id) => fitsPattern(cleanItem(pattern, lowercase), names[id])),
  };
  const query = asked.queryFor(baskets, lookup);
  const frequentItems = [...itemsets.counts.keys()]
    .filter((row) => itemsets.offsets[row + 1] - itemsets.offsets[row] === 1)
    .map((row) => ({ item: names[itemsets.items[itemsets.offsets[row]]], count: itemsets.counts[row] }))
    .sort((a, b) => b.count - a.count);
  const isRare = (text: string): boolean => !frequentItems.some(({ item }) => item === cleanItem(text, lowercase));
  const warnings = [...gapsIn(saved, read, query), ...new Set(requiredItems(options).filter(isRare).map(notFrequent))];
  warnings.push(...unmatchedPatterns(options, lookup.idsLike), ...doubtsAboutTest(options));

  const blocks = context.parallelize(expand([itemsets], ALL_SIZES));
  const { results: all, tested } = await rulesOfItemsets(blocks, names, query, asked, approximate);
  const top = request.top === undefined ? undefined : await all.top(request.top);
  if (top && top.rows < (request.top as number) && !request.threshold && minCount > 1) {
    const cure = 'For rarer ones, run rules on the baskets.';
    warnings.push(
      `${saved.file.name} has itemsets from a count of ${minCount}, which give ${plural(top.rows, 'rule')}. ${cure}`,
    );
  }
  const plan = `rules of ${rowCount(itemsets)} saved itemsets`;
  const topItems = frequentItems.slice(0, TOP_ITEMS);
  const found = {
    baskets,
    minCount,
    topItems,
    plan,
    approximate,
    partitions: 1,
    skippedRows: 0,
    assumed: [],
    warnings,
  };
  const scope = { ...scopeOf('rules', options), lowercase, sampled };
  return { results: top?.results ?? all, findings: { ...found, ...tested }, scope };
}

/** Says where saved itemsets cannot show that they hold all that a question about rules needs. */
function gapsIn({ file, header }: SavedFile, saved: SavedItemsets, { filter: { sizes }, target }: RuleQuery): string[] {
  const { savedCount, minCount, approximate } = saved;
  const gaps = approximate ? [ESTIMATES] : [];
  if (!header) {
    const effect = `rules are missing${target === 'all' ? '' : `, or are of itemsets that are not ${target}`}`;
    const cause = `If a threshold, ${option('top')}, ${option('maxSize')} or another flag left itemsets out, ${effect}.`;
    return [
      ...gaps,
      `Plain JSON Lines do not say how they were mined. ${cause} A file from ${option('save')} shows whether it is complete.`,
    ];
  }
  if (header.sampled)
    gaps.push(`${file.name} was mined from a sample, so the rules of itemsets that were rare in it are missing.`);
  if (header.maxSize && header.maxSize < sizes.maxSize)
    gaps.push(`The itemsets were saved with ${option('maxSize', header.maxSize)}, so there are no larger rules.`);
  if (header.rows === header.top && minCount === savedCount) {
    gaps.push(
      `The itemsets were saved with ${option('top', header.top)}, which may have cut ties at a count of ${savedCount}, so rules ` +
        `of that count may be missing. Add ${option('minCount', savedCount + 1)}, or save the itemsets without ${option('top')}.`,
    );
  }
  return gaps;
}

type SavedItemsets = Awaited<ReturnType<typeof readItemsets>>;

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

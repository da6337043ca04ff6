// The rules of itemsets that were saved.

import type { RuleQuery } from '../../../jobs/rules.js';
import type { Context } from '../../engine/index.js';
import { cleanItem } from '../../input/item-text.js';
import { indexes } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import type { RuleOptions } from '../../model/options/types.generated.js';
import { fitsPattern } from '../../model/patterns.js';
import { ALL_SIZES } from '../../model/results/itemsets.js';
import type { Rule } from '../../model/results/results.js';
import { rowCount } from '../../model/rows.js';
import { plural } from '../../model/text.js';
import { expand } from '../../wasm/mine/expand.js';
import { ESTIMATES, notFrequent, TOP_ITEMS } from '../itemsets/miner.js';
import type { MiningRequest } from '../itemsets/mining-options.js';
import { rulesOfItemsets } from '../rules/rule-finder.js';
import { doubtsAboutTest } from '../rules/rule-measures.js';
import { type ItemLookup, type RuleRequest, requiredItems, unmatchedPatterns } from '../rules/rule-options.js';
import type { FoundResults } from '../run/deliver-results.js';
import { type SavedFile, scopeOf } from './saved.js';
import { readItemsets, type SavedItemsets } from './saved-itemsets.js';

const BASKET_OPTIONS =
  'tokenize oneHot ignore where names hierarchy exclude lowercase stopwords aliases limit dropEmpty algorithm'.split(
    ' ',
  ) as (keyof RuleOptions)[];

export async function rulesOfSaved(
  context: Context,
  saved: SavedFile,
  options: RuleOptions,
  request: MiningRequest,
  asked: RuleRequest,
): Promise<FoundResults<Rule>> {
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
  return {
    results: top?.results ?? all,
    findings: {
      baskets,
      minCount,
      topItems,
      plan,
      approximate,
      partitions: 1,
      skippedRows: 0,
      assumed: [],
      warnings,
      ...tested,
    },
    scope: { ...scopeOf('rules', options), lowercase, sampled },
  };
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

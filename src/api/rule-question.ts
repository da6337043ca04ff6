import type { RuleQuery } from '../../jobs/rules.js';
import { findRules } from '../../jobs/rules.js';
import type { Context } from '../engine/index.js';
import { cleanItem } from '../input/item-text.js';
import { type Input, listOf } from '../input/options.js';
import type { Source } from '../input/sources.js';
import { UsageError } from '../model/errors.js';
import type { Itemsets } from '../model/itemsets.js';
import { concatItemsets } from '../model/itemsets.js';
import type { Rule } from '../model/results.js';
import { rowCount } from '../model/rows.js';
import { RuleResults } from '../output/rule-results.js';
import { Held } from '../planning/held.js';
import { descend } from '../planning/top.js';
import { nameOrder, renumber } from '../wasm/sort-keys.js';
import { type Answer, MOST_WRITTEN, type Question } from './delivery.js';
import { type Mined, Miner } from './miner.js';
import { checkMineOptions, type MiningRequest, requireThreshold } from './mining-options.js';
import type { RuleOptions } from './option-types.js';
import { checkRuleOptions, type QueryMaker } from './rule-options.js';
import { openSaved, type SavedFile, scopeOf } from './saved.js';
import { readItemsets } from './saved-itemsets.js';

export function ruleQuestion(input: Input, options: RuleOptions, defaultLimit = MOST_WRITTEN): Question<Rule> {
  const request = checkMineOptions(options ?? {}, defaultLimit);
  const queryFor = checkRuleOptions(options ?? {}, request);
  return {
    input,
    options,
    ordered: options.sortBy !== undefined || request.top !== undefined,
    page: async (...page) => (await import('../output/report/index.js')).rulesPage(...page),
    async answer(context, sources) {
      const [first] = sources;
      const mayBeSaved =
        sources.length === 1 && 'path' in first && options.items === undefined && options.separator === undefined;
      const opened = mayBeSaved ? await openSaved(context, first) : undefined;
      if (opened?.kind === 'rules')
        throw new UsageError(`${opened.file.name} holds rules. Pass baskets or saved itemsets, or use recommend.`);
      const { results, findings, scope } = opened?.kind
        ? await fromSaved(context, opened, options, request, queryFor)
        : await fromBaskets(context, opened ? [opened.file] : sources, options, request, queryFor);
      return { results: request.top ? (await results.top(request.top)).results : results, findings, scope };
    },
  };
}

const BASKET_OPTIONS =
  'tokenize oneHot ignore where names exclude lowercase stopwords aliases limit dropEmpty algorithm'.split(
    ' ',
  ) as (keyof RuleOptions)[];

type RuleAnswer = Answer<Rule> & { results: RuleResults };

/** `itemsets` numbers its items in the order of their sorted `names`. */
async function ruleResults(
  context: Context,
  itemsets: Itemsets,
  names: string[],
  query: RuleQuery,
  approximate: boolean,
): Promise<RuleResults> {
  const about = { baskets: query.filter.baskets, approximate, extra: query.sortBy };
  return new RuleResults(await findRules(context, itemsets, query), names, about, query.limit);
}

async function fromSaved(
  context: Context,
  saved: SavedFile,
  options: RuleOptions,
  request: MiningRequest,
  queryFor: QueryMaker,
): Promise<RuleAnswer> {
  const unusable = BASKET_OPTIONS.find((name) => options[name] !== undefined && options[name] !== false);
  if (unusable) {
    const flag = `--${unusable.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    throw new UsageError(
      `${flag} applies to baskets, and ${saved.file.name} holds saved itemsets. Drop it, or run rules on the baskets.`,
    );
  }
  const { itemsets, names, baskets, minCount, approximate } = readItemsets(context, saved, request);
  const lowercase = saved.header?.lowercase ?? false;
  const query = queryFor(baskets, (item) => names.indexOf(cleanItem(item, lowercase)));
  const topItems = [...itemsets.counts.keys()]
    .filter((row) => itemsets.offsets[row + 1] - itemsets.offsets[row] === 1)
    .map((row) => ({ item: names[itemsets.items[itemsets.offsets[row]]], count: itemsets.counts[row] }))
    .sort((a, b) => b.count - a.count);
  const plan = `rules of ${rowCount(itemsets)} saved itemsets`;
  const warnings =
    !saved.header && request.threshold
      ? ['Plain JSON Lines do not say at which threshold they were mined, so rules of rarer itemsets may be missing.']
      : [];
  const savedSize = saved.header?.maxSize;
  if (savedSize && savedSize < query.sizes.maxSize)
    warnings.push(`The itemsets were saved with --max-size ${savedSize}, so there are no larger rules.`);
  return {
    results: await ruleResults(context, itemsets, names, query, approximate),
    findings: {
      baskets,
      minCount,
      topItems: topItems.slice(0, 50),
      plan,
      approximate,
      partitions: 1,
      skippedRows: 0,
      warnings,
    },
    scope: { ...scopeOf('rules', options), lowercase },
  };
}

async function fromBaskets(
  context: Context,
  sources: Source[],
  options: RuleOptions,
  request: MiningRequest,
  queryFor: QueryMaker,
): Promise<RuleAnswer> {
  requireThreshold(request);
  const { threshold, top, target } = request;
  if (!threshold && (options.sortBy ?? 'support') !== 'support') {
    throw new UsageError(
      `The rules with the highest ${options.sortBy} are those of the rarest itemsets. Add --support or --min-count.`,
    );
  }
  const miner = await Miner.open(context, sources, options, request);
  const maxSize = queryFor(0, () => 0).sizes.maxSize + Number(target !== 'all');

  const rulesAt = async (minCount: number, most: number): Promise<[Mined, RuleResults]> => {
    const mined = await miner.mine({ minCount, maxSize, target: 'all', limit: most, containing: [] });
    const { blocks } = await new Held(context, most).addAll(mined.found.itemsets, maxSize);
    const { sorted, ranks } = nameOrder(mined.names);
    const query = queryFor(miner.baskets, (item) => ranks[miner.rankOf(item, mined)] ?? -1);
    const approximate = mined.found.approximate ?? false;
    return [mined, await ruleResults(context, renumber(concatItemsets(blocks), ranks), sorted, query, approximate)];
  };
  const mostFrequent = async (wanted: number): Promise<[Mined, RuleResults]> => {
    const descent = await descend(wanted, miner.countOfItem(2), 1, async (minCount) => {
      const [mined, all] = await rulesAt(minCount, Math.max(20 * wanted, 1_000_000));
      const { results, rows } = await all.top(wanted);
      return { result: [mined, results] as [Mined, RuleResults], rows };
    });
    return 'crowded' in descent ? rulesAt(descent.crowded, MOST_WRITTEN) : descent.result;
  };
  const [mined, results] = threshold
    ? await rulesAt(threshold(miner.baskets), MOST_WRITTEN)
    : await mostFrequent(top as number);
  miner.warnIfRare([options.antecedent, options.consequent, options.containing].flatMap(listOf), mined);
  return { results, findings: miner.findings(mined), scope: scopeOf('rules', options) };
}

import { findRules, type RuleQuery } from '../../jobs/rules.js';
import type { Context, Dataset } from '../engine/index.js';
import { cleanItem } from '../input/item-text.js';
import { type BasketDataset, type Input, listOf } from '../input/options.js';
import { isLocal, type Source } from '../input/sources/sources.js';
import { UsageError } from '../model/errors.js';
import { ALL_SIZES, type Itemsets } from '../model/itemsets.js';
import type { Rule } from '../model/results.js';
import { rowCount } from '../model/rows.js';
import { plural } from '../model/text.js';
import { ItemsetResults } from '../output/itemset-results.js';
import { RuleResults } from '../output/rule-results.js';
import type { Problem } from '../planning/problem.js';
import { itemsetsWorthTrying, MOST_ITEMSETS } from '../planning/rule-plan.js';
import { descendToRules } from '../planning/top.js';
import { expand } from '../wasm/expand.js';
import { type Answer, MOST_WRITTEN, type Question } from './delivery.js';
import { type Mined, Miner, notFrequent, TOP_ITEMS } from './miner.js';
import { checkMineOptions, type MiningRequest, requireThreshold } from './mining-options.js';
import type { RuleOptions } from './option-types.js';
import type { Outlook, Subject } from './outlook.js';
import { checkRuleOptions, type QueryMaker } from './rule-options.js';
import { openSaved, type SavedFile, scopeOf } from './saved.js';
import { gapsIn } from './saved-gaps.js';
import { readItemsets } from './saved-itemsets.js';

export function ruleQuestion(
  input: Input | BasketDataset,
  options: RuleOptions,
  defaultLimit = MOST_WRITTEN,
): Question<Rule> {
  const request = checkMineOptions(options ?? {}, defaultLimit);
  const queryFor = checkRuleOptions(options ?? {}, request);
  return {
    input,
    options,
    ordered: options.sortBy !== undefined || request.top !== undefined,
    page: async (...page) => (await import('../output/report/index.js')).rulesPage(...page),
    async answer(context, sources, outlook) {
      if (!Array.isArray(sources)) return fromBaskets(context, sources, options, request, queryFor, outlook);
      const [first] = sources;
      const mayBeSaved =
        sources.length === 1 && isLocal(first) && options.items === undefined && options.separator === undefined;
      const opened = mayBeSaved ? await openSaved(context, first) : undefined;
      if (opened?.kind === 'rules')
        throw new UsageError(`${opened.file.name} holds rules. Pass baskets or saved itemsets, or use recommend.`);
      return opened?.kind
        ? fromSaved(context, opened, options, request, queryFor)
        : fromBaskets(context, opened ? [opened.source] : sources, options, request, queryFor, outlook);
    },
  };
}

const BASKET_OPTIONS =
  'tokenize oneHot ignore where names exclude lowercase stopwords aliases limit dropEmpty algorithm'.split(
    ' ',
  ) as (keyof RuleOptions)[];

/** `itemsets` numbers its items in the order of their sorted `names`. */
async function ruleResults(
  itemsets: Dataset<Itemsets>,
  names: string[],
  query: RuleQuery,
  approximate: boolean,
): Promise<RuleResults> {
  const about = { baskets: query.filter.baskets, approximate, extra: query.sortBy };
  return new RuleResults(await findRules(itemsets, query), names, about, query.limit);
}

async function fromSaved(
  context: Context,
  saved: SavedFile,
  options: RuleOptions,
  request: MiningRequest,
  queryFor: QueryMaker,
): Promise<Answer<Rule>> {
  const unusable = BASKET_OPTIONS.find((name) => options[name] !== undefined && options[name] !== false);
  if (unusable) {
    const flag = `--${unusable.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    throw new UsageError(
      `${flag} applies to baskets, and ${saved.file.name} holds saved itemsets. Drop it, or run rules on the baskets.`,
    );
  }
  const read = await readItemsets(context, saved, request);
  const { itemsets, names, baskets, minCount, approximate } = read;
  const { lowercase = false, sampled } = saved.header ?? {};
  const query = queryFor(baskets, names.length, (item) => names.indexOf(cleanItem(item, lowercase)));
  const frequentItems = [...itemsets.counts.keys()]
    .filter((row) => itemsets.offsets[row + 1] - itemsets.offsets[row] === 1)
    .map((row) => ({ item: names[itemsets.items[itemsets.offsets[row]]], count: itemsets.counts[row] }))
    .sort((a, b) => b.count - a.count);
  const isRare = (text: string): boolean => !frequentItems.some(({ item }) => item === cleanItem(text, lowercase));
  const warnings = [...gapsIn(saved, read, query), ...new Set(requiredItems(options).filter(isRare).map(notFrequent))];

  const all = await ruleResults(context.parallelize(expand([itemsets], ALL_SIZES)), names, query, approximate);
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
    findings: { baskets, minCount, topItems, plan, approximate, partitions: 1, skippedRows: 0, assumed: [], warnings },
    scope: { ...scopeOf('rules', options), lowercase, sampled },
  };
}

/** A sample cannot show which rules are first, closed or redundant, so then it is their itemsets that are estimated. */
function subjectOf({ filter, target, limit }: RuleQuery, top: number | undefined): Subject {
  const { baskets, sizes, pruneRedundant } = filter;
  return top === undefined && target === 'all' && !pruneRedundant
    ? { baskets, limit, minSize: sizes.minSize, rules: filter }
    : { baskets, limit, minSize: 1 };
}

async function fromBaskets(
  context: Context,
  sources: Source[] | BasketDataset,
  options: RuleOptions,
  request: MiningRequest,
  queryFor: QueryMaker,
  outlook: Outlook,
): Promise<Answer<Rule>> {
  requireThreshold(request);
  const { threshold, top, target } = request;
  if (!threshold && (options.sortBy ?? 'support') !== 'support') {
    throw new UsageError(
      `The rules with the highest ${options.sortBy} are those of the rarest itemsets. Add --support or --min-count.`,
    );
  }
  const miner = await Miner.open(context, sources, options, request);
  const maxSize = queryFor(0, 0, () => 0).filter.sizes.maxSize + Number(target !== 'all');

  const containing = requiredItems(options);
  const watch = (problem: Problem): Promise<void> =>
    outlook.watch(
      problem,
      subjectOf(
        queryFor(miner.baskets, problem.itemCounts.length, () => 0),
        top,
      ),
    );
  const attempt = { maxSize, target: 'all', containing, withSubsets: true, preview: threshold && watch } as const;
  const rulesAt = async (minCount: number, most: number): Promise<{ result: [Mined, RuleResults]; rows: number }> => {
    const mined = await miner.mine({ ...attempt, minCount, limit: most });
    const { approximate = false } = mined.found;
    const about = { baskets: miner.baskets, approximate };
    const found = new ItemsetResults(mined.found.itemsets, mined.names, { minSize: 1, maxSize, limit: most }, about);
    const { itemsets, names, ranks } = await found.spelledOut();
    const query = queryFor(miner.baskets, names.length, (item) => ranks[miner.rankOf(item, mined)] ?? -1);
    const all = await ruleResults(itemsets, names, query, approximate);
    const { results, rows } = top === undefined ? { results: all, rows: 0 } : await all.top(top);
    return { result: [mined, results], rows };
  };
  const {
    result: [mined, results],
  } = threshold
    ? await rulesAt(threshold(miner.baskets), Math.min(MOST_ITEMSETS, Math.max(MOST_WRITTEN, request.limit)))
    : await descendToRules(top as number, miner.countOfItem(2), itemsetsWorthTrying(context), rulesAt);
  miner.warnIfRare(containing, mined);
  return { results, findings: miner.findings(mined), scope: scopeOf('rules', options) };
}

const requiredItems = ({ antecedent, consequent, containing }: RuleOptions): string[] =>
  [antecedent, consequent, containing].flatMap(listOf);

import { findRules, type RuleQuery } from '../../jobs/rules.js';
import type { Tested } from '../../jobs/significance.js';
import type { Context, Dataset } from '../engine/index.js';
import { cleanItem } from '../input/item-text.js';
import { type BasketDataset, type Input, listOf } from '../input/options.js';
import { isLocal, type Source } from '../input/sources/sources.js';
import { indexes } from '../model/arrays.js';
import { UsageError } from '../model/errors.js';
import { ALL_SIZES, type Itemsets } from '../model/itemsets.js';
import { fitsPattern } from '../model/patterns.js';
import type { Rule } from '../model/results.js';
import { rowCount } from '../model/rows.js';
import { plural } from '../model/text.js';
import { ItemsetResults } from '../output/itemset-results.js';
import { RuleResults } from '../output/rule-results.js';
import type { Problem } from '../planning/problem.js';
import { forSides } from '../planning/restrict.js';
import { itemsetsWorthTrying, MOST_ITEMSETS } from '../planning/rule-plan.js';
import { descendToRules } from '../planning/top.js';
import { expand } from '../wasm/expand.js';
import { type Answer, MOST_WRITTEN, type Question } from './delivery.js';
import { type Attempt, type Mined, Miner, notFrequent, TOP_ITEMS } from './miner.js';
import { checkMineOptions, type MiningRequest, requireThreshold } from './mining-options.js';
import type { RuleOptions } from './option-types.js';
import type { Outlook, Subject } from './outlook.js';
import { dashed } from './rule-measures.js';
import { allowedSides, checkRuleOptions, type ItemLookup, type RuleRequest } from './rule-options.js';
import { openSaved, type SavedFile, scopeOf } from './saved.js';
import { gapsIn } from './saved-gaps.js';
import { readItemsets } from './saved-itemsets.js';

export function ruleQuestion(
  input: Input | BasketDataset,
  options: RuleOptions,
  defaultLimit = MOST_WRITTEN,
): Question<Rule> {
  const request = checkMineOptions(options ?? {}, defaultLimit);
  const asked = checkRuleOptions(options ?? {}, request);
  return {
    input,
    options,
    ordered: options.sortBy !== undefined || request.top !== undefined,
    page: async (...page) => (await import('../output/report/index.js')).rulesPage(...page),
    async answer(context, sources, outlook) {
      if (!Array.isArray(sources)) return fromBaskets(context, sources, options, request, asked, outlook);
      const [first] = sources;
      const mayBeSaved =
        sources.length === 1 && isLocal(first) && options.items === undefined && options.separator === undefined;
      const opened = mayBeSaved ? await openSaved(context, first) : undefined;
      if (opened?.kind === 'rules')
        throw new UsageError(`${opened.file.name} holds rules. Pass baskets or saved itemsets, or use recommend.`);
      return opened?.kind
        ? fromSaved(context, opened, options, request, asked)
        : fromBaskets(context, opened ? [opened.source] : sources, options, request, asked, outlook);
    },
  };
}

const BASKET_OPTIONS =
  'tokenize oneHot ignore where names hierarchy exclude lowercase stopwords aliases limit dropEmpty algorithm'.split(
    ' ',
  ) as (keyof RuleOptions)[];

/** `itemsets` numbers its items in the order of their sorted `names`. */
async function ruleResults(
  itemsets: Dataset<Itemsets>,
  names: string[],
  query: RuleQuery,
  { measures, tableMeasures, sortBy }: RuleRequest,
  approximate: boolean,
): Promise<[RuleResults, Tested?]> {
  if (approximate && measures.some((measure) => measure === 'p' || measure === 'chi2'))
    throw new UsageError('p and chi2 need exact counts, and these are estimates from a sample. Mine with --verify.');
  const about = { baskets: query.filter.baskets, approximate, measures, tableMeasures, sortBy };
  const [found, tested] = await findRules(itemsets, query);
  return [new RuleResults(found, names, about, query.limit), tested];
}

async function fromSaved(
  context: Context,
  saved: SavedFile,
  options: RuleOptions,
  request: MiningRequest,
  asked: RuleRequest,
): Promise<Answer<Rule>> {
  const unusable = BASKET_OPTIONS.find((name) => options[name] !== undefined && options[name] !== false);
  if (unusable) {
    throw new UsageError(
      `--${dashed(unusable)} applies to baskets, and ${saved.file.name} holds saved itemsets. Drop it, or run rules on the baskets.`,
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
  warnings.push(...unmatchedPatterns(options, lookup.idsLike));

  const blocks = context.parallelize(expand([itemsets], ALL_SIZES));
  const [all, tested] = await ruleResults(blocks, names, query, asked, approximate);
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

/** A sample cannot show how a rule compares with others, nor heed its sides, so then it is their itemsets that are estimated. */
function subjectOf({ filter, target, limit, significance }: RuleQuery, top: number | undefined): Subject {
  const { baskets, sizes, pruneRedundant, dropMirrors, hasRivals, onLeft, onRight } = filter;
  const needsOthers = pruneRedundant || dropMirrors || hasRivals || significance;
  return top === undefined && target === 'all' && !needsOthers && !onLeft && !onRight
    ? { baskets, limit, minSize: sizes.minSize, rules: filter }
    : { baskets, limit, minSize: 1 };
}

async function fromBaskets(
  context: Context,
  sources: Source[] | BasketDataset,
  options: RuleOptions,
  request: MiningRequest,
  asked: RuleRequest,
  outlook: Outlook,
): Promise<Answer<Rule>> {
  requireThreshold(request);
  const { threshold, top, target } = request;
  if (!threshold && asked.sortBy !== 'support') {
    throw new UsageError(
      asked.sortBy === 'p'
        ? 'A rule of any count may have the lowest p. Add --support or --min-count.'
        : `The rules with the highest ${asked.sortBy} are those of the rarest itemsets. Add --support or --min-count.`,
    );
  }
  if (!threshold && asked.significance && asked.significance.correction !== 'none')
    throw new UsageError('A correction counts the rules, which depend on the threshold. Add --support or --min-count.');
  const miner = await Miner.open(context, sources, options, request);
  const maxSize = asked.maxSize + Number(target !== 'all');

  const containing = requiredItems(options);
  const watch = (problem: Problem): Promise<void> => {
    const unnamed = { count: problem.itemCounts.length, idOf: () => 0, idsLike: () => [] };
    return outlook.watch(problem, subjectOf(asked.queryFor(miner.baskets, unnamed), top));
  };
  const narrow: Attempt['narrow'] = (problem, items) => {
    const { onLeft, onRight } = allowedSides(options, (pattern) => miner.ranksLike(pattern, items));
    // Whether an itemset is closed or maximal depends on the other items too.
    return forSides(problem, target === 'all' ? onLeft : undefined, onRight);
  };
  const attempt = {
    maxSize,
    target: 'all',
    containing,
    withSubsets: true,
    narrow,
    preview: threshold && watch,
  } as const;
  type Result = [Mined, RuleResults, Tested?];
  const rulesAt = async (minCount: number, most: number): Promise<{ result: Result; rows: number }> => {
    const mined = await miner.mine({ ...attempt, minCount, limit: most });
    const { approximate = false } = mined.found;
    const about = { baskets: miner.baskets, approximate };
    const found = new ItemsetResults(mined.found.itemsets, mined.names, { minSize: 1, maxSize, limit: most }, about);
    const { itemsets, names, ranks } = await found.spelledOut();
    const query = asked.queryFor(miner.baskets, {
      count: names.length,
      idOf: (item) => ranks[miner.rankOf(item, mined)] ?? -1,
      idsLike: (pattern) => miner.ranksLike(pattern, mined).map((rank) => ranks[rank]),
    });
    const [all, tested] = await ruleResults(itemsets, names, query, asked, approximate);
    const { results, rows } = top === undefined ? { results: all, rows: 0 } : await all.top(top);
    return { result: [mined, results, tested], rows };
  };
  const {
    result: [mined, results, tested],
  } = threshold
    ? await rulesAt(threshold(miner.baskets), Math.min(MOST_ITEMSETS, Math.max(MOST_WRITTEN, request.limit)))
    : await descendToRules(top as number, miner.countOfItem(2), itemsetsWorthTrying(context), rulesAt);
  miner.warnIfRare(containing, mined);
  for (const warning of unmatchedPatterns(options, (pattern) => miner.ranksLike(pattern, mined)))
    miner.warnings.add(warning);
  return { results, findings: { ...miner.findings(mined), ...tested }, scope: scopeOf('rules', options) };
}

function unmatchedPatterns(options: RuleOptions, idsLike: ItemLookup['idsLike']): string[] {
  return (['left', 'right'] as const).flatMap((side) =>
    listOf(options[side])
      .filter((pattern) => idsLike(pattern).length === 0)
      .map((pattern) => `--${side} "${pattern}" fits no frequent item. Check its spelling, or lower the threshold.`),
  );
}

const requiredItems = ({ antecedent, consequent, containing }: RuleOptions): string[] =>
  [antecedent, consequent, containing].flatMap(listOf);

import { RECOMMENDATIONS, recommendItems, SERVED } from '../../jobs/recommend.js';
import type { ContextOptions } from '../engine/index.js';
import { binsAmong } from '../input/baskets/bin-names.js';
import { hasBins } from '../input/baskets/bins.js';
import { openPlainNames } from '../input/baskets/item-names.js';
import { inKeyOrder } from '../input/baskets/key-order.js';
import { matcherByNames, matcherOf, matchItems } from '../input/baskets/rule-items.js';
import { usedItems } from '../input/baskets/used-items.js';
import type { BasketDataset, Input, InputOptions } from '../input/options.js';
import { UsageError } from '../model/errors.js';
import { merit } from '../model/measures.js';
import type { Rule } from '../model/results.js';
import { recommendationTable, shownMeasures } from '../output/recommendation-table.js';
import { foreignMiner } from './dataset-input.js';
import { CONTEXT_OPTIONS, checkOptionNames, INPUT_OPTIONS, type OptionKinds } from './option-names.js';
import { checkRanking, RECOMMEND_OPTIONS, type RecommendOptions } from './recommend.js';
import { mismatches } from './rule-mismatches.js';
import { openSavedRules, rulesInMemory } from './rule-source.js';
import { runTable, type TableSummary } from './table-run.js';
import {
  type BasketKey,
  fileSink,
  keyedRows,
  TABLE_OPTIONS,
  type TableOptions,
  type TableSink,
} from './table-sinks.js';

export interface RecommendAllOptions extends RecommendOptions, InputOptions, ContextOptions {}

const RECOMMEND_ALL_OPTIONS: OptionKinds<RecommendAllOptions> = {
  ...RECOMMEND_OPTIONS,
  ...CONTEXT_OPTIONS,
  ...INPUT_OPTIONS,
};

/** Of the other measures, it has the one that ranks the items. */
type BriefRule = Pick<Rule, 'antecedent' | 'consequent' | 'count' | 'confidence' | 'lift'> & Partial<Rule>;

export interface BasketRecommendations {
  key: BasketKey;
  /** Best first, each with the best rule that suggests it. */
  recommendations: { item: string; rule: BriefRule }[];
}

/** The table has `rows`: one for each of the `recommendations`, and one for each basket that is not `served`. */
export interface RecommendSummary extends TableSummary {
  rules: number;
  recommendations: number;
  /** The baskets that got a recommendation. */
  served: number;
}

export function sendRecommendations(
  rules: string | readonly Rule[],
  input: Input | BasketDataset,
  options: RecommendAllOptions,
  sink: TableSink,
): Promise<RecommendSummary> {
  const { sortBy, top } = checkRanking(options);
  if (typeof rules !== 'string' && !Array.isArray(rules))
    throw new UsageError('The rules must be the path of saved ones, or a list of them.');
  if (rules === '-' && [input].flat().includes('-'))
    throw new UsageError('The rules and the baskets cannot both come from standard input. Name a file for one.');
  const request = {
    input,
    options,
    sink,
    rulesPath: typeof rules === 'string' ? rules : undefined,
    ignoresWeights: true,
  };
  return runTable(request, async ({ context, scan, take, warn }) => {
    const source =
      typeof rules === 'string' ? await openSavedRules(context, rules, sortBy) : rulesInMemory(rules, sortBy);
    const list = await source.arrays();
    const namesOf = await openPlainNames(context, options, warn);
    const { scanned, shape, baskets } = await scan(hasBins(options) ? binsAmong(list.names) : undefined);
    let matcher = matcherOf(list.names, source.lowercase);
    if (options.names !== undefined) {
      const items = await usedItems(scanned);
      matcher = matcherByNames(matcher, items, await namesOf(items));
    }
    const counters = context.counters();
    const matched = scanned.mapPartitions(matchItems, await context.broadcast(matcher), counters);
    const found = await recommendItems(
      await inKeyOrder(matched, shape),
      { ...list, merit: list.value.map((value) => merit(sortBy, value)) },
      { itemCount: list.names.length, top, counters },
    );
    await take(await recommendationTable(found, shape, list, sortBy));
    if (list.count.length === 0) warn('There are no rules. Try a lower --confidence or --support when mining them.');
    else if (baskets > 0) for (const warning of mismatches(list, counters, options)) warn(warning);
    const [recommendations, served] = [counters.get(RECOMMENDATIONS), counters.get(SERVED)];
    return { rows: recommendations + baskets - served, rules: list.count.length, recommendations, served };
  });
}

/** What `recommend` gives, for each basket of an input: in the order of the rows, or sorted by the `basket` columns. */
export async function recommendAll(
  rules: string | readonly Rule[],
  input: Input | BasketDataset,
  options: RecommendAllOptions = {},
): Promise<{ baskets: BasketRecommendations[]; summary: RecommendSummary }> {
  const foreign = foreignMiner(input, 'recommendAll', recommendAll);
  if (foreign) return foreign(rules, input, options);
  checkOptionNames('recommendAll', options, RECOMMEND_ALL_OPTIONS);
  const fields = [...shownMeasures(checkRanking(options).sortBy), 'count', 'antecedent', 'consequent'];
  const send = (sink: TableSink): Promise<RecommendSummary> => sendRecommendations(rules, input, options, sink);
  const { rows, summary } = await keyedRows(send, 2 + fields.length, 'writeRecommendations');
  const baskets: BasketRecommendations[] = [];
  for (const [key, [rank, item, ...cells]] of rows) {
    if (rank === 0 || rank === 1) baskets.push({ key, recommendations: [] });
    if (rank === 0) continue;
    const rule = Object.fromEntries(fields.map((field, index) => [field, cells[index]])) as unknown as BriefRule;
    baskets[baskets.length - 1].recommendations.push({ item: item as string, rule });
  }
  return { baskets, summary };
}

/** As `recommendAll`, but the workers write a row for each item, so that there can be many more than fit in memory. */
export async function writeRecommendations(
  rules: string | readonly Rule[],
  input: Input | BasketDataset,
  options: RecommendAllOptions & TableOptions,
): Promise<RecommendSummary> {
  const foreign = foreignMiner(input, 'writeRecommendations', writeRecommendations);
  if (foreign) return foreign(rules, input, options);
  checkOptionNames('writeRecommendations', options, { ...RECOMMEND_ALL_OPTIONS, ...TABLE_OPTIONS });
  return sendRecommendations(rules, input, options, fileSink(options ?? {}));
}

// Recommendations for many baskets, as a table.

import { BUNDLED, RECOMMENDATIONS, recommendItems, SERVED } from '../../../jobs/analyses/recommend.js';
import { openPlainNames } from '../../input/baskets/side-files/item-names.js';
import { inKeyOrder } from '../../input/baskets/with-keys/key-order.js';
import {
  columnPart,
  matcherByNames,
  matcherOf,
  matchItems,
  metCounter,
} from '../../input/baskets/with-keys/rule-items.js';
import { usedItems } from '../../input/baskets/with-keys/used-items.js';
import { checkInputOptions } from '../../input/options.js';
import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import type { RecommendAllOptions, TableOptions } from '../../model/options/types.generated.js';
import type { BasketRecommendations, BriefRule, RecommendSummary } from '../../model/results/keyed.js';
import { type GivenRules, rankedBy, SIDES } from '../../model/results/rule-list.js';
import { plural } from '../../model/text.js';
import { recommendationTable, shownColumns } from '../../output/recommendation-table.js';
import { checkOptions } from '../options/check-options.js';
import { withPreparedOptions } from '../prepare/prepared-baskets.js';
import { foreignMiner } from '../run/dataset-input.js';
import { closeScan, deliverTable, keyedRows, scanKeyed, type TableQuestion } from '../run/keyed-table.js';
import type { AnyInput } from '../run/open-baskets.js';
import { write } from '../run/question.js';
import { checkGivenRules, openRules } from '../saved/rule-source.js';
import { rankingOf } from './recommend.js';
import { aboutBundles, mismatches } from './rule-mismatches.js';

/** What `recommend` gives, for each basket of an input: in the order of the rows, or sorted by the `basket` columns. */
export async function recommendAll(
  rules: GivenRules,
  input: AnyInput,
  options: RecommendAllOptions = {},
): Promise<{ baskets: BasketRecommendations[]; summary: RecommendSummary }> {
  const foreign = foreignMiner(input, { recommendAll });
  if (foreign) return foreign(rules, input, options);
  const checked = checkOptions(options, 'recommend', 'library', 'recommendAll');
  let fields: string[] = [];
  const question = recommendQuestion(rules, input, checked, (shown) => {
    fields = [...shown, ...SIDES];
  });
  const { rows, summary } = await keyedRows(question, () => 2 + fields.length, 'writeRecommendations');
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
  rules: GivenRules,
  input: AnyInput,
  options: RecommendAllOptions & TableOptions,
): Promise<RecommendSummary> {
  const foreign = foreignMiner(input, { writeRecommendations });
  if (foreign) return foreign(rules, input, options);
  const checked = checkOptions(options, 'recommend', 'writer', 'writeRecommendations');
  return write(recommendQuestion(rules, input, checked), checked);
}

/** @internal `onColumns` is told which of the rules' numbers the table shows. */
export function recommendQuestion(
  rules: GivenRules,
  input: AnyInput,
  given: RecommendAllOptions,
  onColumns?: (shown: string[]) => void,
): TableQuestion<RecommendSummary> {
  const options = withPreparedOptions(input, given);
  const { sortBy, top } = rankingOf(options);
  checkGivenRules(rules);
  if (rules === '-' && [input].flat().includes('-'))
    throw new UsageError('The rules and the baskets cannot both come from standard input. Name a file for one.');
  checkInputOptions(options);
  const answer: TableQuestion<RecommendSummary>['answer'] = async (run) => {
    const { context } = run;
    const warnings = new Set<string>();
    const warn = (warning: string): unknown => warnings.add(warning);
    const source = await openRules(context, rules, { sortBy, warn });
    const list = await source.arrays();
    const shown = shownColumns(list, sortBy);
    onColumns?.(shown.map(([name]) => name));
    const namesOf = await openPlainNames(context, options, warn);
    const scan = await scanKeyed(run, { ...options, binnedLike: list.names }, true);
    const { scanned, shape, baskets } = scan;
    let matcher = matcherOf(list.names, source.lowercase);
    if (options.names !== undefined) {
      const items = await usedItems(scanned);
      matcher = matcherByNames(matcher, items, await namesOf(items));
    }
    const counters = context.counters();
    const matched = scanned.mapPartitions(matchItems, await context.broadcast(matcher), counters);
    const found = await recommendItems(await inKeyOrder(matched, shape), rankedBy(sortBy, list), {
      itemCount: list.names.length,
      top,
      counters,
    });
    const cells = await deliverTable(run, await recommendationTable(found, shape, list, shown));
    const isMet = (item: string): boolean => counters.get(metCounter(columnPart(item))) > 0;
    if (list.count.length === 0)
      warn(`There are no rules. Try a lower ${option('confidence')} or ${option('support')} when mining them.`);
    else if (baskets > 0) for (const warning of mismatches(list, isMet, options)) warn(warning);
    const bundled = counters.get(BUNDLED);
    if (bundled > 0) warn(aboutBundles(`In ${plural(bundled, 'row')}, the item is recommended`));
    const [recommendations, served] = [counters.get(RECOMMENDATIONS), counters.get(SERVED)];
    const findings = closeScan(scan, recommendations + baskets - served, warnings);
    return { ...cells, found: { ...findings, rules: list.count.length, recommendations, served } };
  };
  return { command: 'recommend', input, otherInput: typeof rules === 'string' ? rules : undefined, options, answer };
}

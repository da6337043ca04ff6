import type { BasketDataset, Input } from '../../input/options.js';
import type { RecommendAllOptions, TableOptions } from '../../model/options/types.generated.js';
import type { Rule } from '../../model/results/results.js';
import { shownMeasures } from '../../output/recommendation-table.js';
import { checkOptions } from '../options/check-options.js';
import { foreignMiner } from '../run/dataset-input.js';
import { keyedRows } from '../run/keyed-table.js';
import { write } from '../run/question.js';
import type { BasketRecommendations, BriefRule, RecommendSummary } from '../run/table-types.js';
import { rankingOf } from './recommend.js';
import { recommendQuestion } from './recommend-question.js';

/** What `recommend` gives, for each basket of an input: in the order of the rows, or sorted by the `basket` columns. */
export async function recommendAll(
  rules: string | readonly Rule[],
  input: Input | BasketDataset,
  options: RecommendAllOptions = {},
): Promise<{ baskets: BasketRecommendations[]; summary: RecommendSummary }> {
  const foreign = foreignMiner(input, 'recommendAll', recommendAll);
  if (foreign) return foreign(rules, input, options);
  const checked = checkOptions(options, 'recommend', 'library', 'recommendAll');
  const fields = [...shownMeasures(rankingOf(checked).sortBy), 'count', 'antecedent', 'consequent'];
  const question = recommendQuestion(rules, input, checked);
  const { rows, summary } = await keyedRows(question, 2 + fields.length, 'writeRecommendations');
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
  const checked = checkOptions(options, 'recommend', 'writer', 'writeRecommendations');
  return write(recommendQuestion(rules, input, checked), checked);
}

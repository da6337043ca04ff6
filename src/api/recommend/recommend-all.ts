import type { BasketDataset, Input } from '../../input/options.js';
import type { Rule } from '../../model/results/results.js';
import { shownMeasures } from '../../output/recommendation-table.js';
import { CONTEXT_OPTIONS, checkOptionNames, INPUT_OPTIONS, type OptionKinds } from '../options/option-names.js';
import { foreignMiner } from '../run/dataset-input.js';
import { fileSink, keyedRows, TABLE_OPTIONS, type TableSink } from '../run/table-sinks.js';
import type {
  BasketRecommendations,
  BriefRule,
  RecommendAllOptions,
  RecommendSummary,
  TableOptions,
} from '../run/table-types.js';
import { checkRanking, RECOMMEND_OPTIONS } from './recommend.js';
import { sendRecommendations } from './send-recommendations.js';

export const RECOMMEND_ALL_OPTIONS: OptionKinds<RecommendAllOptions> = {
  ...RECOMMEND_OPTIONS,
  ...CONTEXT_OPTIONS,
  ...INPUT_OPTIONS,
};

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

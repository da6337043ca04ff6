import type { Input } from '../../input/options.js';
import type { CompareOptions, WriteComparisonOptions } from '../../model/options/types.generated.js';
import type { ComparedItemset, ComparedRule, ComparisonSummary } from '../../model/results/groups.js';
import { type ComparedRow, findingOf } from '../../output/comparison-lines.js';
import { checkOptions } from '../options/check-options.js';
import type { AnyInput } from '../run/open-baskets.js';
import { type Costs, list, MOST_RETURNED, MOST_WRITTEN, type Question, write } from '../run/question.js';
import { groupQuestion } from './group-question.js';

/** The rules of each group, beside their confidence in all the others: the surest difference first. */
export function compare(
  input: Input,
  options: CompareOptions & { confidence: number | string },
): Promise<{ rules: ComparedRule[]; summary: ComparisonSummary }>;
/** The frequent itemsets of each group, beside their support in all the others: the surest difference first. */
export function compare(
  input: Input,
  options: CompareOptions,
): Promise<{ itemsets: ComparedItemset[]; summary: ComparisonSummary }>;
export async function compare(input: Input, options: CompareOptions): Promise<{ summary: ComparisonSummary }> {
  const checked = checkOptions(options, 'compare', 'library');
  const { rows, summary } = await list(compareQuestion(input, checked, MOST_RETURNED));
  return { [checked.confidence === undefined ? 'itemsets' : 'rules']: rows, summary };
}

/** As `compare`, but the workers write the rows out. */
export async function writeComparison(
  input: Input,
  options: CompareOptions & WriteComparisonOptions,
): Promise<ComparisonSummary> {
  const checked = checkOptions(options, 'compare', 'writer', 'writeComparison');
  return write(compareQuestion(input, checked), checked);
}

/** @internal */
export function compareQuestion(
  input: AnyInput,
  options: CompareOptions & Partial<WriteComparisonOptions>,
  defaultLimit = MOST_WRITTEN,
): Question<ComparedRow, Omit<ComparisonSummary, keyof Costs>> {
  return groupQuestion<ComparedRow>(
    'compare',
    input,
    options,
    defaultLimit,
    async (origin, summary, source) =>
      (await import('../../output/report/comparison-page.js')).comparisonPage(
        origin,
        summary as ComparisonSummary,
        source,
      ),
    (found, first) => ({ finding: findingOf(found, first, options) }),
  ) as Question<ComparedRow, Omit<ComparisonSummary, keyof Costs>>;
}

import type { EvaluateOptions } from '../../model/options/types.generated.js';
import type { Evaluation, ScoredRules } from '../../model/results/evaluation.js';
import { evaluationRows, evaluationTable, findingOf } from '../../output/evaluation-lines.js';
import { writeText } from '../../output/files/text-file.js';
import type { TableFormat } from '../../output/formats.js';
import { writeTable } from '../../output/tables/write-table.js';
import { checkOptions } from '../options/check-options.js';
import { withPreparedOptions } from '../prepare/prepared-baskets.js';
import { foreignMiner } from '../run/dataset-input.js';
import type { AnyInput } from '../run/open-baskets.js';
import { type Costs, list, type Question, type Run } from '../run/question.js';
import { crossValidate, planEvaluation } from './cross-validation.js';

/** Whether recommending by rules would work: cross-validation of each setting, beside the most popular items. */
export async function evaluate(input: AnyInput, options: EvaluateOptions): Promise<Evaluation> {
  const foreign = foreignMiner(input, { evaluate });
  if (foreign) return foreign(input, options);
  const { summary } = await list(evaluateQuestion(input, checkOptions(options, 'evaluate', 'library')));
  const { workers: _, ...evaluation } = summary;
  return evaluation;
}

type Findings = Omit<Evaluation, keyof Costs>;

async function writeScores({ context, file }: Run, found: Findings): Promise<void> {
  if (!file) return;
  const { output, format, gzip } = file;
  if (format !== 'table')
    return writeTable(evaluationRows(context, found), output, { format: format as TableFormat, gzip });
  await writeText(context.parallelize([Buffer.from(evaluationTable(found))], 1), output, { gzip }, { ordered: true });
}

/** @internal */
export function evaluateQuestion(input: AnyInput, options: EvaluateOptions): Question<ScoredRules, Findings> {
  const plan = planEvaluation(withPreparedOptions(input, options));
  return {
    command: 'evaluate',
    input,
    options: plan.options,
    async answer(run) {
      const scores = await crossValidate(run.context, await run.openSources(), plan);
      const found = { ...scores, finding: findingOf(scores) };
      await writeScores(run, found);
      return {
        rows: found.settings,
        found,
        page: async (...page) => (await import('../../output/report/evaluation-page.js')).renderEvaluation(...page),
      };
    },
  };
}

import type { Context } from '../../engine/index.js';
import { checkInputOptions } from '../../input/options.js';
import { UsageError } from '../../model/errors.js';
import type { EvaluateOptions, MineOptions } from '../../model/options/types.generated.js';
import type { Evaluation, ScoredRules } from '../../model/results/evaluation.js';
import { evaluationRows, evaluationTable, findingOf } from '../../output/evaluation-lines.js';
import { writeText } from '../../output/files/text-file.js';
import type { TableFormat } from '../../output/formats.js';
import { writeTable } from '../../output/tables/write-table.js';
import { checkOptions } from '../options/check-options.js';
import { withPreparedOptions } from '../prepare/prepared-baskets.js';
import { foreignMiner } from '../run/dataset-input.js';
import type { AnyInput, Sources } from '../run/open-baskets.js';
import { type Costs, list, type Question, type Run } from '../run/question.js';
import { checkGivenRules } from '../saved/rule-source.js';
import { crossValidate } from './cross-validation.js';
import { testGivenRules, testOnOther } from './other-baskets.js';
import { planEvaluation, refuseMiningOptions } from './plan.js';
import type { Scores } from './trials.js';

/**
 * Whether recommending by rules would work, beside the most popular items: each setting in cross-validation or on the
 * baskets of `test`, or else the given `rules` on the input.
 */
export async function evaluate(input: AnyInput, options: EvaluateOptions): Promise<Evaluation> {
  const foreign = foreignMiner(input, { evaluate }) ?? foreignMiner(options?.test, { evaluate });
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

type Method = { options: Omit<MineOptions, 'sortBy'>; score(context: Context, sources: Sources): Promise<Scores> };

function methodOf(given: EvaluateOptions): Method {
  const { rules, test } = given;
  if (rules !== undefined) {
    checkGivenRules(rules);
    refuseMiningOptions(given);
    checkInputOptions(given);
    const { support: _, minCount: __, ...options } = given;
    return { options, score: (context, sources) => testGivenRules(context, sources, rules, given) };
  }
  const plan = planEvaluation(given);
  return {
    options: plan.options,
    score: (context, sources) =>
      test === undefined
        ? crossValidate(context, sources, plan)
        : testOnOther(context, sources, test as AnyInput, plan),
  };
}

/** @internal */
export function evaluateQuestion(input: AnyInput, given: EvaluateOptions): Question<ScoredRules, Findings> {
  const all = withPreparedOptions(input, given);
  const { options, score } = methodOf(all);
  const otherInput = (typeof given.rules === 'string' ? given.rules : given.test) as AnyInput | undefined;
  if ([input, otherInput].every((each) => [each].flat().includes('-')))
    throw new UsageError('Only one of the two inputs can come from standard input. Name a file for the other.');
  return {
    ...{ command: 'evaluate', input, otherInput, options, given: all },
    async answer(run) {
      const scores = await score(run.context, await run.openSources());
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

import { evaluateQuestion } from '../../api/evaluate/evaluate.js';
import { UsageError } from '../../model/errors.js';
import { boundOption, option } from '../../model/options/spelling.js';
import { describeEvaluation, evaluationTable } from '../../output/evaluation-lines.js';
import { type Call, inputsOf } from '../parse-flags.js';
import { present } from '../terminal/present.js';

export async function run(call: Call<'evaluate'>): Promise<void> {
  // A bound on either would silently override the thresholds that the scores are shown under.
  for (const name of ['support', 'confidence'] as const)
    if (call.options.min?.[name] !== undefined)
      throw new UsageError(`evaluate has no flag ${boundOption('min', name)}. Did you mean ${option(name)}?`);
  await present(evaluateQuestion(inputsOf(call), { confidence: [], ...call.options }), call.options, {
    table: ({ summary }) => evaluationTable(summary),
    closing: describeEvaluation,
  });
}

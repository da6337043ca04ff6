import { type Context, type Output, type Runtime, withOutput } from '../../engine/index.js';
import type { BasketDataset, Input } from '../../input/options.js';
import type { Evaluation } from '../../model/results/evaluation.js';
import { findingOf } from '../../output/evaluation-lines.js';
import type { EvaluateOptions } from '../options/option-types.js';
import { atVenue } from '../run/venue.js';
import { crossValidate } from './cross-validation.js';
import { planEvaluation } from './evaluate-options.js';

/** Lets a caller open its output before the work, and write the result while the context is open. */
export type Around = (
  venue: { context: Context; runtime: Runtime },
  work: () => Promise<Evaluation>,
) => Promise<Evaluation>;

export function runEvaluation(
  input: Input | BasketDataset,
  options: EvaluateOptions,
  around: Around,
): Promise<Evaluation> {
  const started = performance.now();
  const plan = planEvaluation(options);
  return atVenue({ input, options: plan.options }, ({ context, runtime, title, open }) => {
    const earlierStages = context.stages.length;
    const work = async (page?: Output): Promise<Evaluation> => {
      const scores = await crossValidate(context, await open(), plan);
      const [milliseconds, stages] = [performance.now() - started, context.stages.slice(earlierStages)];
      const evaluation = { ...scores, finding: findingOf(scores), milliseconds, stages };
      await page?.write(
        await (await import('../../output/report/evaluation-page.js')).renderEvaluation(title, evaluation),
      );
      return evaluation;
    };
    const { report } = options;
    return around({ context, runtime }, () => (report === undefined ? work() : withOutput(runtime, report, work)));
  });
}

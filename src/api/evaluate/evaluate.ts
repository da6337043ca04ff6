import type { BasketDataset, Input } from '../../input/options.js';
import type { Evaluation } from '../../model/results/evaluation.js';
import type { EvaluateOptions } from '../options/option-types.js';
import { foreignMiner } from '../run/dataset-input.js';
import { runEvaluation } from './run-evaluation.js';

/** Whether recommending by rules would work: cross-validation of each setting, beside the most popular items. */
export async function evaluate(input: Input | BasketDataset, options: EvaluateOptions): Promise<Evaluation> {
  const foreign = foreignMiner(input, 'evaluate', evaluate);
  return foreign ? foreign(input, options) : runEvaluation(input, options, (_, work) => work());
}

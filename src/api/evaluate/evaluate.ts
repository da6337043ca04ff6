import type { BasketDataset, Input } from '../../input/options.js';
import type { EvaluateOptions } from '../../model/options/types.generated.js';
import type { Evaluation } from '../../model/results/evaluation.js';
import { checkOptions } from '../options/check-options.js';
import { foreignMiner } from '../run/dataset-input.js';
import { list } from '../run/question.js';
import { evaluateQuestion } from './evaluate-question.js';

/** Whether recommending by rules would work: cross-validation of each setting, beside the most popular items. */
export async function evaluate(input: Input | BasketDataset, options: EvaluateOptions): Promise<Evaluation> {
  const foreign = foreignMiner(input, 'evaluate', evaluate);
  if (foreign) return foreign(input, options);
  const { summary } = await list(evaluateQuestion(input, checkOptions(options, 'evaluate', 'library')));
  const { workers: _, ...evaluation } = summary;
  return evaluation;
}

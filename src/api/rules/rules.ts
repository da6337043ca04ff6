import type { BasketDataset, Input } from '../../input/options.js';
import type { RuleOptions, WriteOptions } from '../../model/options/types.generated.js';
import type { Rule, Summary } from '../../model/results/results.js';
import { checkOptions } from '../options/check-options.js';
import { foreignMiner } from '../run/dataset-input.js';
import { list, MOST_RETURNED, write } from '../run/question.js';
import { ruleQuestion } from './rule-question.js';

/** The association rules of baskets, or of the itemsets in a saved result. */
export async function rules(
  input: Input | BasketDataset,
  options: RuleOptions,
): Promise<{ rules: Rule[]; summary: Summary }> {
  const foreign = foreignMiner(input, 'rules', rules);
  if (foreign) return foreign(input, options);
  const { rows, summary } = await list(ruleQuestion(input, checkOptions(options, 'rules', 'library'), MOST_RETURNED));
  return { rules: rows, summary };
}

/** As `rules`, but the workers write the rules out. */
export async function writeRules(input: Input | BasketDataset, options: RuleOptions & WriteOptions): Promise<Summary> {
  const foreign = foreignMiner(input, 'writeRules', writeRules);
  if (foreign) return foreign(input, options);
  const checked = checkOptions(options, 'rules', 'writer', 'writeRules');
  return write(ruleQuestion(input, checked), checked);
}

import type { BasketDataset, Input } from '../../input/options.js';
import type { Rule, Summary } from '../../model/results/results.js';
import { checkOptionNames, RULE_OPTIONS, WRITE_OPTIONS } from '../options/option-names.js';
import type { RuleOptions, WriteOptions } from '../options/option-types.js';
import { foreignMiner } from '../run/dataset-input.js';
import { list, MOST_RETURNED, write } from '../run/delivery.js';
import { ruleQuestion } from './rule-question.js';

/** The association rules of baskets, or of the itemsets in a saved result. */
export async function rules(
  input: Input | BasketDataset,
  options: RuleOptions,
): Promise<{ rules: Rule[]; summary: Summary }> {
  const foreign = foreignMiner(input, 'rules', rules);
  if (foreign) return foreign(input, options);
  checkOptionNames('rules', options, RULE_OPTIONS);
  const { rows, summary } = await list(ruleQuestion(input, options, MOST_RETURNED));
  return { rules: rows, summary };
}

/** As `rules`, but the workers write the rules out. */
export async function writeRules(input: Input | BasketDataset, options: RuleOptions & WriteOptions): Promise<Summary> {
  const foreign = foreignMiner(input, 'writeRules', writeRules);
  if (foreign) return foreign(input, options);
  checkOptionNames('writeRules', options, { ...RULE_OPTIONS, ...WRITE_OPTIONS });
  return write(ruleQuestion(input, options), options);
}

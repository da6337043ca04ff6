import type { Input } from '../input/options.js';
import type { Rule, Summary } from '../model/results.js';
import { list, MOST_RETURNED, write } from './delivery.js';
import { checkOptionNames, RULE_OPTIONS, WRITE_OPTIONS } from './option-names.js';
import type { RuleOptions, WriteOptions } from './option-types.js';
import { ruleQuestion } from './rule-question.js';

/** The association rules of baskets, or of the itemsets in a saved result. */
export async function rules(input: Input, options: RuleOptions): Promise<{ rules: Rule[]; summary: Summary }> {
  checkOptionNames('rules', options, RULE_OPTIONS);
  const { rows, summary } = await list(ruleQuestion(input, options, MOST_RETURNED));
  return { rules: rows, summary };
}

/** As `rules`, but the workers write the rules out. */
export async function writeRules(input: Input, options: RuleOptions & WriteOptions): Promise<Summary> {
  checkOptionNames('writeRules', options, { ...RULE_OPTIONS, ...WRITE_OPTIONS });
  return write(ruleQuestion(input, options), options);
}

import type { RuleOptions } from '../../api/options/option-types.js';
import { checkMeasures } from '../../api/rules/rule-measures.js';
import { ruleQuestion } from '../../api/rules/rule-question.js';
import type { Rule, Summary } from '../../model/results/results.js';
import { ruleHeader, ruleTableLine } from '../../output/rule-lines.js';
import type { Command } from '../command.js';
import { ENGINE_FLAGS, type Parsed } from '../flags.js';
import { INPUT_FLAGS, inputs } from '../input-flags.js';
import { MINING_FLAGS } from '../mining-flags.js';
import { RULE_FLAGS, ruleOptions } from '../rule-flags.js';
import { watchForCtrlC } from '../terminal/ctrl-c-watch.js';
import { mineOptions, OUTPUT_FLAGS, present } from '../terminal/present.js';

const SHORT_RUN_MILLISECONDS = 500;

async function showRules(argv: Parsed, signal: AbortSignal): Promise<void> {
  const options: RuleOptions = { ...mineOptions(argv, signal), ...ruleOptions(argv) };
  // Other miners call the two thresholds by these names.
  options.confidence ??= argv['min-confidence'] as string;
  if (options.minCount === undefined) options.support ??= argv['min-support'] as string | undefined;
  const table = (rules: Rule[], { baskets, approximate }: Summary): string => {
    const style = { format: 'table', baskets, approximate, ...checkMeasures(options) } as const;
    return ruleHeader(style) + rules.map((rule) => ruleTableLine(rule, style)).join('');
  };
  // Saved itemsets reach the driver without a stage.
  setTimeout(watchForCtrlC, SHORT_RUN_MILLISECONDS).unref();
  await present(ruleQuestion(inputs(argv), options), argv, 'rule', table);
}

export const command: Command = {
  usage: 'rules INPUT... --support 1% --confidence 0.5 [flags]\n\nINPUT is baskets, or itemsets that mine saved.',
  flags: { ...RULE_FLAGS, ...MINING_FLAGS, ...OUTPUT_FLAGS, ...INPUT_FLAGS, ...ENGINE_FLAGS },
  run: showRules,
};

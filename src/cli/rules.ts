import type { RuleOptions } from '../api/option-types.js';
import { checkMeasures, dashed } from '../api/rule-measures.js';
import { ruleQuestion } from '../api/rule-question.js';
import { parseSignedShare } from '../model/fraction.js';
import { ALL_MEASURES, FURTHER_MEASURES, USUAL_MEASURES } from '../model/measures.js';
import type { Rule, Summary } from '../model/results.js';
import { ruleHeader, ruleTableLine } from '../output/rule-lines.js';
import type { Command } from './command.js';
import { watchForCtrlC } from './ctrl-c-watch.js';
import {
  ENGINE_FLAGS,
  type Flags,
  grouped,
  number,
  type Parsed,
  pick,
  repeatable,
  text,
  toggle,
  toNumber,
} from './flags.js';
import { INPUT_FLAGS, inputs } from './input-flags.js';
import { MINING_FLAGS } from './mining-flags.js';
import { mineOptions, OUTPUT_FLAGS, present } from './present.js';

const SHORT_RUN_MILLISECONDS = 500;
const GROUP = 'Which rules:';
const RULE_FLAGS: Flags = grouped(GROUP, {
  confidence: text('The least confidence: 0.5 or 50% (required)'),
  antecedent: repeatable('With this item on the left'),
  consequent: repeatable('With this item on the right'),
  left: repeatable('Only items like this on the left; * is any text'),
  right: repeatable('Only items like this on the right, as in "Survived=*"'),
  'min-antecedent': number('With at least this many items on the left'),
  'max-antecedent': number('With at most this many items on the left'),
  'min-consequent': number('With at least this many items on the right'),
  'max-consequent': number('With at most this many items on the right'),
  'prune-redundant': toggle('Drop a rule if a more general one is at least as confident'),
  'drop-mirrors': toggle('Of A => B and B => A, keep the more confident'),
  significance: text('Keep the rules whose corrected p is at most this, such as 0.01'),
  correction: text('For --significance: holm, bonferroni, bh or none (default: holm)'),
  measures: repeatable(`Add columns: all, or some of ${FURTHER_MEASURES.map(dashed).join(', ')}`),
  'sort-by': text(`${USUAL_MEASURES.join(', ')}, or one of --measures (default: support)`),
});

/** One line of help stands for all of them. */
const BOUND_FLAGS: Flags = {
  ...Object.fromEntries(
    ALL_MEASURES.map(dashed)
      .flatMap((measure) => [`min-${measure}`, `max-${measure}`])
      .map((name) => [name, { ...text(''), hidden: true }]),
  ),
  ...grouped(GROUP, { 'min-lift': text('The least lift. Every measure has a --min- and a --max- flag') }),
};

function bounds(argv: Parsed, side: 'min' | 'max'): RuleOptions['min'] {
  return Object.fromEntries(
    ALL_MEASURES.flatMap((measure) => {
      const bound = argv[`${side}-${dashed(measure)}`] as string | undefined;
      if (bound === undefined) return [];
      return [[measure, bound.endsWith('%') ? parseSignedShare(bound) : toNumber(bound)]];
    }),
  );
}

async function showRules(argv: Parsed, signal: AbortSignal): Promise<void> {
  const options: RuleOptions = {
    ...mineOptions(argv, signal),
    ...pick<RuleOptions>(argv, RULE_FLAGS),
    min: bounds(argv, 'min'),
    max: bounds(argv, 'max'),
  };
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
  flags: { ...RULE_FLAGS, ...BOUND_FLAGS, ...MINING_FLAGS, ...OUTPUT_FLAGS, ...INPUT_FLAGS, ...ENGINE_FLAGS },
  run: showRules,
};

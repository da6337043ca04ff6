import type { RuleOptions } from '../api/options/option-types.js';
import { dashed } from '../api/rules/rule-measures.js';
import { parseSignedShare } from '../model/fraction.js';
import { FURTHER_MEASURES, MEASURES, USUAL_MEASURES } from '../model/results/measures.js';
import { type Flags, grouped, number, type Parsed, pick, repeatable, text, toggle, toNumber } from './flags.js';

const GROUP = 'Which rules:';
const FILTER_FLAGS: Flags = grouped(GROUP, {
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
    MEASURES.map(dashed)
      .flatMap((measure) => [`min-${measure}`, `max-${measure}`])
      .map((name) => [name, { ...text(''), hidden: true }]),
  ),
  ...grouped(GROUP, { 'min-lift': text('The least lift. Every measure has a --min- and a --max- flag') }),
};

function bounds(argv: Parsed, side: 'min' | 'max'): RuleOptions['min'] {
  return Object.fromEntries(
    MEASURES.flatMap((measure) => {
      const bound = argv[`${side}-${dashed(measure)}`] as string | undefined;
      if (bound === undefined) return [];
      return [[measure, bound.endsWith('%') ? parseSignedShare(bound) : toNumber(bound)]];
    }),
  );
}

export const RULE_FLAGS: Flags = { ...FILTER_FLAGS, ...BOUND_FLAGS };

export function ruleOptions(argv: Parsed): RuleOptions {
  return { ...pick<RuleOptions>(argv, FILTER_FLAGS), min: bounds(argv, 'min'), max: bounds(argv, 'max') };
}

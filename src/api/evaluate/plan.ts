// Checks the options of an evaluation, and lists the settings that it tries.

import { UsageError } from '../../model/errors.js';
import { optionsOf, withDefaults } from '../../model/options/lookup.js';
import { boundOption, option } from '../../model/options/spelling.js';
import type { EvaluateOptions, OptionName, RuleOptions } from '../../model/options/types.generated.js';
import type { Setting } from '../../model/results/evaluation.js';
import type { Measure } from '../../model/results/measures.js';
import type { Threshold } from '../../planning/first-pass.js';
import { checkMineOptions, checkThreshold } from '../itemsets/mining-options.js';
import { checkOptions } from '../options/check-options.js';
import { checkRuleOptions } from '../rules/rule-options.js';
import { MOST_RETURNED } from '../run/question.js';

export type EvaluationPlan = ReturnType<typeof planEvaluation>;

const each = <T>(values: T | readonly T[] | undefined): T[] => [...new Set([values ?? []].flat() as T[])];

/** For rules that are mined: in each fold, or once for `test`. */
export function planEvaluation(given: EvaluateOptions) {
  const { support, minCount, confidence, folds: _, top: __, test, rules: ___, ...rest } = given;
  const { folds, top, sortBy, seed } = withDefaults('evaluate', given);
  if (test !== undefined && given.folds !== undefined)
    throw new UsageError(`${option('test')} takes the place of ${option('folds')}. Drop one.`);
  // Only given rules may have other columns to rank by.
  const measure = checkOptions({ sortBy }, 'rules', 'library').sortBy as Measure;
  const thresholds: Omit<Setting, 'confidence'>[] = [
    ...each(support).map((support) => ({ support })),
    ...each(minCount).map((minCount) => ({ minCount })),
  ];
  if (thresholds.length === 0)
    throw new UsageError(
      `Say which thresholds to try, as in ${option('support', ['1%', '0.5%'])} or ${option('minCount', 50)}, or give the ${option('rules')} to test.`,
    );
  const [first, ...others] = each(confidence);
  // Those of the first setting, with which all others agree in everything else.
  const options: RuleOptions = { ...rest, ...thresholds[0], confidence: first, sortBy: measure, seed };
  const request = checkMineOptions(options, MOST_RETURNED);
  return {
    ...{ options, request, folds, top, seed },
    minCounts: thresholds.map((threshold) => checkThreshold(threshold) as Threshold),
    confidences: [first, ...others].map((value) =>
      checkRuleOptions({ ...request, options: { ...options, confidence: value } }),
    ),
    /** For each threshold, each confidence. */
    settings: thresholds.flatMap((threshold) =>
      [first, ...others].map((value): Setting => ({ ...threshold, confidence: value })),
    ),
  };
}

const FOR_GIVEN_RULES = ['rules', 'right', 'seed', 'report'];

/** Given rules are tested as they are, so an option of mining would have no effect. */
export function refuseMiningOptions(given: EvaluateOptions): void {
  const [own, others] = [optionsOf('evaluate'), optionsOf('recommend')];
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined || !own.has(name) || others.has(name) || FOR_GIVEN_RULES.includes(name)) continue;
    const isBound = own.get(name)?.kind === 'bounds';
    const named = isBound ? boundOption(name, Object.keys(value)[0] ?? 'lift') : option(name as OptionName);
    const cure = ['test', 'folds'].includes(name) ? 'They are tested on all of the input' : 'Filter them beforehand';
    throw new UsageError(`${named} is for rules that are mined here, and ${option('rules')} gives them. ${cure}.`);
  }
}

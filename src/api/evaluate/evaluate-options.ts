import { UsageError } from '../../model/errors.js';
import { withDefaults } from '../../model/options/lookup.js';
import { option } from '../../model/options/spelling.js';
import type { EvaluateOptions, RuleOptions } from '../../model/options/types.generated.js';
import type { ScoredRules } from '../../model/results/evaluation.js';
import type { Threshold } from '../../planning/first-pass.js';
import { checkMineOptions, checkThreshold, type MiningRequest } from '../itemsets/mining-options.js';
import { checkRuleOptions, type RuleRequest } from '../rules/rule-options.js';
import { MOST_RETURNED } from '../run/question.js';

export interface EvaluationPlan {
  /** Those of the first setting, with which all others agree in everything else. */
  options: RuleOptions;
  request: MiningRequest;
  thresholds: { given: Pick<ScoredRules, 'support' | 'minCount'>; minCountOf: Threshold }[];
  confidences: { given: number | string; asked: RuleRequest }[];
  folds: number;
  top: number;
}

const each = <T>(values: T | readonly T[] | undefined): T[] => [...new Set([values ?? []].flat() as T[])];

export function planEvaluation(given: EvaluateOptions): EvaluationPlan {
  const { support, minCount, confidence, folds: _, top: __, ...rest } = given;
  const { folds, top, sortBy, seed } = withDefaults('evaluate', given);
  const thresholds = [
    ...each(support).map((support) => ({ support })),
    ...each(minCount).map((minCount) => ({ minCount })),
  ];
  if (thresholds.length === 0)
    throw new UsageError(
      `Say which thresholds to try, as in ${option('support', ['1%', '0.5%'])} or ${option('minCount', 50)}.`,
    );
  const [first, ...others] = each(confidence);
  const options: RuleOptions = { ...rest, ...thresholds[0], confidence: first, sortBy, seed };
  const request = checkMineOptions(options, MOST_RETURNED);
  return {
    ...{ options, request, folds, top },
    thresholds: thresholds.map((threshold) => ({
      given: threshold,
      minCountOf: checkThreshold(threshold) as Threshold,
    })),
    confidences: [first, ...others].map((value) => ({
      given: value,
      asked: checkRuleOptions({ ...options, confidence: value }, request),
    })),
  };
}

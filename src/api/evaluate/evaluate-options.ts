import { UsageError, wholeNumber } from '../../model/errors.js';
import type { ScoredRules } from '../../model/results/evaluation.js';
import type { Threshold } from '../../planning/first-pass.js';
import { checkMineOptions, type MiningRequest } from '../itemsets/mining-options.js';
import { checkOptionNames, type OptionKinds, RULE_OPTIONS } from '../options/option-names.js';
import type { EvaluateOptions, RuleOptions } from '../options/option-types.js';
import { checkRuleOptions, type RuleRequest } from '../rules/rule-options.js';
import { MOST_RETURNED } from '../run/delivery.js';

const { measures: _, ...SHARED_OPTIONS } = RULE_OPTIONS;
export const EVALUATE_OPTIONS: OptionKinds<EvaluateOptions> = { ...SHARED_OPTIONS, folds: 'other', report: 'text' };

const MOST_FOLDS = 100;
const MOST_RECOMMENDED = 1000;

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
  checkOptionNames('evaluate', given, EVALUATE_OPTIONS);
  const { support, minCount, confidence, folds = 5, top = 5, sortBy = 'confidence', report, ...rest } = given ?? {};
  const thresholds = [
    ...each(support).map((support) => ({ support })),
    ...each(minCount).map((minCount) => ({ minCount })),
  ];
  if (thresholds.length === 0)
    throw new UsageError('Say which thresholds to try, as in --support 1%,0.5% or --min-count 50.');
  const [first, ...others] = each(confidence);
  const options: RuleOptions = { ...rest, ...thresholds[0], confidence: first, sortBy };
  const request = checkMineOptions(options, MOST_RETURNED);
  return {
    ...{ options, request },
    thresholds: thresholds.map((threshold) => ({
      given: threshold,
      minCountOf: checkMineOptions({ ...rest, ...threshold }, MOST_RETURNED).threshold as Threshold,
    })),
    confidences: [first, ...others].map((value) => ({
      given: value,
      asked: checkRuleOptions({ ...options, confidence: value }, request),
    })),
    folds: wholeNumber('--folds', folds, 2, MOST_FOLDS),
    top: wholeNumber('--top', top, 1, MOST_RECOMMENDED),
  };
}

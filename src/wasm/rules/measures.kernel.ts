// A rule's measures. Where it can be, each is one division of whole numbers, so a value that equals a bound is not
// rounded past it.

import { RuleTable } from '../common/rule-table.kernel';
import { exactExcess, fisher } from './fisher.kernel';

/** In the order of `MEASURES` in src/model/results/measures.ts. */
enum Measure {
  Support,
  Confidence,
  Lift,
  Interest,
  Leverage,
  Conviction,
  Jaccard,
  Kulczynski,
  Certainty,
  Zhang,
  P,
  Chi2,
  OddsRatio,
  Cosine,
  AllConfidence,
  Imbalance,
  Phi,
  Improvement,
  AntecedentCount,
  ConsequentCount,
}

function zhang(both: f64, left: f64, right: f64, all: f64): f64 {
  const scale = max(both * (all - left), left * (right - both));
  return scale === 0 ? 0 : (both * all - left * right) / scale;
}

/** The product of the four margins of the 2 × 2 table. It is 0 if a side is in every basket. */
function margins(left: f64, right: f64, all: f64): f64 {
  return left * right * ((all - left) * (all - right));
}

function chi2(both: f64, left: f64, right: f64, all: f64): f64 {
  const excess = exactExcess(both, left, right, all);
  return excess === 0 ? 0 : (excess * excess * all) / margins(left, right, all);
}

function phi(both: f64, left: f64, right: f64, all: f64): f64 {
  const excess = exactExcess(both, left, right, all);
  return excess === 0 ? 0 : excess / sqrt(margins(left, right, all));
}

function oddsRatio(both: f64, left: f64, right: f64, all: f64): f64 {
  const agreeing = both * (all - left - right + both);
  const differing = (left - both) * (right - both);
  return agreeing === differing && left * right > 0 ? 1 : agreeing / differing;
}

/**
 * From the baskets that hold both sides, the antecedent and the consequent, and the number of all baskets. A side of a
 * given rule may be in no basket, and what is then 0 / 0 is NaN.
 */
export function measureOf(measure: Measure, both: f64, left: f64, right: f64, all: f64): f64 {
  const excess = both * all - left * right;
  switch (measure) {
    case Measure.Support:
      return both / all;
    case Measure.Confidence:
      return both / left;
    case Measure.Lift:
      return (both * all) / (left * right);
    case Measure.Interest:
      return excess / (left * all);
    case Measure.Leverage:
      return excess / (all * all);
    case Measure.Conviction:
      return both === left && left > 0 ? f64.POSITIVE_INFINITY : ((all - right) * left) / (all * (left - both));
    case Measure.Jaccard:
      return both / (left + right - both);
    case Measure.Kulczynski:
      return (both * (left + right)) / (2 * left * right);
    case Measure.Certainty:
      return right === all ? 0 : excess / (left * (all - right));
    case Measure.Zhang:
      return zhang(both, left, right, all);
    case Measure.P:
      return fisher(both, left, right, all);
    case Measure.Chi2:
      return chi2(both, left, right, all);
    case Measure.OddsRatio:
      return oddsRatio(both, left, right, all);
    case Measure.Cosine:
      return both / sqrt(left * right);
    case Measure.AllConfidence:
      return both / max(left, right);
    case Measure.Imbalance:
      return abs(left - right) / (left + right - both);
    case Measure.Phi:
      return phi(both, left, right, all);
    case Measure.AntecedentCount:
      return left;
    case Measure.ConsequentCount:
      return right;
    default:
      return unreachable();
  }
}

/** More than products beyond 2⁵³ can be off by. */
const ROUNDING = 1e-6;

/** No rule with this count has more. These measures are highest for sides that never come apart. */
export function ceilingOf(measure: Measure, both: f64, all: f64): f64 {
  const hasOne = measure === Measure.Lift || measure === Measure.Interest || measure === Measure.Leverage;
  return hasOne ? measureOf(measure, both, both, both, all) + ROUNDING : f64.POSITIVE_INFINITY;
}

/** The one measure that takes more counts: those of the most confident rule with a part of the antecedent. */
export function improvement(both: f64, left: f64, rivalBoth: f64, rivalLeft: f64): f64 {
  return exactExcess(both, left, rivalBoth, rivalLeft) / (left * rivalLeft);
}

export function measureOfRule(measure: Measure, rules: RuleTable, rule: i32, both: f64, all: f64): f64 {
  const split = rules.split(rule);
  if (!needsRival(measure)) return measureOf(measure, both, split.left, split.right, all);
  return improvement(both, split.left, rules.rival(rule).both, rules.rival(rule).left);
}

/** Writes a double for each of the rules. */
export function measureRules(measure: Measure, rules: RuleTable, all: f64, to: usize): void {
  for (let row = 0; row < rules.itemsets.rows; row++) {
    for (let rule = rules.firstSplits[row]; rule < rules.firstSplits[row + 1]; rule++)
      store<f64>(to + 8 * usize(rule), measureOfRule(measure, rules, rule, rules.itemsets.counts[row], all));
  }
}

export function needsRival(measure: Measure): bool {
  return measure === Measure.Improvement;
}

export function isChance(measure: Measure): bool {
  return measure === Measure.P;
}

export function isCount(measure: Measure): bool {
  return measure >= Measure.AntecedentCount;
}

export function needsRight(measure: Measure): bool {
  return measure > Measure.Confidence;
}

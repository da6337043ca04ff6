// The measures that a saved rule lacks. Its usual ones give away the counts from which all but one of them follow.

import { UsageError } from '../../model/errors.js';
import { optionList, servesPython } from '../../model/options/spelling.js';
import type { Measure } from '../../model/results/measures.js';
import type { Rule } from '../../model/results/results.js';
import { measureOf, type RuleCounts } from './rule-list.js';

export const KNOWN_MEASURES = ['count', 'support', 'confidence', 'lift'] as const;
export type KnownMeasures = Pick<Rule, (typeof KNOWN_MEASURES)[number]>;

/** Far more than the divisions can be off by, for the most baskets that there may be. */
const TOLERANCE = 1e-4;

export function derivedMeasure(measure: Measure, { count, support, confidence, lift }: KnownMeasures): number {
  const all = count / support;
  const counts = [count, count / confidence, (confidence * all) / lift, all];
  const [both, left, right, baskets] = counts.map(Math.round) as RuleCounts;
  const areWhole = counts.every((each) => Math.abs(each - Math.round(each)) < TOLERANCE);
  const arePossible = both > 0 && both <= Math.min(left, right) && left + right - both <= baskets;
  if (measure !== 'improvement' && areWhole && arePossible) return measureOf(measure, [both, left, right, baskets]);
  const again = optionList({ measures: measure, save: servesPython() ? undefined : 'FILE' });
  const call = servesPython() ? `basketmill.rules(..., ${again})` : `basketmill rules INPUT ... ${again}`;
  throw new UsageError(
    `These rules have no ${measure}, and it does not follow from their other measures. Find them again with: ${call}`,
  );
}

// The measures of rules, through measures.kernel.ts.
import { MEASURES, type Measure } from '../../model/results/measures.js';
import { type Rules, ruleCount } from '../../model/results/rules.js';
import { putRules } from '../common/tables.js';
import { Kernel } from '../kernel.js';

/** Of the baskets: those that hold both sides, the antecedent and the consequent, and all of them. */
export type RuleCounts = [both: number, left: number, right: number, all: number];

/** Any but the improvement. */
export function measureOf(measure: Measure, counts: RuleCounts): number {
  return Kernel.use(({ call }) => call.measureOf(MEASURES.indexOf(measure), ...counts));
}

/** For each measure, its value for each rule. */
export function measureColumns(rules: Rules, measures: readonly Measure[], baskets: number): Float64Array[] {
  return Kernel.use((kernel) => {
    const table = putRules(kernel, rules);
    const values = kernel.call.allocate(8 * ruleCount(rules));
    return measures.map((measure) => {
      kernel.call.measureRules(MEASURES.indexOf(measure), table, baskets, values);
      return new Float64Array(kernel.bytes.buffer, values, ruleCount(rules)).slice();
    });
  }, 'little');
}

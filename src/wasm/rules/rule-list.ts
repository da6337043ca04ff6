// Blocks of rules as columns with an entry for each rule, and their measures through measures.kernel.ts.

import { MEASURES, type Measure, merit } from '../../model/results/measures.js';
import type { RuleList } from '../../model/results/rule-list.js';
import { type Rules, ruleCount } from '../../model/results/rules.js';
import { concatRows, type Rows } from '../../model/rows.js';
import { putRules } from '../common/tables.js';
import { Kernel } from '../kernel.js';
import { SPLIT_INTS } from '../kernels.generated.js';

// The measures of rules, through measures.kernel.ts.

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

// Blocks of rules as columns with an entry for each rule.

/** The items of all the rules, on both sides. */
function itemsInRules({ offsets, firstSplits }: Rules): number {
  let total = 0;
  for (let row = 1; row < offsets.length; row++)
    total += (offsets[row] - offsets[row - 1]) * (firstSplits[row] - firstSplits[row - 1]);
  return total;
}

/** The antecedents for side 0, and the consequents for side 1. */
export function sideOf(rules: Rules, side: number): Rows {
  const { offsets, items, firstSplits, splits } = rules;
  const ends = new Uint32Array(ruleCount(rules) + 1);
  const chosen = new Uint32Array(itemsInRules(rules));
  let length = 0;
  for (let row = 0; row < offsets.length - 1; row++) {
    const first = offsets[row];
    const flip = side === 0 ? -1 >>> (32 - (offsets[row + 1] - first)) : 0;
    for (let rule = firstSplits[row]; rule < firstSplits[row + 1]; rule++) {
      for (let mask = splits[SPLIT_INTS * rule] ^ flip; mask !== 0; mask &= mask - 1)
        chosen[length++] = items[first + 31 - Math.clz32(mask & -mask)];
      ends[rule + 1] = length;
    }
  }
  return { offsets: ends, items: chosen.subarray(0, length) };
}

export function countsOf(rules: Rules): Uint32Array {
  const { counts, firstSplits } = rules;
  const each = new Uint32Array(ruleCount(rules));
  for (let row = 0, rule = 0; row < counts.length; row++)
    while (rule < firstSplits[row + 1]) each[rule++] = counts[row];
  return each;
}

/** The rules of `blocks` in their order, to be ranked by `sortBy`. They were mined from so many `baskets`. */
export function listRules(blocks: readonly Rules[], baskets: number, sortBy: Measure): RuleList {
  const total = blocks.reduce((sum, block) => sum + ruleCount(block), 0);
  const [values, confidence, lift, count] = [0, 0, 0, 0].map(() => new Float64Array(total));
  let listed = 0;
  for (const block of blocks) {
    const columns = [...measureColumns(block, [sortBy, 'confidence', 'lift'], baskets), countsOf(block)];
    for (const [index, all] of [values, confidence, lift, count].entries()) all.set(columns[index], listed);
    listed += ruleCount(block);
  }
  const [antecedents, consequents] = [0, 1].map((side) => concatRows(blocks.map((block) => sideOf(block, side))));
  const merits = values.map((value) => merit(sortBy, value));
  return { antecedents, consequents, merit: merits, confidence, lift, count };
}

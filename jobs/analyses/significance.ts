// The highest p that is significant among many rules, by Holm's, Bonferroni's or Benjamini and Hochberg's correction.
// None of them needs the p-values sorted. Each is a threshold that depends on how many pass it, so the threshold is
// moved and the values are counted until the two agree.

import type { Dataset } from '../../src/engine/index.js';
import { sumOf } from '../../src/model/arrays.js';
import type { Defaults } from '../../src/model/options/types.generated.js';
import { tooManyResults } from '../../src/model/results/result-limits.js';
import { type Rules, ruleCount } from '../../src/model/results/rules.js';
import { plural } from '../../src/model/text.js';
import { measureColumns } from '../../src/wasm/rules/rule-list.js';

export interface Significance {
  level: number;
  correction: Defaults['rules']['correction'];
}

export interface Tested {
  /** Absent without a correction, which does not count them. */
  tests?: number;
  highestP: number;
  /** How many pass. Only the corrections that go by steps count them. */
  significant?: number;
}

/** Far fewer rules may be written than are tested, so the limit on results is only raised for those. */
const MOST_TESTS = 1e9;
/** A p has 13 digits, and one that equals a threshold such as 0.05 / 3 must pass it. */
const ROUNDING = 1 + 1e-12;

export function countTests(blocks: Iterable<Rules>, limit: number): number[] {
  let tests = 0;
  for (const rules of blocks) {
    tests += ruleCount(rules);
    if (tests > limit) throw tooManyResults(limit);
  }
  return [tests];
}

/** How many p-values pass under any correction, and those that the correction decides on. */
type PValues = [certain: number, open: Float64Array];

export function pValuesOf(rules: Rules, baskets: number, lowest: number, highest: number): PValues {
  const [values] = measureColumns(rules, ['p'], baskets);
  let [certain, open] = [0, 0];
  for (const p of values) {
    if (p <= lowest) certain++;
    else if (p <= highest) values[open++] = p;
  }
  return [certain, values.slice(0, open)];
}

export function countUpTo([certain, open]: PValues, highest: number): number {
  let count = certain;
  for (const p of open) if (p <= highest) count++;
  return count;
}

export async function testRules(
  rules: Dataset<Rules>,
  baskets: number,
  { level, correction }: Significance,
  limit: number,
): Promise<Tested> {
  if (correction === 'none') return { highestP: level };
  const counted = rules.mapPartitions(countTests, Math.max(limit, MOST_TESTS)).named('count tests');
  const tests = sumOf(await counted.collect());
  rules.context.note(`${plural(tests, 'rule')} to test.`);
  const highest = level * ROUNDING;
  const lowest = highest / Math.max(1, tests);
  if (correction === 'bonferroni' || tests <= 1) return { tests, highestP: lowest };

  const values = rules.map(pValuesOf, baskets, lowest, highest).cache();
  // Holm's steps go up from none that pass, and Benjamini and Hochberg's down from all.
  const thresholdAt = (passing: number): number =>
    correction === 'holm' ? highest / Math.max(1, tests - passing) : (highest * Math.max(1, passing)) / tests;
  for (let passing = correction === 'holm' ? 0 : tests; ; ) {
    const highestP = thresholdAt(passing);
    const passed = sumOf(await values.map(countUpTo, highestP).named('test rules').collect());
    if (passed === passing) {
      values.uncache();
      return { tests, highestP, significant: passed };
    }
    passing = passed;
  }
}

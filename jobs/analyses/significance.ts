// The highest p that is significant among many rows, by Holm's, Bonferroni's or Benjamini and Hochberg's correction.
// None of them needs the p-values sorted. Each is a threshold that depends on how many pass it, so the threshold is
// moved and the values are counted until the two agree.

import { currentTask, type Dataset } from '../../src/engine/index.js';
import { sumOf } from '../../src/model/arrays.js';
import type { Defaults } from '../../src/model/options/types.generated.js';
import { tooManyResults, tooManyToHold } from '../../src/model/results/result-limits.js';
import type { Rules } from '../../src/model/results/rules.js';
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

/** How to read blocks of the rows that are tested. The functions run in tasks. */
interface Family<Block> {
  rowsIn(block: Block): number;
  pValues(block: Block): Float64Array;
  noun: string;
}

export const pValuesOfRules = (rules: Rules, baskets: number): Float64Array => measureColumns(rules, ['p'], baskets)[0];

export function countTests<Block>(blocks: Iterable<Block>, rowsIn: Family<Block>['rowsIn'], limit: number): number[] {
  let tests = 0;
  for (const block of blocks) {
    tests += rowsIn(block);
    if (tests > limit) throw tooManyResults(limit);
  }
  return [tests];
}

/** How many p-values pass under any correction, and those that the correction decides on. */
type PValues = [certain: number, open: Float64Array];

export function pValuesOf<Block>(
  block: Block,
  read: Family<Block>['pValues'],
  lowest: number,
  highest: number,
): PValues {
  const values = read(block);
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

/** Yields each threshold to try and is told how many pass it, until it returns the one that stands. */
function* thresholds(tests: number, { level, correction }: Significance): Generator<number, Tested, number> {
  const highest = level * ROUNDING;
  if (correction === 'bonferroni' || tests <= 1) return { tests, highestP: highest / Math.max(1, tests) };
  // Holm's steps go up from none that pass, and Benjamini and Hochberg's down from all.
  for (let passing = correction === 'holm' ? 0 : tests; ; ) {
    const highestP =
      correction === 'holm' ? highest / Math.max(1, tests - passing) : (highest * Math.max(1, passing)) / tests;
    const passed = yield highestP;
    if (passed === passing) return { tests, highestP, significant: passed };
    passing = passed;
  }
}

export async function testRows<Block>(
  blocks: Dataset<Block>,
  { rowsIn, pValues, noun }: Family<Block>,
  significance: Significance,
  limit: number,
): Promise<Tested> {
  if (significance.correction === 'none') return { highestP: significance.level };
  const counted = blocks.mapPartitions(countTests<Block>, rowsIn, Math.max(limit, MOST_TESTS)).named('count tests');
  const tests = sumOf(await counted.collect());
  blocks.context.note(`${plural(tests, noun)} to test.`);
  const highest = significance.level * ROUNDING;
  const values = blocks.map(pValuesOf<Block>, pValues, highest / Math.max(1, tests), highest).cache();
  const search = thresholds(tests, significance);
  let step = search.next();
  while (!step.done)
    step = search.next(sumOf(await values.map(countUpTo, step.value).named(`test ${noun}s`).collect()));
  values.uncache();
  return step.value;
}

/** The same within one task. */
export function testHeld<Block>(
  blocks: Iterable<Block>,
  read: Family<Block>['pValues'],
  significance: Significance,
): Tested {
  if (significance.correction === 'none') return { highestP: significance.level };
  let [tests, held] = [0, 0];
  const values = Array.from(blocks, (block) => {
    const all = read(block);
    tests += all.length;
    const own = pValuesOf(all, (same) => same, significance.level / MOST_TESTS, significance.level * ROUNDING);
    held += own[1].byteLength;
    if (tests > MOST_TESTS || held > currentTask().memory) throw tooManyToHold();
    return own;
  });
  const search = thresholds(tests, significance);
  let step = search.next();
  const passing = (highestP: number): number => sumOf(values.map((own) => countUpTo(own, highestP)));
  while (!step.done) step = search.next(passing(step.value));
  return step.value;
}

// The sort keys of sequential patterns. A key holds all of its row: any measure that leads the order, how rare the
// pattern is, its size, its words, and for a rule the counts of its sides.

import { concatNumbers } from '../model/arrays.js';
import { MAX_BASKETS } from '../model/limits.js';
import type { Patterns } from '../model/results/sequences.js';
import { type Rows, RowsBuilder, rowCount } from '../model/rows.js';
import { sortedOrder } from '../wasm/common/row-order.js';
import type { KeyRuns, KeyUse } from '../wasm/write/sort-keys.js';
import { DOUBLE_WORDS, pushDouble } from './group-keys.js';

export interface PatternKeying {
  sequences: number;
  areRules: boolean;
  sortBy: 'support' | 'confidence' | 'lift';
}

const SORTED_AT_ONCE = 1 << 14;

const leadOf = ({ sortBy }: PatternKeying): number => (sortBy === 'support' ? 0 : DOUBLE_WORDS);

/** The words of a key besides those of its pattern. */
export const extraKeyWords = (keying: PatternKeying): number => leadOf(keying) + (keying.areRules ? 4 : 2);

export function measureOf(
  measure: PatternKeying['sortBy'],
  { counts, sides }: Patterns,
  row: number,
  sequences: number,
) {
  if (!sides || measure === 'support') return counts[row] / sequences;
  const antecedents = sides.antecedentCounts[row];
  return measure === 'confidence'
    ? counts[row] / antecedents
    : (counts[row] * sequences) / (antecedents * sides.consequentCounts[row]);
}

export function countPatternSizes({ offsets }: Patterns, bySize: number[]): number {
  for (let row = 1; row < offsets.length; row++) {
    const size = offsets[row] - offsets[row - 1];
    while (bySize.length < size) bySize.push(0);
    bySize[size - 1]++;
  }
  return offsets.length - 1;
}

function addKey(keys: RowsBuilder, patterns: Patterns, row: number, { sortBy, sequences }: PatternKeying): void {
  const { offsets, items, counts, sides } = patterns;
  if (sortBy !== 'support') pushDouble(keys, measureOf(sortBy, patterns, row, sequences));
  keys.push(MAX_BASKETS - counts[row]);
  keys.push(offsets[row + 1] - offsets[row]);
  keys.pushRange(items, offsets[row], offsets[row + 1]);
  if (sides) {
    keys.push(sides.antecedentCounts[row]);
    keys.push(sides.consequentCounts[row]);
  }
  keys.endRow();
}

export function* patternKeys(blocks: Iterable<Patterns>, keying: PatternKeying, { step = 1, before }: KeyUse) {
  const keys = new RowsBuilder();
  const leastCount = before && keying.sortBy === 'support' ? MAX_BASKETS - before[0] : 0;
  let seen = 0;
  for (const patterns of blocks) {
    for (let row = 0; row < rowCount(patterns); row++)
      if (seen++ % step === 0 && patterns.counts[row] >= leastCount) addKey(keys, patterns, row, keying);
    yield keys.take();
  }
}

function patternsAt({ offsets, items }: Rows, rows: Uint32Array, keying: PatternKeying): Patterns {
  const [patterns, lead] = [new RowsBuilder(), leadOf(keying)];
  for (let at = 0; at < rows.length; at++) {
    const start = offsets[rows[at]] + lead;
    patterns.pushRange(items, start + 2, start + 2 + items[start + 1]);
    patterns.endRow(MAX_BASKETS - items[start]);
  }
  if (!keying.areRules) return patterns.takeWithCounts();
  const [antecedentCounts, consequentCounts] = [2, 1].map((back) => rows.map((row) => items[offsets[row + 1] - back]));
  return { ...patterns.takeWithCounts(), sides: { antecedentCounts, consequentCounts } };
}

export function* sortedPatterns(runs: KeyRuns, keying: PatternKeying): Generator<Patterns> {
  const items = concatNumbers(Uint32Array, Array.from(runs));
  const [starts, sizeAt, fixed] = [[0], leadOf(keying) + 1, extraKeyWords(keying)];
  for (let at = 0; at < items.length; starts.push(at)) at += fixed + items[at + sizeAt];
  const keys = { offsets: Uint32Array.from(starts), items };
  const order = sortedOrder(keys);
  for (let row = 0; row < order.length; row += SORTED_AT_ONCE)
    yield patternsAt(keys, order.subarray(row, row + SORTED_AT_ONCE), keying);
}

// Rules in typed arrays: itemsets, and the ways in which each is split in two.
import type { Itemsets } from './itemsets.js';

export interface Rules extends Itemsets {
  /** The rules of row `r` are those from `firstSplits[r]` up to `firstSplits[r + 1]`. */
  firstSplits: Uint32Array;
  /** For each rule: its consequent as a mask over the row's items, the antecedent's count and the consequent's. */
  splits: Uint32Array;
  /** For the improvement: the count, and the antecedent's, of the most confident rule that is more general than each. */
  rivals?: Uint32Array;
}

export const ruleCount = ({ firstSplits }: Rules): number => firstSplits[firstSplits.length - 1];

/** Adds the number of rules of each size to `bySize[size - 1]`, and returns their total. */
export function countRuleSizes(rules: Rules, bySize: number[]): number {
  const { offsets, firstSplits } = rules;
  for (let row = 1; row < offsets.length; row++) {
    const size = offsets[row] - offsets[row - 1];
    while (bySize.length < size) bySize.push(0);
    bySize[size - 1] += firstSplits[row] - firstSplits[row - 1];
  }
  return ruleCount(rules);
}

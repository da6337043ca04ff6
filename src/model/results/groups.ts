import type { Itemsets } from './itemsets.js';
import type { Itemset, Rule, Summary } from './results.js';

/** Some itemsets of one group. Their items are places among the sorted names. */
export interface GroupItemsets extends Itemsets {
  group: number;
  /** For each, its count in all other groups together, and its value. */
  rests?: Uint32Array;
  values?: Float64Array;
}

interface Difference {
  group: string;
  /** The baskets of all other groups that hold all its items. */
  restCount: number;
  /** `Infinity` if there are none. */
  ratio: number;
  /** Of Fisher's exact test that it is commoner in this group, not corrected for the number of rows. */
  p: number;
}

export interface ComparedItemset extends Omit<Itemset, 'group'>, Difference {
  restSupport: number;
}

export interface ComparedRule extends Omit<Rule, 'group' | 'p'>, Difference {
  /** NaN, as the ratio is, if no other group has the antecedent. */
  restConfidence: number;
}

export interface ComparisonSummary extends Summary {
  groups: NonNullable<Summary['groups']>;
  /** What the rows show, in a sentence or two. */
  finding: string;
}

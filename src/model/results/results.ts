import type { StageReport } from './reports.js';

export interface Itemset {
  /** With `by`. */
  group?: string;
  items: string[];
  count: number;
  support: number;
  /** With `value`: the sum over the rows of its items, in the baskets that hold all of them. */
  value?: number;
}

export interface Rule {
  /** With `by`. */
  group?: string;
  antecedent: string[];
  consequent: string[];
  /** The baskets that hold both sides. */
  count: number;
  support: number;
  confidence: number;
  lift: number;
  interest: number;
  leverage: number;
  /** `Infinity` when the confidence is 1. */
  conviction: number;
  jaccard: number;
  kulczynski: number;
  certainty: number;
  zhang: number;
  // The rest are there if `measures` names them, or if they filter or sort the rules.
  /** Of Fisher's exact test, one-sided, and not corrected for the number of rules. */
  p?: number;
  chi2?: number;
  /** `Infinity` when one side never occurs without the other. */
  oddsRatio?: number;
  cosine?: number;
  allConfidence?: number;
  imbalance?: number;
  phi?: number;
  /** By how much the confidence passes that of any rule with a part of the antecedent, or none of it. */
  improvement?: number;
  /** The baskets that hold one side. `measures: 'all'` does not give these two. */
  antecedentCount?: number;
  consequentCount?: number;
  /** With `value`: that of the itemset of both sides. */
  value?: number;
}

/** What a run found and how. */
export interface Summary {
  baskets: number;
  /** The count from which an itemset is frequent. With groups, the lowest of theirs. */
  minCount: number;
  /** With `by` or `against`, in the order of their names. */
  groups?: { group: string; baskets: number; minCount: number }[];
  /** How many itemsets or rules there are in the result. */
  rows: number;
  /** The rows by their number of items, from size 1 on. */
  bySize: number[];
  /** The commonest frequent items, at most 50. */
  topItems: { item: string; count: number }[];
  /** The algorithm that ran, and why or how. */
  plan: string;
  /** Whether the counts are estimates from a sample. */
  approximate: boolean;
  /** The partitions that were really mined, which can be fewer than were asked for. */
  partitions: number;
  workers: number;
  /** For SON, the PCY family and verified samples: how many there were, and how many proved not to be frequent. */
  candidates?: number;
  falsePositives?: number;
  /** With `significance`: how many rules were tested, and the highest p that passes the correction. */
  tests?: number;
  highestP?: number;
  /** With the corrections `holm` and `bh`: how many pass, before `pruneRedundant` and `top`. */
  significant?: number;
  skippedRows: number;
  /** What was taken for granted about the input, such as that its first column is an index. */
  assumed: string[];
  warnings: string[];
  milliseconds: number;
  stages: readonly StageReport[];
}

/** What is known of a result before its rows are. */
export type Findings = Omit<Summary, 'rows' | 'bySize' | 'workers' | 'milliseconds' | 'stages'>;

/** An item, and the number of baskets that have it. */
export type Counted = [item: string, count: number];

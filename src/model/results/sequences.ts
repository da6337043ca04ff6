// Sequences and their patterns. In both, a list of events is a run of words: a word is twice its item, and 1 more if
// its event goes on. An event's items ascend. So words sort as the lists of lists that they stand for.

import type { Rows } from '../rows.js';
import type { Itemsets } from './itemsets.js';
import type { Summary } from './results.js';

/**
 * A row is the number of its first events from which a wanted pattern may still be matched, and then its events. With
 * limits on time, each follows three numbers of events: see `writeLimits` in arrange.kernel.ts.
 */
export type Sequences = Rows;

/** Their `items` are words. Rules are patterns too, whose last event is the consequent. */
export interface Patterns extends Itemsets {
  sides?: { antecedentCounts: Uint32Array; consequentCounts: Uint32Array };
}

export const itemOfWord = (word: number): number => word >>> 1;
export const endsEvent = (word: number): boolean => (word & 1) === 0;

/** Where among the words the last event of a row starts. */
export function lastEventOf({ offsets, items }: Rows, row: number): number {
  let start = offsets[row + 1] - 1;
  while (start > offsets[row] && !endsEvent(items[start - 1])) start--;
  return start;
}

export interface SequencePattern {
  /** In their order, each with its items. */
  events: string[][];
  /** The sequences that it matches. */
  count: number;
  support: number;
}

export interface SequenceRule {
  antecedent: string[][];
  /** The items of one later event. */
  consequent: string[];
  count: number;
  support: number;
  confidence: number;
  lift: number;
}

/** What a search for sequential patterns found and how. */
export interface SequenceSummary
  extends Omit<Summary, 'baskets' | 'groups' | 'approximate' | 'tests' | 'highestP' | 'significant'> {
  sequences: number;
}

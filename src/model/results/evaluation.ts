// The result of testing recommendations.
import { meanOf, sumOf } from '../arrays.js';
import type { StageReport } from './reports.js';

export interface Scores {
  /** The share of the tested baskets whose hidden item was recommended. */
  hitRate: number;
  /** Mean reciprocal rank: 1 for a hidden item that came first, 1/2 for second, and 0 if it was missed. */
  mrr: number;
  /** The share of the tested baskets for which anything was recommended. */
  coverage: number;
  /** The share of the items that were ever recommended. */
  itemCoverage: number;
  /** The hit rate once short lists are filled up with popular items. */
  filledHitRate: number;
  /** That, less the hit rate of popular items alone. */
  gain: number;
}

export const SCORES = ['hitRate', 'mrr', 'coverage', 'itemCoverage', 'filledHitRate', 'gain'] as const;

/** One way to recommend. Its own scores are the means over the folds. */
export interface Scored extends Scores {
  /** The standard deviation over the folds. It is NaN with `test` or `rules`, which have one. */
  spread: Scores;
  folds: Scores[];
}

/** As it was given, with one of the first two. Given `rules` have neither, and the confidence 0. */
export interface Setting {
  support?: number | string;
  minCount?: number;
  confidence: number | string;
}

export const areGiven = ({ support, minCount }: Setting): boolean => (support ?? minCount) === undefined;

export interface ScoredRules extends Scored, Setting {
  /** The mean number of rules. */
  rules: number;
  /** The standard error of `gain`, from the baskets on which the two ways disagree. */
  gainError: number;
}

export interface Evaluation {
  /** For each threshold, each confidence. */
  settings: ScoredRules[];
  /** The most popular items that a basket lacks. */
  popularity: Scored;
  /** In words: the setting that gains most, and whether that is more than chance. */
  finding: string;
  baskets: number;
  /** With `test`, those of the input. `baskets` is then of the other. */
  minedBaskets?: number;
  /** Those that have an item to hide, and another to go by. */
  tested: number;
  folds: number;
  top: number;
  seed: number;
  assumed: string[];
  warnings: string[];
  milliseconds: number;
  stages: readonly StageReport[];
}

function deviationOf(values: number[]): number {
  const mean = meanOf(values);
  return Math.sqrt(sumOf(values.map((value) => (value - mean) ** 2)) / (values.length - 1));
}

export function overFolds(folds: Scores[]): Scored {
  const summed = (summary: (values: number[]) => number): Scores =>
    Object.fromEntries(SCORES.map((name) => [name, summary(folds.map((scores) => scores[name]))])) as unknown as Scores;
  return { ...summed(meanOf), spread: summed(deviationOf), folds };
}

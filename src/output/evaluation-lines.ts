// An evaluation in words, as a table for people, and as one of data.

import type { Context } from '../engine/index.js';
import { approximately, type Fraction, parseFraction } from '../model/fraction.js';
import { option, optionList, settingWords } from '../model/options/spelling.js';
import {
  areGiven,
  type Evaluation,
  SCORES,
  type Scored,
  type ScoredRules,
  type Scores,
} from '../model/results/evaluation.js';
import { alignColumns, formatCount, formatDuration, plural, printable } from '../model/text.js';
import { encodeTexts } from '../wasm/write/format.js';
import type { Batch, Table } from './tables/table.js';

/** It allows for the best of some twenty settings looking better than it is. */
const STANDARD_ERRORS = 3;

const GIVEN = 'given rules';

export const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;
const points = (share: number): string => (100 * share).toFixed(Math.abs(share) < 0.001 && share !== 0 ? 2 : 1);

/** As `support 1%`. It is a cell of the result, so it reads the same for every caller. */
export const thresholdLabel = ({ support, minCount }: ScoredRules): string =>
  printable(settingWords({ support, minCount }).join(' ').slice(2)) || GIVEN;

const gainsClearly = ({ gain, gainError }: ScoredRules): boolean => gain > STANDARD_ERRORS * gainError;

export function bestSetting(settings: ScoredRules[]): ScoredRules {
  const clear = settings.filter(gainsClearly);
  return (clear.length > 0 ? clear : settings).toSorted((a, b) => b.gain - a.gain || a.rules - b.rules)[0];
}

export function findingOf({ settings, popularity }: Pick<Evaluation, 'settings' | 'popularity'>): string {
  const best = bestSetting(settings);
  if (settings.every(({ rules }) => rules === 0))
    return areGiven(best)
      ? 'There is no rule to test.'
      : `No setting gives a rule. Try a lower ${option('confidence')} or ${option('support')}.`;
  const rates = `finds ${percent(best.filledHitRate)} of the hidden items, against ${percent(popularity.hitRate)} for popular items alone`;
  const { support, minCount, confidence } = best;
  const subject = areGiven(best) ? 'Their list' : `The best setting, ${optionList({ support, minCount, confidence })}`;
  const setting = `${subject}, filled up with popular items, ${rates}`;
  return gainsClearly(best)
    ? `The rules beat popularity. ${setting}.`
    : `The rules show no gain over popularity that chance would not explain. ${setting}.`;
}

export function describeMethod({ baskets, minedBaskets, tested, folds, top, seed }: Evaluation): string {
  const source =
    minedBaskets === undefined ? 'the given rules' : `the rules of ${plural(minedBaskets, 'other basket')}`;
  return `${formatCount(tested)} of ${plural(baskets, 'basket')} tested ${folds > 1 ? `in ${folds} folds` : `by ${source}`} (seed ${seed}), with ${plural(top, 'item')} recommended for each`;
}

/** The heading of each score in a table, and how it is shown. */
export const SCORE_COLUMNS: Record<keyof Scores, [heading: string, show: (value: number) => string]> = {
  hitRate: ['hit rate', percent],
  mrr: ['MRR', (value) => value.toFixed(3)],
  coverage: ['coverage', percent],
  itemCoverage: ['of items', percent],
  filledHitRate: ['filled', percent],
  gain: ['gain', (value) => `${value > 0 ? '+' : ''}${points(value)}`],
};

export function scoreWithSpread(scored: Scored, name: keyof Scores): string {
  const score = SCORE_COLUMNS[name][1](scored[name]);
  if (scored.folds.length === 1) return score;
  const spread = name === 'mrr' ? scored.spread[name].toFixed(3) : (100 * scored.spread[name]).toFixed(1);
  return `${score} \u00b1${spread}`;
}

export function evaluationTable({ settings, popularity }: Pick<Evaluation, 'settings' | 'popularity'>): string {
  const cells = (scored: Scored): string[] => SCORES.map((name) => scoreWithSpread(scored, name));
  const rows = [
    ['threshold', 'confidence', 'rules', ...SCORES.map((name) => SCORE_COLUMNS[name][0])],
    ...settings.map((setting) => [
      printable(String(setting.support ?? setting.minCount ?? GIVEN)),
      areGiven(setting) ? '' : printable(String(setting.confidence)),
      formatCount(setting.rules),
      ...cells(setting),
    ]),
    ['popularity', '', '', ...cells(popularity).slice(0, -2), '', ''],
  ];
  return `${alignColumns(rows, `lr${'r'.repeat(SCORES.length + 1)}`).join('\n')}\n`;
}

/** The lines that close a run. */
export function describeEvaluation(evaluation: Evaluation): string {
  return [
    evaluation.finding,
    `Method   ${describeMethod(evaluation)}.${evaluation.folds > 1 ? ' \u00b1 is the standard deviation over the folds.' : ''}`,
    ...evaluation.assumed.map((text) => `Assumed  ${printable(text)}`),
    `Time     ${formatDuration(evaluation.milliseconds)}`,
    '',
  ].join('\n');
}

/** A row for each setting, and one for popularity. */
export function evaluationRows(
  context: Context,
  { settings, popularity }: Pick<Evaluation, 'settings' | 'popularity'>,
): Table {
  const rows = [...settings, { ...popularity, confidence: 0, rules: 0, gainError: 0 }];
  const numbers: [string, number[]][] = [
    ['confidence', rows.map(({ confidence }) => approximately(parseFraction(confidence) as Fraction))],
    ['rules', rows.map(({ rules }) => rules)],
    ...SCORES.flatMap((name): [string, number[]][] => [
      [name, rows.map((row) => row[name])],
      [`${name}Spread`, rows.map(({ spread }) => spread[name])],
    ]),
    ['gainError', rows.map(({ gainError }) => gainError)],
  ];
  const thresholds = [...settings.map(thresholdLabel), 'popularity'];
  const batch: Batch = [encodeTexts(thresholds), ...numbers.map(([, values]) => Float64Array.from(values))];
  return {
    columns: [{ name: 'threshold', type: 'text' }, ...numbers.map(([name]) => ({ name, type: 'double' as const }))],
    batches: context.parallelize([batch], 1),
    ...{ names: [], title: 'Evaluation', rows: rows.length },
  };
}

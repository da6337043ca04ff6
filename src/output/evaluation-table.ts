// An evaluation as a table of data: a row for each setting, and one for popularity.

import type { Context } from '../engine/index.js';
import { approximately, type Fraction, parseFraction } from '../model/fraction.js';
import { type Evaluation, SCORES } from '../model/results/evaluation.js';
import { encodeTexts } from '../wasm/write/format.js';
import { thresholdLabel } from './evaluation-lines.js';
import type { Batch, Table } from './tables/table.js';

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

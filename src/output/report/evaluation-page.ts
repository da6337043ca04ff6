// The report of `evaluate`.

import {
  areGiven,
  type Evaluation,
  SCORES,
  type Scored,
  type ScoredRules,
  type Scores,
} from '../../model/results/evaluation.js';
import { formatCount, plural } from '../../model/text.js';
import { bestSetting, describeMethod, SCORE_COLUMNS, scoreWithSpread, thresholdLabel } from '../evaluation-lines.js';
import { type Bar, barChart } from './bar-chart.js';
import { BLUE, GOLD, GREY } from './chart.js';
import { html, type Markup } from './html.js';
import { madeFrom, type Origin } from './origin.js';
import { type Column, callout, glossary, keyFigures, page, section, table } from './page.js';

const CHARTS: [keyof Scores, heading: string][] = [
  ['filledHitRate', 'Hit rate, filled up with popular items'],
  ['hitRate', 'Hit rate of the rules alone'],
  ['mrr', 'Mean reciprocal rank'],
  ['coverage', 'Coverage'],
];

const labelOf = (setting: ScoredRules): string =>
  thresholdLabel(setting) + (areGiven(setting) ? '' : `, confidence ${setting.confidence}`);

type Row = Scored & { label: string; rules: number | null; isBest: boolean };

/** Of one setting, or of several without a rule, none is the best. */
function rowsOf({ settings, popularity }: Evaluation): Row[] {
  const best = settings.length > 1 && settings.some(({ rules }) => rules > 0) && bestSetting(settings);
  return [
    ...settings.map((setting) => ({ ...setting, isBest: setting === best, label: labelOf(setting) })),
    { ...popularity, label: 'popular items alone', rules: null, isBest: false },
  ];
}

const MEANINGS: Record<keyof Scores, string> = {
  hitRate: 'The share of the baskets whose hidden item the rules recommended.',
  mrr: 'The rank score is 1 if the hidden item always came first, and 1/2 if always second.',
  coverage: 'The share of the baskets for which the rules gave any item.',
  itemCoverage: 'The share of the items that were ever recommended.',
  filledHitRate: 'The share of the hidden items that were found, once popular items fill up short lists.',
  gain: 'By how many percentage points the filled hit rate beats popular items alone.',
};

const SETTING =
  'A rule counts if at least so many baskets hold its items (support, min-count), and if it is right at least so often (confidence).';

async function scoreChart(evaluation: Evaluation, score: keyof Scores, heading: string): Promise<Markup> {
  const bars = rowsOf(evaluation).map((row): Bar => {
    const [value, spread] = [row[score], row.spread[score] || 0];
    return {
      ...{
        label: `${row.isBest ? '\u2605 ' : ''}${row.label}`,
        value,
        range: [Math.max(0, value - spread), Math.min(1, value + spread)],
      },
      colour: row.isBest ? GOLD : row.rules === null ? GREY : BLUE,
      title: `${row.label}: ${scoreWithSpread(row, score)}`,
    };
  });
  const format = SCORE_COLUMNS[score][1];
  return section('half', heading, MEANINGS[score], await barChart(heading, bars, format, evaluation.popularity[score]));
}

const COLUMNS: Column<Row>[] = [
  { heading: 'setting', text: ({ label, isBest }) => (isBest ? html`<mark class="best">${label}</mark>` : label) },
  { heading: 'rules', value: ({ rules }) => rules, format: formatCount },
  ...SCORES.map(
    (name): Column<Row> => ({
      heading: SCORE_COLUMNS[name][0],
      value: (row) => row[name],
      format: SCORE_COLUMNS[name][1],
    }),
  ),
];

export async function renderEvaluation(origin: Origin, evaluation: Evaluation): Promise<string> {
  const { settings, baskets, tested, folds, top, warnings, finding } = evaluation;
  const rows = rowsOf(evaluation);
  const test =
    `One item of each basket was hidden, and rules of the form "who has these items also has that one" ` +
    `recommended ${plural(top, 'item')} from the rest. A hit is a basket whose hidden item was among them.`;
  const star = rows.some(({ isBest }) => isBest)
    ? ' \u2605 marks the best setting: of those whose gain chance would not explain, or else of all, the one that gains most.'
    : '';
  const spread =
    folds > 1
      ? ' Each fold is tested by the rules of the others. Figures are means over the folds, and the line on a bar is one standard deviation either way.'
      : '';
  const key = `${describeMethod(evaluation)}.${spread} The dashed line is popular items alone.${star}`;
  const meanings = glossary([
    ['setting', areGiven(settings[0]) ? undefined : SETTING],
    ['rules', 'How many rules it gives.'],
    ...SCORES.map((name): [string, string] => [SCORE_COLUMNS[name][0], MEANINGS[name]]),
  ]);
  const { title } = origin;
  return page(areGiven(settings[0]) ? `Do the rules predict ${title}?` : `Do the rules of ${title} predict?`, test, [
    madeFrom(origin, evaluation.assumed),
    keyFigures([
      ['Baskets', formatCount(baskets)],
      ['Tested', formatCount(tested)],
      folds > 1 ? ['Folds', formatCount(folds)] : ['Settings', formatCount(settings.length)],
      ['Recommended', formatCount(top)],
    ]),
    warnings.map((warning) => callout('warning', warning)),
    callout('finding', finding),
    html`<p>${key}</p>\n`,
    await Promise.all(CHARTS.map((spec) => scoreChart(evaluation, ...spec))),
    section('full', 'Scores', `A row for each setting.${star} Click a heading to sort.`, [
      table(COLUMNS, rows),
      meanings,
    ]),
  ]);
}

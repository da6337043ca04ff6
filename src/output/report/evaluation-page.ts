// The report of `evaluate`.

import { areGiven, type Evaluation, SCORES, type Scored, type ScoredRules } from '../../model/results/evaluation.js';
import { formatCount, formatPercent } from '../../model/text.js';
import { describeMethod, SCORE_COLUMNS, scoreWithSpread, thresholdLabel } from '../evaluation-lines.js';
import { BLUE, chart, GREY, labelWidth } from './chart.js';
import type { Markup } from './html.js';
import { madeFrom, type Origin } from './origin.js';
import { type Column, callout, figure, keyFigures, page, section, table } from './page.js';

type ScoreChart = (typeof CHARTS)[number];

const CHARTS = [
  {
    score: 'filledHitRate',
    heading: 'Hit rate, filled up with popular items',
    caption: 'As a shop would use the rules: where they give too few items, popular ones follow.',
  },
  {
    score: 'hitRate',
    heading: 'Hit rate of the rules alone',
    caption: 'The share of the baskets whose hidden item was recommended.',
  },
  {
    score: 'mrr',
    heading: 'Mean reciprocal rank',
    caption: '1 if the hidden item always came first, and 1/2 if always second.',
  },
  { score: 'coverage', heading: 'Coverage', caption: 'The share of the baskets for which the rules gave any item.' },
] as const;

const labelOf = (setting: ScoredRules): string =>
  thresholdLabel(setting) + (areGiven(setting) ? '' : `, confidence ${setting.confidence}`);

async function scoreChart(
  { settings, popularity }: Evaluation,
  { score, heading, caption }: ScoreChart,
): Promise<Markup> {
  const labels = [...settings.map(labelOf), 'popular items alone'];
  const bars = [...settings, popularity].map((scored, place) => ({
    place,
    mean: scored[score],
    low: Math.max(0, scored[score] - (scored.spread[score] || 0)),
    high: Math.min(1, scored[score] + (scored.spread[score] || 0)),
    title: `${labels[place]}: ${scoreWithSpread(scored, score)}`,
  }));
  const svg = await chart(heading, (plot) => ({
    height: 44 + 28 * bars.length,
    marginTop: 6,
    marginLeft: 0.85 * labelWidth(labels) + 14,
    marginRight: 52,
    x: { grid: true, ticks: 4, label: null, tickFormat: score === 'mrr' ? undefined : formatPercent },
    y: { type: 'band', tickFormat: (place: number) => labels[place], tickSize: 0, label: null, padding: 0.3 },
    marks: [
      plot.barX(bars, {
        x: 'mean',
        y: 'place',
        fill: ({ place }) => (place < settings.length ? BLUE : GREY),
        title: 'title',
      }),
      plot.ruleX([popularity[score]], { strokeDasharray: '3 3', strokeOpacity: 0.6 }),
      plot.ruleY(bars, { y: 'place', x1: 'low', x2: 'high', strokeWidth: 1.5 }),
      plot.text(bars, {
        x: 'high',
        y: 'place',
        text: ({ mean }) => SCORE_COLUMNS[score][1](mean),
        textAnchor: 'start',
        dx: 5,
        stroke: 'white',
        fill: 'currentColor',
      }),
    ],
  }));
  return section('half', heading, caption, figure(svg));
}

type Row = Scored & { label: string; rules: number | null };

const COLUMNS: Column<Row>[] = [
  { heading: 'setting', text: ({ label }) => label },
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
  const { title } = origin;
  const { settings, popularity, baskets, tested, folds, top, warnings, finding } = evaluation;
  const rows = [
    ...settings.map((setting) => ({ ...setting, label: labelOf(setting) })),
    { ...popularity, label: 'popular items alone', rules: null },
  ];
  const ofFolds = (text: string): string => (folds > 1 ? text : '');
  const method = `${describeMethod(evaluation)}.${ofFolds(' A bar is the mean over the folds, and its line one standard deviation either way.')}`;
  const caption = `${ofFolds('Means over the folds. ')}"Of items" is the share of the items that were ever recommended, and the gain is in percentage points.`;
  return page(areGiven(settings[0]) ? `Do the rules predict ${title}?` : `Do the rules of ${title} predict?`, method, [
    madeFrom(origin, evaluation.assumed),
    keyFigures([
      ['Baskets', formatCount(baskets)],
      ['Tested', formatCount(tested)],
      folds > 1 ? ['Folds', formatCount(folds)] : ['Settings', formatCount(settings.length)],
      ['Recommended', formatCount(top)],
    ]),
    warnings.map((warning) => callout('warning', warning)),
    callout('finding', finding),
    await Promise.all(CHARTS.map((spec) => scoreChart(evaluation, spec))),
    section('full', 'Scores', caption, table(COLUMNS, rows)),
  ]);
}

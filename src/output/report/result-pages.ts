import { option } from '../../model/options/spelling.js';
import type { Itemset, Rule, Summary } from '../../model/results/results.js';
import { formatCount, formatDuration, formatPercent, plural, printable } from '../../model/text.js';
import type { HeldTable } from '../results.js';
import { BLUE, chart, labelWidth, shorten } from './chart.js';
import { type Content, html, jsonScript, type Markup } from './html.js';
import { madeFrom, type Origin } from './origin.js';
import { packRules, tableOfRules } from './packed-rules.js';
import { type Column, callout, figure, itemList, keyFigures, page, plainTable, section, table } from './page.js';
import { timelineChart } from './timeline.js';

// The pages of `mine` and `rules`. Import them on demand, so that a run without --report pays nothing for them.

const percent = (share: number): string => `${(100 * share).toFixed(share < 0.001 ? 4 : 2)}%`;
const measure = (value: number): string => (Number.isFinite(value) ? value.toFixed(3) : '∞');

/** The most rows that a page holds. Itemsets are all in its markup, and rules are drawn only when they are in view. */
const MOST_ITEMSETS = 2000;
export const MOST_RULES = 100_000;

/** Gives the start of the sorted result, whose full length is `summary.rows`. `end` says that no more will be asked for. */
export interface ResultSource<T> {
  rows(count: number): Promise<T[]>;
  columns(count: number): Promise<HeldTable>;
  end(): Promise<void>;
}

const ITEMSET_COLUMNS: Column<Itemset>[] = [
  { heading: 'Items', text: ({ items }) => itemList(items) },
  { heading: 'Size', value: ({ items }) => items.length, format: formatCount },
  { heading: 'Count', value: ({ count }) => count, format: formatCount },
  { heading: 'Support', value: ({ support }) => support, format: percent },
];

const RULE_COLUMNS: Column<Rule>[] = [
  { heading: 'Antecedent', text: ({ antecedent }) => itemList(antecedent) },
  { heading: 'Consequent', text: ({ consequent }) => itemList(consequent) },
  { heading: 'Count', value: ({ count }) => count, format: formatCount },
  { heading: 'Support', value: ({ support }) => support, format: percent },
  { heading: 'Confidence', value: ({ confidence }) => confidence, format: percent },
  { heading: 'Lift', value: ({ lift }) => lift, format: measure },
  { heading: 'Interest', value: ({ interest }) => interest, format: measure },
  { heading: 'Conviction', value: ({ conviction }) => conviction, format: measure },
];

/** For viewers that run no script, such as a mail's preview. */
const RULES_WITHOUT_SCRIPT = 200;

const ESTIMATED = callout('warning', 'The counts are estimates from a sample, and some results may be missing.');

function overview(heading: string, summary: Summary): Content {
  const { baskets, minCount, rows, milliseconds, approximate, skippedRows, warnings } = summary;
  return [
    keyFigures([
      [heading, formatCount(rows)],
      ['Baskets', formatCount(baskets)],
      [baskets > 0 ? `Least count (${formatPercent(minCount / baskets)})` : 'Least count', formatCount(minCount)],
      ['Time', formatDuration(milliseconds)],
      ['Partitions', formatCount(summary.partitions)],
      ['Workers', formatCount(summary.workers)],
    ]),
    approximate && ESTIMATED,
    skippedRows > 0 && callout('warning', `${plural(skippedRows, 'bad row')} of the input had to be skipped.`),
    warnings.map((warning) => callout('warning', warning)),
    rows === 0 && callout('finding', 'Nothing reaches the thresholds. Lower them to see results.'),
  ];
}

function method({ plan, candidates, falsePositives = 0 }: Summary): string {
  const verified =
    candidates === undefined ? '' : `; ${plural(candidates, 'candidate')}, ${formatCount(falsePositives)} not frequent`;
  return `Mined by ${plan}${verified}`;
}

function extent(shown: number, total: number): string {
  if (shown >= total) return `The whole result: ${plural(total, 'itemset')}. Click a heading to sort.`;
  return (
    `The first ${formatCount(shown)} of ${plural(total, 'itemset')}. Sorting and search do not see the ` +
    `${formatCount(total - shown)} left out here; ${option('output')} writes them all.`
  );
}

const HEIGHT = 340;
const MOST_ITEMS = 15;
/** Beyond this many bars, their figures would run into each other. */
const MOST_LABELLED_SIZES = 9;

async function topItemsChart({ topItems, baskets }: Summary): Promise<Markup> {
  const bars = topItems.slice(0, MOST_ITEMS).map((bar, rank) => ({ ...bar, rank, share: bar.count / baskets }));
  const labels = bars.map(({ item }) => shorten(item, 28));
  const svg = await chart('Top items', (plot) => ({
    height: Math.min(HEIGHT, 50 + 36 * bars.length),
    marginTop: 4,
    marginLeft: 14 + labelWidth(labels),
    marginRight: 56,
    x: { grid: true, ticks: 5, tickFormat: formatPercent, label: null },
    // Placed by rank, since two items can have the same shortened label.
    y: { type: 'band', tickFormat: (rank: number) => labels[rank], tickSize: 0, label: null, padding: 0.25 },
    marks: [
      plot.barX(bars, {
        x: 'share',
        y: 'rank',
        fill: BLUE,
        title: ({ item, count }) => `${printable(item)}: ${plural(count, 'basket')}`,
      }),
      plot.text(bars, { x: 'share', y: 'rank', text: ({ share }) => formatPercent(share), textAnchor: 'start', dx: 5 }),
    ],
  }));
  return section('half', 'Top items', 'The commonest items, by the share of baskets that hold them.', figure(svg));
}

async function sizesChart({ bySize }: Summary): Promise<Markup> {
  const bars = bySize
    .map((count, index) => ({ size: index + 1, count }))
    .slice(bySize.findIndex(Boolean), bySize.findLastIndex(Boolean) + 1);
  const most = Math.max(...bySize);
  const labelled = bars.filter(({ count }) => bars.length <= MOST_LABELLED_SIZES || count === most);
  const ticks = bars.map(({ size }) => size).filter((_, index) => index % Math.ceil(bars.length / 20) === 0);
  const svg = await chart('Itemsets by size', (plot) => ({
    height: HEIGHT,
    marginBottom: 40,
    marginLeft: 20 + labelWidth([formatCount(most)]),
    x: { type: 'band', ticks, label: 'Items in the set', tickSize: 0, padding: bars.length < 4 ? 0.5 : 0.2 },
    y: { grid: true, ticks: Math.min(6, most), tickFormat: formatCount, label: null },
    marks: [
      plot.barY(bars, { x: 'size', y: 'count', fill: BLUE, title: ({ count }) => plural(count, 'itemset') }),
      plot.text(labelled, { x: 'size', y: 'count', text: ({ count }) => formatCount(count), dy: -8 }),
      plot.ruleY([0]),
    ],
  }));
  return section('half', 'Itemsets by size', 'Counted over the whole result.', figure(svg));
}

export async function itemsetsPage(origin: Origin, summary: Summary, source: ResultSource<Itemset>): Promise<string> {
  const first = await source.rows(MOST_ITEMSETS).finally(source.end);
  return page(`Frequent itemsets of ${origin.title}`, method(summary), [
    madeFrom(origin, summary.assumed),
    overview('Frequent itemsets', summary),
    summary.topItems.length > 0 && (await topItemsChart(summary)),
    summary.bySize.some(Boolean) && (await sizesChart(summary)),
    await timelineChart(summary),
    first.length > 0 && section('full', 'Itemsets', extent(first.length, summary.rows), table(ITEMSET_COLUMNS, first)),
  ]);
}

/** browser/explorer.ts fills it. The `table` has up to `MOST_RULES` of the `rows`, and `first` at least the plain ones. */
function explorer(
  table: HeldTable,
  first: Rule[],
  { rows, approximate }: Pick<Summary, 'rows' | 'approximate'>,
  cure: string,
): Content {
  const cut =
    `This page holds the first ${formatCount(MOST_RULES)} of ${plural(rows, 'rule')}. Its search, sliders and ` +
    `download do not see the other ${formatCount(rows - MOST_RULES)}. ${cure}`;
  const plain = first.slice(0, RULES_WITHOUT_SCRIPT);
  return [
    rows > MOST_RULES && callout('warning', cut),
    html`<div class="explorer" data-rules="${rows}">
<p>The rules appear here once the page's script has run. If they do not, open the file in a recent browser.</p>
<noscript><p>The first ${plural(plain.length, 'rule')}:</p>${plainTable(RULE_COLUMNS, plain)}</noscript>
${jsonScript(packRules(table, approximate))}</div>\n`,
  ];
}

function significance({ tests, highestP }: Summary): Content {
  if (tests === undefined || !highestP) return undefined;
  const passed = `Of ${plural(tests, 'rule')} tested, these are significant: a p up to ${highestP.toExponential(2)} passes.`;
  return callout('finding', `${passed} The p of each rule is shown uncorrected.`);
}

export async function rulesPage(origin: Origin, summary: Summary, source: ResultSource<Rule>): Promise<string> {
  const first = await source.rows(RULES_WITHOUT_SCRIPT);
  const held = await source.columns(MOST_RULES).finally(source.end);
  const cure = `${option('output')} writes them all, and ${option('sortBy')} chooses which come first.`;
  const blocks = [
    madeFrom(origin, summary.assumed),
    overview('Rules', summary),
    summary.rows > 0 && [significance(summary), explorer(held, first, summary, cure)],
    await timelineChart(summary),
  ];
  return page(`Association rules of ${origin.title}`, method(summary), blocks, 'explorer');
}

/** The explorer alone, for rules of which nothing else is known: the `first` of so many `rows`. */
export function givenRulesPage(first: Rule[], rows: number, approximate: boolean): string {
  const cure = 'Filter or sort the rules to choose which are shown.';
  const blocks = [
    approximate && ESTIMATED,
    rows > 0 && explorer(tableOfRules(first), first, { rows, approximate }, cure),
  ];
  return page('Association rules', plural(rows, 'rule'), blocks, 'explorer');
}

// The pages of `mine` and `rules`.
import { option } from '../../model/options/spelling.js';
import type { Itemset, Rule, Summary } from '../../model/results/results.js';
import { formatCount, formatDuration, formatPercent, plural } from '../../model/text.js';
import { type Content, html, jsonScript } from './html.js';
import { sizesChart, topItemsChart } from './itemset-charts.js';
import { packRules } from './packed-rules.js';
import { callout, keyFigures, page, section } from './page.js';
import { type Column, itemList, plainTable, table } from './table.js';
import { timelineChart } from './timeline.js';

const percent = (share: number): string => `${(100 * share).toFixed(share < 0.001 ? 4 : 2)}%`;
const measure = (value: number): string => (Number.isFinite(value) ? value.toFixed(3) : '∞');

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

export async function renderItemsets(title: string, summary: Summary, first: Itemset[]): Promise<string> {
  return page(`Frequent itemsets of ${title}`, method(summary), [
    overview('Frequent itemsets', summary),
    summary.topItems.length > 0 && (await topItemsChart(summary)),
    summary.bySize.some(Boolean) && (await sizesChart(summary)),
    await timelineChart(summary),
    first.length > 0 && section('full', 'Itemsets', extent(first.length, summary.rows), table(ITEMSET_COLUMNS, first)),
  ]);
}

/** browser/explorer.ts fills it. */
function explorer(first: Rule[], { rows, approximate }: Pick<Summary, 'rows' | 'approximate'>, cure: string): Content {
  const cut =
    `This page holds the first ${formatCount(first.length)} of ${plural(rows, 'rule')}. Its search, sliders and ` +
    `download do not see the other ${formatCount(rows - first.length)}. ${cure}`;
  const plain = first.slice(0, RULES_WITHOUT_SCRIPT);
  return [
    first.length < rows && callout('warning', cut),
    html`<div class="explorer" data-rules="${rows}">
<p>The rules appear here once the page's script has run. If they do not, open the file in a recent browser.</p>
<noscript><p>The first ${plural(plain.length, 'rule')}:</p>${plainTable(RULE_COLUMNS, plain)}</noscript>
${jsonScript(packRules(first, approximate))}</div>\n`,
  ];
}

function significance({ tests, highestP }: Summary): Content {
  if (tests === undefined || !highestP) return undefined;
  const passed = `Of ${plural(tests, 'rule')} tested, these are significant: a p up to ${highestP.toExponential(2)} passes.`;
  return callout('finding', `${passed} The p of each rule is shown uncorrected.`);
}

export async function renderRules(title: string, summary: Summary, first: Rule[]): Promise<string> {
  const cure = `${option('output')} writes them all, and ${option('sortBy')} chooses which come first.`;
  const blocks = [
    overview('Rules', summary),
    first.length > 0 && [significance(summary), explorer(first, summary, cure)],
    await timelineChart(summary),
  ];
  return page(`Association rules of ${title}`, method(summary), blocks, 'explorer');
}

export function renderGivenRules(first: Rule[], rows: number, approximate: boolean): string {
  const cure = 'Filter or sort the rules to choose which are shown.';
  const blocks = [approximate && ESTIMATED, rows > 0 && explorer(first, { rows, approximate }, cure)];
  return page('Association rules', plural(rows, 'rule'), blocks, 'explorer');
}

import { measureNamed } from '../../model/results/measures.js';
import type { Summary } from '../../model/results/results.js';
import type { AnyRule } from '../../model/results/rule-list.js';
import { formatCount, formatDuration, formatPercent, plural, printable } from '../../model/text.js';
import type { HeldTable } from '../results.js';
import { FEW_KEYS } from '../sorted-keys.js';
import { barChart } from './bar-chart.js';
import { atTwoWidths, BLUE, chart, labelWidth } from './chart.js';
import { type Extent, explorer, MOST_ROWS } from './explorer-block.js';
import { type Content, html, type Markup } from './html.js';
import { madeFrom, type Origin } from './origin.js';
import { tableOfRules } from './packed-rules.js';
import { callout, figure, keyFigures, page, section } from './page.js';
import { timelineChart } from './timeline.js';

// The pages of `mine` and `rules`. Import them on demand, so that a run without --report pays nothing for them.

/** Gives the start of the sorted result, whose full length is `summary.rows`. `end` says that no more will be asked for. */
export interface ResultSource {
  columns(count: number): Promise<HeldTable>;
  end(): Promise<void>;
}

const HOW_TO_READ = {
  itemset: 'An itemset is items that occur together in a basket, such as an order or a row of a survey.',
  rule: 'A rule "left → right" says how often the baskets with all items on its left also hold those on its right.',
};

const ESTIMATED = callout('warning', 'The counts are estimates from a sample, and some results may be missing.');

/** So few itemsets can be picked without a look at most of the others. Groups need the room more than the speed. */
const mostRows = (noun: Extent['noun'], { groups }: Summary): number =>
  noun === 'itemset' && !groups ? FEW_KEYS : MOST_ROWS;

export function overview(origin: Origin, noun: Extent['noun'], summary: Summary): Content {
  const { baskets, minCount, rows, approximate, skippedRows, warnings, groups } = summary;
  return [
    madeFrom(origin, summary.assumed),
    keyFigures([
      [`${noun === 'rule' ? 'Rules' : 'Itemsets'} on this page`, formatCount(Math.min(rows, mostRows(noun, summary)))],
      ['Baskets', formatCount(baskets)],
      groups
        ? ['Groups', formatCount(groups.length)]
        : [baskets > 0 ? `Least count (${formatPercent(minCount / baskets)})` : 'Least count', formatCount(minCount)],
    ]),
    approximate && ESTIMATED,
    skippedRows > 0 && callout('warning', `${plural(skippedRows, 'bad row')} of the input had to be skipped.`),
    warnings.map((warning) => callout('warning', warning)),
    significance(noun, summary),
    rows === 0 &&
      origin.command !== 'compare' &&
      callout('finding', 'Nothing reaches the thresholds. Lower them to see results.'),
  ];
}

function significance(noun: string, { tests, significant, highestP, rows }: Summary): Content {
  if (!tests || !highestP) return undefined;
  const bound = `a p up to ${Number(highestP.toPrecision(3))}`;
  const which = significant === undefined ? `those with ${bound}` : `${formatCount(significant)} with ${bound}`;
  const passed = `Of ${plural(tests, noun)} tested, ${which} ${significant === 1 ? 'is' : 'are'} significant.`;
  const part = rows < (significant ?? 0) ? ` The result keeps ${formatCount(rows)} of them.` : '';
  return callout('finding', `${passed}${part} The p of each ${noun} is shown uncorrected.`);
}

export function method({ plan, candidates, falsePositives = 0, milliseconds, partitions, workers }: Summary): Markup {
  const verified =
    candidates === undefined ? '' : `; ${plural(candidates, 'candidate')}, ${formatCount(falsePositives)} not frequent`;
  const costs = `${formatDuration(milliseconds)} on ${plural(partitions, 'partition')} and ${plural(workers, 'worker')}`;
  return html`<footer>Mined by ${plan}${verified}. It took ${costs}.</footer>\n`;
}

const HEIGHT = 340;
const MOST_ITEMS = 10;
const MOST_GROUPS = 12;
/** With less room for a bar, the figures would run into each other. */
const BAR_WIDTH = 57;

async function topItemsChart({ topItems, baskets }: Summary): Promise<Markup> {
  const bars = topItems.slice(0, MOST_ITEMS).map(({ item, count }) => ({
    ...{ label: item, value: count / baskets, colour: BLUE },
    title: `${printable(item)}: ${plural(count, 'basket')}`,
  }));
  const caption = `The ${plural(bars.length, 'commonest item')}, by the share of all baskets that hold them.`;
  return section('half', 'Top items', caption, await barChart('Top items', bars, formatPercent));
}

export async function groupsChart({ groups }: Summary): Promise<Content> {
  if (!groups?.length) return undefined;
  const largest = groups.toSorted((a, b) => b.baskets - a.baskets).slice(0, MOST_GROUPS);
  const bars = largest.map(({ group, baskets, minCount }) => ({
    ...{ label: group, value: baskets, colour: BLUE },
    title: `${printable(group)}: frequent from ${plural(minCount, 'basket')}`,
  }));
  const which = largest.length < groups.length ? `the ${largest.length} largest groups` : 'each group';
  const caption = `The baskets of ${which}. In a small group, much can be chance.`;
  return section('half', 'Groups', caption, await barChart('Groups', bars, formatCount));
}

async function sizesChart({ bySize }: Summary): Promise<Markup> {
  const bars = bySize
    .map((count, index) => ({ size: index + 1, count }))
    .slice(bySize.findIndex(Boolean), bySize.findLastIndex(Boolean) + 1);
  const most = Math.max(...bySize);
  const draw = (width: number): Promise<Markup> =>
    chart('Itemsets by size', (plot) => ({
      width,
      height: HEIGHT,
      marginBottom: 40,
      marginLeft: 20 + labelWidth([formatCount(most)]),
      x: {
        type: 'band',
        ticks: bars.map(({ size }) => size).filter((_, at) => at % Math.ceil((26 * bars.length) / width) === 0),
        label: 'Items in the set',
        tickSize: 0,
        padding: bars.length < 4 ? 0.5 : 0.2,
      },
      y: { grid: true, ticks: Math.min(6, most), tickFormat: formatCount, label: null },
      marks: [
        plot.barY(bars, { x: 'size', y: 'count', fill: BLUE, title: ({ count }) => plural(count, 'itemset') }),
        plot.text(bars, {
          filter: ({ size }) => bars.length * BAR_WIDTH <= width || size === bySize.indexOf(most) + 1,
          x: 'size',
          y: 'count',
          text: ({ count }) => formatCount(count),
          dy: -8,
        }),
        plot.ruleY([0]),
      ],
    }));
  return section(
    'half',
    'Itemsets by size',
    'How many itemsets of the result have one item, two, and so on.',
    figure(await atTwoWidths(draw)),
  );
}

export async function explored(
  origin: Origin,
  noun: Extent['noun'],
  summary: Summary,
  source: ResultSource,
): Promise<Content> {
  const { rows, groups } = summary;
  const table = await source.columns(mostRows(noun, summary)).finally(source.end);
  const isComparison = origin.command === 'compare';
  const { sortBy = isComparison ? 'p' : 'support', top } = origin.options as { sortBy?: string; top?: number };
  return (
    rows > 0 && explorer(table, { noun, rows, top, order: measureNamed(sortBy), isGrouped: groups && !isComparison })
  );
}

export async function itemsetsPage(origin: Origin, summary: Summary, source: ResultSource): Promise<string> {
  const blocks = [
    overview(origin, 'itemset', summary),
    await explored(origin, 'itemset', summary, source),
    summary.topItems.length > 0 && (await topItemsChart(summary)),
    summary.bySize.some(Boolean) && (await sizesChart(summary)),
    await groupsChart(summary),
    await timelineChart(summary),
    method(summary),
  ];
  return page(`Frequent itemsets of ${origin.title}`, HOW_TO_READ.itemset, blocks, 'explorer');
}

export async function rulesPage(origin: Origin, summary: Summary, source: ResultSource): Promise<string> {
  const blocks = [
    overview(origin, 'rule', summary),
    await explored(origin, 'rule', summary, source),
    await groupsChart(summary),
    await timelineChart(summary),
    method(summary),
  ];
  return page(`Association rules of ${origin.title}`, HOW_TO_READ.rule, blocks, 'explorer');
}

/** The explorer alone, for the `first` of so many `rows` of a data frame, whose columns are the `fields`. */
export function givenRulesPage(title: string, first: AnyRule[], fields: string[], rows: number): string {
  const unknown = 'The frame does not say by which thresholds and filters they were chosen, so there may be others.';
  const blocks = [
    madeFrom({ command: 'rules', title: `a data frame of ${plural(rows, 'rule')}`, options: {} }, [unknown]),
    fields.includes('approximate') && ESTIMATED,
    rows > 0 && explorer(tableOfRules(first, fields), { noun: 'rule', rows }),
  ];
  return page(title, HOW_TO_READ.rule, blocks, 'explorer');
}

// The page of `compare`.

import type { ComparisonSummary } from '../../model/results/groups.js';
import { formatCount, formatPercent, plural, printable } from '../../model/text.js';
import { type ComparedRow, formatP, othersOf, patternOf, sharesOf } from '../comparison-lines.js';
import { recordsOf } from '../tables/table.js';
import { type Bar, barChart } from './bar-chart.js';
import { BLUE, GREY } from './chart.js';
import type { Markup } from './html.js';
import type { Origin } from './origin.js';
import { callout, page, section } from './page.js';
import { explored, groupsChart, method, overview, type ResultSource } from './result-pages.js';

const MOST_DRAWN = 6;

const HOW_TO_READ = {
  itemset: 'Each row is a set of items in one group: how many of its baskets hold them all, beside the other groups.',
  rule: 'Each row is a rule "left → right" in one group: how often the baskets with its left hold its right too, beside the other groups.',
};

async function differencesChart(rows: ComparedRow[], summary: ComparisonSummary, order: string): Promise<Markup> {
  const bars = rows.flatMap((row): Bar[] => {
    const [own, rest] = sharesOf(row);
    const title = printable(`${patternOf(row)} in ${row.group}: ${plural(row.count, 'basket')}, p ${formatP(row.p)}`);
    const others = othersOf(row, summary) ?? 'the other groups';
    return [
      { label: `${row.group}: ${patternOf(row)}`, value: own, colour: BLUE, title },
      {
        label: `${Number.isNaN(rest) ? 'never applies' : 'the same'} in ${others}`,
        value: rest,
        colour: GREY,
        title: plural(row.restCount, 'basket'),
      },
    ];
  });
  const share = 'items' in rows[0] ? 'the share of baskets that hold the items' : 'how often the rule holds';
  const which = order === 'p' ? 'that chance explains least well' : `with the highest ${order}`;
  const caption = `The ${formatCount(rows.length)} ${which}. A blue bar is ${share} in the group, and the grey one below it the same elsewhere.`;
  return section('half', 'The strongest differences', caption, await barChart('Differences', bars, formatPercent));
}

export async function comparisonPage(
  origin: Origin,
  summary: ComparisonSummary,
  source: ResultSource,
): Promise<string> {
  const noun = origin.options.confidence === undefined ? 'itemset' : 'rule';
  const { columns, batches, names } = await source.columns(MOST_DRAWN);
  const first = batches.flatMap((batch) => recordsOf<ComparedRow>(columns, batch, names));
  const blocks = [
    callout('finding', summary.finding),
    overview(origin, noun, summary),
    first.length > 0 && (await differencesChart(first, summary, String(origin.options.sortBy ?? 'p'))),
    await groupsChart(summary),
    await explored(origin, noun, summary, source),
    method(summary),
  ];
  const sides =
    origin.options.against === undefined
      ? `the groups of ${origin.title}`
      : summary.groups?.map(({ group }) => group).join(' and ');
  return page(`What differs between ${sides}`, HOW_TO_READ[noun], blocks, 'explorer');
}

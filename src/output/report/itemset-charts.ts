import type { Summary } from '../../model/results/results.js';
import { formatCount, formatPercent, plural, printable } from '../../model/text.js';
import { BLUE, chart, labelWidth, shorten } from './chart.js';
import type { Markup } from './html.js';
import { section } from './page.js';

const HEIGHT = 340;
const MOST_ITEMS = 15;
/** Beyond this many bars, their figures would run into each other. */
const MOST_LABELLED_SIZES = 9;

export async function topItemsChart({ topItems, baskets }: Summary): Promise<Markup> {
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
  return section('half', 'Top items', 'The commonest items, by the share of baskets that hold them.', svg);
}

export async function sizesChart({ bySize }: Summary): Promise<Markup> {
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
  return section('half', 'Itemsets by size', 'Counted over the whole result.', svg);
}

// The report of a sweep.

import { groupBy } from '../model/arrays.js';
import { formatCount, formatDuration, formatPercent, plural } from '../model/text.js';
import { chart, GREY, labelWidth, legend, seriesColour } from '../output/report/chart.js';
import type { Markup } from '../output/report/html.js';
import { callout, page, section, table } from '../output/report/page.js';
import { describeMachine, isTimed, type Row, type TimedRow } from './rows.js';
import { findings, sweepColumns, troubles } from './sweep-lines.js';

// One measure against one setting, with a line for each way in which the other settings vary.

type Setting = 'algorithm' | 'workers' | 'partitions' | 'threshold' | 'share';

/** One measure against one setting, with a line for each way in which the other settings vary. */
interface SweepChart {
  heading: string;
  caption: string;
  along: Setting;
  x: { label: string; of: (row: TimedRow) => number | null; type: 'log' | 'linear' };
  y: { label: string; of: (row: TimedRow) => number | null; format: (value: number) => string };
  /** For a measure that workers hardly change, whose lines would hide each other. */
  mostWorkersOnly?: boolean;
  /** Whether to draw the range of the runs' times. */
  whiskers?: boolean;
  /** The value that perfect scaling would give at `x`, from the least x. */
  ideal?: (x: number, least: number) => number;
}

const MOST_LINES = 10;

const LABELS: Record<Setting, (row: TimedRow) => string> = {
  algorithm: (row) => row.algorithm,
  workers: (row) => plural(Number(row.workers), 'worker'),
  partitions: (row) => (row.partitions === null ? 'default partitions' : plural(row.partitions, 'partition')),
  threshold: (row) => row.threshold.slice(2),
  share: (row) => `${formatPercent(row.share)} of the data`,
};

function withMost(rows: TimedRow[], setting: 'share' | 'workers'): TimedRow[] {
  const most = Math.max(...rows.map((row) => Number(row[setting])));
  return rows.filter((row) => row[setting] === most);
}

/** Nothing, if the sweep did not vary the setting. */
async function sweepChart(all: TimedRow[], spec: SweepChart): Promise<Markup | undefined> {
  const { heading, along, x, y, ideal } = spec;
  let rows = all.filter((row) => x.of(row) !== null && y.of(row) !== null);
  if (along !== 'share') rows = withMost(rows, 'share');
  if (spec.mostWorkersOnly) rows = withMost(rows, 'workers');
  const others = (Object.keys(LABELS) as Setting[]).filter(
    (setting) =>
      setting !== along && (setting === 'algorithm' || all.some((row) => row[setting] !== rows[0]?.[setting])),
  );
  const labelOf = (row: TimedRow): string => others.map((setting) => LABELS[setting](row)).join(', ');
  const allLines = groupBy(rows, labelOf).filter((line) => line.length > 1);
  if (allLines.length === 0) return undefined;

  const lines = allLines.slice(0, MOST_LINES);
  const points = lines.flatMap((line, index) =>
    line.map((row) => ({ row, x: Number(x.of(row)), y: Number(y.of(row)), colour: seriesColour(index) })),
  );
  points.sort((a, b) => a.x - b.x);
  const ticks = [...new Set(points.map((point) => point.x))];
  const most = Math.max(...points.map((point) => point.y));
  const svg = await chart(heading, (plot) => ({
    height: 310,
    marginTop: 30,
    marginRight: 32,
    marginBottom: 42,
    marginLeft: 24 + labelWidth([y.format(most)]),
    grid: true,
    x: { type: x.type, label: x.label, ticks: ticks.length > 10 ? 8 : ticks, tickFormat: formatCount, inset: 12 },
    y: { label: y.label, zero: true, nice: true, ticks: 6, tickFormat: y.format },
    color: { type: 'identity' },
    marks: [
      plot.ruleY([0]),
      ideal &&
        plot.line(ticks, { x: (at) => at, y: (at) => ideal(at, ticks[0]), stroke: GREY, strokeDasharray: '4 4' }),
      spec.whiskers
        ? plot.ruleX(points, { x: 'x', y1: ({ row }) => row.minMs, y2: ({ row }) => row.maxMs, stroke: 'colour' })
        : undefined,
      plot.line(points, { x: 'x', y: 'y', z: 'colour', stroke: 'colour', strokeWidth: 2 }),
      plot.dot(points, {
        x: 'x',
        y: 'y',
        r: 3.5,
        fill: 'colour',
        title: (point) => `${labelOf(point.row)}, ${LABELS[along](point.row)}: ${y.format(point.y)}`,
      }),
    ],
  }));
  const cut =
    allLines.length > lines.length ? ` ${lines.length} of ${allLines.length} lines are drawn; the table has all.` : '';
  const key = legend(lines.map(([row], index) => [labelOf(row), seriesColour(index)]));
  return section('half', heading, spec.caption + cut, [key, svg]);
}

const TIME: SweepChart['y'] = { label: 'Median time', of: (row) => row.medianMs, format: formatDuration };
const PARTITIONS: SweepChart['x'] = { label: 'Partitions asked for', of: (row) => row.partitions, type: 'log' };

const CHARTS: SweepChart[] = [
  {
    heading: 'Time against partitions',
    caption: 'A whisker spans the fastest and the slowest run.',
    along: 'partitions',
    x: PARTITIONS,
    y: TIME,
    whiskers: true,
  },
  {
    heading: 'Speed-up against workers',
    caption: 'Relative to the fewest workers. The dashed line is perfect scaling.',
    along: 'workers',
    x: { label: 'Workers', of: (row) => row.workers, type: 'linear' },
    y: { label: 'Speed-up', of: (row) => row.speedup, format: (ratio) => `${Number(ratio.toFixed(2))}×` },
    ideal: (workers, fewest) => workers / fewest,
  },
  {
    heading: 'Time against data size',
    caption: 'Each run mines the first baskets of the input.',
    along: 'share',
    x: { label: 'Baskets', of: (row) => row.baskets, type: 'linear' },
    y: TIME,
    whiskers: true,
  },
  {
    heading: 'Candidates against partitions',
    caption: 'The itemsets that had to be counted over all baskets.',
    along: 'partitions',
    x: PARTITIONS,
    y: { label: 'Candidates', of: (row) => row.candidates, format: formatCount },
    mostWorkersOnly: true,
  },
];

export async function renderSweep(title: string, rows: Row[], warnings: string[]): Promise<string> {
  const [{ machine, master, date, basketmill, job }] = rows;
  const where = master === null ? describeMachine(machine) : `${master}, driven from ${describeMachine(machine)}`;
  const timed = rows.filter(isTimed);
  const caption =
    'A row for each setting. Spread is the median absolute deviation; skew is the slowest task of the longest stage over its mean.';
  return page(
    `${job ? 'Running' : 'Mining'} times of ${title}`,
    `${where}; basketmill ${basketmill}, ${date.slice(0, 10)}`,
    [
      [...warnings, ...troubles(rows)].map((warning) => callout('warning', warning)),
      findings(rows).map((finding) => callout('finding', finding)),
      await Promise.all(CHARTS.map((spec) => sweepChart(timed, spec))),
      section('full', 'Measurements', caption, table(sweepColumns(rows), rows)),
    ],
  );
}

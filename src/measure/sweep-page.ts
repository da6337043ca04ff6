import { formatCount, formatDuration } from '../model/text.js';
import { callout, page, section } from '../output/report/page.js';
import { table } from '../output/report/table.js';
import { findings, troubles } from './finding.js';
import { describeMachine } from './machine.js';
import { isTimed, type Row } from './rows.js';
import { type SweepChart, sweepChart } from './sweep-chart.js';
import { sweepColumns } from './sweep-lines.js';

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

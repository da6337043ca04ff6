// The report of a sweep.

import { groupBy } from '../model/arrays.js';
import { formatCount, formatDuration } from '../model/text.js';
import { redactUrl } from '../model/urls.js';
import { seriesColour } from '../output/report/chart.js';
import { type Content, html, type Markup } from '../output/report/html.js';
import { type LineChart, lineChart, type Point, STYLES } from '../output/report/line-chart.js';
import { madeFrom, type Origin } from '../output/report/origin.js';
import { type Column, callout, glossary, page, section, table } from '../output/report/page.js';
import { busyWarning, findings, findingsByAlgorithm, troubles } from './findings.js';
import { describeMachine, isTimed, type Row, type TimedRow } from './rows.js';
import {
  BUCKETS,
  fastestOfEach,
  jobFlagsOf,
  MEMORY,
  PARTITIONS,
  phrasesOf,
  rankings,
  type Setting,
  SHARE,
  THRESHOLD,
  TUNINGS,
  varyingIn,
  WORKERS,
} from './settings.js';
import { sweepColumns } from './sweep-lines.js';

type Axis = LineChart['x'] & { name: string; along: Setting; of: (row: Row) => Point['x'] | null; caption?: string };

type Measure = LineChart['y'] &
  Pick<LineChart, 'ideal'> & { name: string; of: (row: Row) => number | null; caption: string };

const TIME: Measure = {
  name: 'Time',
  label: 'Median time',
  of: (row) => row.medianMs,
  format: formatDuration,
  caption: 'A whisker spans the fastest and the slowest run.',
};
const FALSE_CANDIDATES: Measure = {
  name: 'False candidates',
  label: 'False candidates',
  of: (row) => row.falsePositives,
  format: formatCount,
  canBeLog: true,
  caption: 'Itemsets that were counted in all baskets, and proved not frequent.',
};
const SPEED_UP: Measure = {
  name: 'Speed-up',
  label: 'Speed-up',
  of: (row) => row.speedup,
  format: (ratio) => `${Number(ratio.toFixed(2))}×`,
  ideal: (workers, fewest) => workers / fewest,
  caption: 'Relative to the fewest workers.',
};

const ALONG_PARTITIONS: Axis = {
  ...{ name: 'partitions', label: 'Partitions that ran', along: PARTITIONS, type: 'log' },
  // A job without a stage has none.
  of: (row) => row.partitionsUsed || null,
};
const ALONG_WORKERS: Axis = {
  name: 'workers',
  label: 'Workers',
  along: WORKERS,
  type: 'linear',
  of: (row) => row.workers,
};
const ALONG_SIZE: Axis = {
  ...{ name: 'data size', label: 'Baskets', along: SHARE, type: 'linear' },
  of: (row) => row.baskets,
  caption: 'Each run mines the first baskets of the input.',
};

function alongValuesOf(along: Setting): Axis {
  const name = along === MEMORY ? 'memory budget' : along.name;
  return { name, label: name[0].toUpperCase() + name.slice(1), along, type: 'point', of: along.text };
}

const isChanged = ({ partitions, partitionsUsed }: Row): boolean =>
  partitions !== null && partitions !== partitionsUsed;

/** For a legend, which would otherwise name partitions that never ran. */
function changedPartitions(line: Row[]): string[] {
  const used = new Set(line.map(({ partitionsUsed }) => partitionsUsed));
  return line.some(isChanged) ? [`ran on ${[...used].join(' or ')} partitions`] : [];
}

/** A small budget starts fewer workers, so a line along the budgets may show their effect and not the memory's. */
function unnamedWorkers(lines: Row[][], x: Axis): string | false {
  const differ = lines.some((line) => line.some(({ workers }) => workers !== line[0].workers));
  return x.along === MEMORY && differ && 'The default workers follow the budget, so they differ along a line too.';
}

/** A chart with more lines than this cannot be read. Every algorithm keeps one. */
const MOST_LINES = 12;

/** Of each algorithm, the lines that come closest to its fastest setting, in the order of the table. */
function chooseLines(lines: TimedRow[][], all: Row[]): TimedRow[][][] {
  const slowdowns = new Map(rankings(all).flatMap((rows) => rows.map((row) => [row, row.medianMs / rows[0].medianMs])));
  const least = (line: TimedRow[]): number => Math.min(...line.map((row) => slowdowns.get(row) as number));
  const byAlgorithm = groupBy(lines, ([row]) => row.algorithm);
  const most = Math.min(STYLES.length, Math.ceil(MOST_LINES / byAlgorithm.length));
  return byAlgorithm.map((own) => {
    const chosen = own.toSorted((a, b) => least(a) - least(b)).slice(0, most);
    return own.filter((line) => chosen.includes(line));
  });
}

/**
 * One measure against one setting. An algorithm has one colour in all charts, and a line for each way in which its
 * other settings vary. Nothing, if the sweep did not vary the setting.
 */
async function sweepChart(all: Row[], varied: Setting[], y: Measure, x: Axis): Promise<Markup | undefined> {
  const timed = all.filter(isTimed);
  const mostShare = Math.max(...timed.map(({ share }) => share));
  // Workers hardly change the candidates, so their lines would hide each other.
  const named = varied.filter((setting) => setting !== x.along && !(setting === WORKERS && y === FALSE_CANDIDATES));
  const labelOf = (row: Row): string[] => [row.algorithm, ...phrasesOf(row, named)];
  const rows = timed.filter(
    (row) => x.of(row) !== null && y.of(row) !== null && (x.along === SHARE || row.share === mostShare),
  );
  const possible = groupBy(rows, labelOf)
    .map((line) => groupBy(line, x.along.text).map((alike) => alike.at(-1) as TimedRow))
    .filter((line) => line.length > 1);
  if (possible.length === 0) return undefined;

  const algorithms = [...new Set(all.map(({ algorithm }) => algorithm))];
  const fastest = fastestOfEach(all);
  const pointOf = (row: TimedRow): Point => ({
    x: x.of(row) as Point['x'],
    y: Number(y.of(row)),
    range: y === TIME ? [Number(row.minMs), Number(row.maxMs)] : undefined,
    title: `${[...labelOf(row), ...phrasesOf(row, [x.along])].join(', ')}: ${y.format(Number(y.of(row)))}`,
    isRinged: y === TIME && fastest.includes(row),
    isHollow: x.along === PARTITIONS && isChanged(row),
  });
  const lines = chooseLines(possible, all).flatMap((own) =>
    own.map((line, style) => ({
      label: [...labelOf(line[0]), ...(x.along === PARTITIONS ? [] : changedPartitions(line))],
      colour: seriesColour(algorithms.indexOf(line[0].algorithm)),
      style,
      points: line.map(pointOf).sort((a, b) => (x.type === 'point' ? 0 : Number(a.x) - Number(b.x))),
    })),
  );
  const heading = `${y.name} against ${x.name}`;
  const ringed = `fastest of its ${all[0].job ? 'job' : 'algorithm'}`;
  const figure = await lineChart({
    heading,
    x,
    y,
    lines,
    ideal: y.ideal,
    ringed,
    hollow: 'not as many partitions as asked',
  });
  const cut = lines.length < possible.length && `The fastest ${lines.length} of ${possible.length} lines are drawn.`;
  return section(
    'half',
    heading,
    [y.caption, x.caption, unnamedWorkers(possible, x), cut].filter(Boolean).join(' '),
    figure,
  );
}

function chartsOf(rows: Row[]): Promise<Content[]> {
  const jobFlags = jobFlagsOf(rows[0]);
  const varied = varyingIn(rows, [THRESHOLD, ...jobFlags, ...TUNINGS, WORKERS, PARTITIONS]);
  const charts: [Measure, Axis][] = [
    [TIME, ALONG_PARTITIONS],
    [FALSE_CANDIDATES, ALONG_PARTITIONS],
    [SPEED_UP, ALONG_WORKERS],
    [TIME, ALONG_SIZE],
    ...[...jobFlags, ...TUNINGS].map((setting): [Measure, Axis] => [TIME, alongValuesOf(setting)]),
    [FALSE_CANDIDATES, alongValuesOf(BUCKETS)],
  ];
  return Promise.all(charts.map(([y, x]) => sweepChart(rows, varied, y, x)));
}

function measurements(rows: Row[]): Markup {
  const fastest: Row[] = fastestOfEach(rows);
  const columns = sweepColumns(rows);
  const marked = columns.map((column): Column<Row> => {
    if (!column.isName) return column;
    const text = (row: Row): Content =>
      fastest.includes(row) ? html`<mark>${row.algorithm} &starf;</mark>` : row.algorithm;
    return { heading: column.heading, text };
  });
  const star = fastest.length > 0 ? ` ★ marks the fastest of each ${rows[0].job ? 'job' : 'algorithm'}.` : '';
  return section('full', 'Measurements', `A row for each setting.${star} Click a heading to sort.`, [
    table(marked, rows),
    glossary(columns.map(({ heading, about }) => [heading, about])),
  ]);
}

const SECRET_FLAG = /^-.*(pass|pwd|secret|token(?!iz)|credential|(api|access).?key)/i;

/** Those that every run of a job got, less the values of flags that are named like secrets. */
function argumentsOf({ input, vary }: Row): string[] {
  const fixed = input.slice(0, input.length - 2 * Object.keys(vary ?? {}).length);
  const words = fixed.map((word, at) => {
    const [flag, value] = word.split('=');
    if (value !== undefined && SECRET_FLAG.test(flag)) return `${flag}=***`;
    return at > 0 && SECRET_FLAG.test(fixed[at - 1]) && !fixed[at - 1].includes('=') ? '***' : word;
  });
  return words.length > 0 ? [`The job's arguments: ${words.join(' ')}`] : [];
}

export async function renderSweep(origin: Origin, rows: Row[], warnings: string[]): Promise<string> {
  const [{ machine, master, date, basketmill, job }] = rows;
  const where =
    master === null ? describeMachine(machine) : `${redactUrl(master)}, driven from ${describeMachine(machine)}`;
  const fastest = findingsByAlgorithm(rows).map((finding) => html`<li>${finding}</li>`);
  const blocks = [
    madeFrom(origin, job ? argumentsOf(rows[0]) : []),
    [...warnings, ...busyWarning(rows), ...troubles(rows)].map((warning) => callout('warning', warning)),
    findings(rows).map((finding) => callout('finding', finding)),
    fastest.length > 0 && html`<aside class="finding"><ul class="notes">${fastest}</ul></aside>\n`,
    await chartsOf(rows),
    measurements(rows),
  ];
  const subtitle = `${where}; basketmill ${basketmill}, ${date.slice(0, 10)}`;
  return page(`${job ? 'Running' : 'Mining'} times of ${origin.title}`, subtitle, blocks, 'sweep');
}

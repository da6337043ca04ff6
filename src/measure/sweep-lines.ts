// The rows of a sweep as a table for people, or as csv or jsonl for programs.

import {
  alignColumns,
  csvText,
  formatBytes,
  formatCount,
  formatDuration,
  formatPercent,
  printable,
} from '../model/text.js';
import type { Column } from '../output/report/page.js';
import type { Row } from './rows.js';
import { jobFlagsOf, PARTITIONS, type Setting, SHARE, THRESHOLD, TUNINGS, varyingIn, WORKERS } from './settings.js';

export type SweepFormat = 'table' | 'csv' | 'jsonl';

/** The report explains each by what it is `about`, and marks the fastest rows in the one that `isName`. */
type SweepColumn = Column<Row, string> & { about: string; isName?: boolean };

type NumberField = { [Field in keyof Row]: Row[Field] extends number | null ? Field : never }[keyof Row];

const times = (ratio: number): string => `${ratio.toFixed(2)}×`;

function figure(heading: string, field: NumberField, format: (value: number) => string, about: string): SweepColumn {
  return { heading, value: (row) => row[field], format, about };
}

const columnOf = ({ name, about, text }: Setting): SweepColumn => ({
  heading: name,
  about,
  text: (row) => text(row) ?? '-',
});

/** The columns that say something about these rows. */
export function sweepColumns(rows: Row[]): SweepColumn[] {
  const varies = (setting: Setting): boolean => varyingIn(rows, [setting]).length > 0;
  const isJob = Boolean(rows[0].job);
  const verifies = rows.some(({ candidates }) => candidates !== null);
  const [count, time] = [formatCount, formatDuration];
  // biome-ignore format: a column is a line
  const columns: (SweepColumn | false)[] = [
    varies(SHARE) && figure('share', 'share', formatPercent, SHARE.about),
    ...varyingIn(rows, [THRESHOLD, ...jobFlagsOf(rows[0])]).map(columnOf),
    { heading: isJob ? 'job' : 'algorithm', text: (row) => row.algorithm, about: 'What was run.', isName: true },
    ...varyingIn(rows, TUNINGS).map(columnOf),
    figure('workers', 'workers', count, WORKERS.about),
    { heading: 'partitions', value: (row) => row.partitions ?? 0, format: (n) => (n > 0 ? count(n) : 'auto'),
      about: PARTITIONS.about },
    figure('used', 'partitionsUsed', count, isJob ? 'The tasks of most stages.' : 'The partitions really mined.'),
    !isJob && figure('itemsets', 'itemsets', count, 'The size of the result.'),
    figure('median', 'medianMs', time, 'The median time of the runs.'),
    figure('spread', 'spreadMs', (spread) => `±${time(spread)}`, 'Half of the runs were this close to the median.'),
    figure('cpu', 'cpuMs', time, 'The processor time of the median run, over all its threads.'),
    figure('load', 'load', (load) => load.toFixed(1), 'The cores at work during that run, on it or on anything else.'),
    rows.some(({ busy }) => busy) && { heading: 'busy', text: (row) => (row.busy ? 'busy' : '-'),
      about: 'Other processes took cores that the workers needed, so the time is too high.' },
    varies(WORKERS) && figure('speed-up', 'speedup', times, 'Over the same setting on the fewest workers.'),
    varies(WORKERS) && figure('efficiency', 'efficiency', formatPercent, 'The speed-up as a share of a perfect one.'),
    figure('memory', 'peakMemoryBytes', formatBytes, 'The most that a run held at once.'),
    figure('skew', 'skew', times, "In the longest stage, the slowest task's time over the mean."),
    figure('shuffled', 'shuffledBytes', formatBytes, 'What the stages wrote for reducers.'),
    verifies && figure('candidates', 'candidates', count, 'The itemsets that had to be counted in all baskets.'),
    verifies && figure('false', 'falsePositives', count, 'The candidates that proved not to be frequent.'),
    rows.some(({ status }) => status !== 'ok') && { heading: 'status', text: (row) => row.status,
      about: 'Whether the runs finished, failed, passed the time limit or are still pending.' },
  ];
  return columns.filter((column) => column !== false);
}

function tableLines(rows: Row[]): string[] {
  const columns = sweepColumns(rows);
  const cell = (column: SweepColumn, row: Row): string => {
    if ('text' in column) return printable(column.text(row));
    const value = column.value(row);
    return value === null ? '-' : column.format(value);
  };
  return alignColumns(
    [columns.map(({ heading }) => heading), ...rows.map((row) => columns.map((column) => cell(column, row)))],
    columns.map((column) => ('text' in column ? 'l' : 'r')).join(''),
  );
}

function csvCell(value: unknown): string {
  if (value === null) return '';
  if (typeof value === 'object') return csvText(JSON.stringify(value));
  return typeof value === 'string' ? csvText(value) : String(value);
}

function csvLines(rows: Row[]): string[] {
  const flat = rows.map((row) =>
    Object.entries(row).flatMap(([name, value]) =>
      name === 'machine' ? Object.entries(row.machine) : [[name, value]],
    ),
  );
  const names = flat[0].map(([name]) => name);
  return [names, ...flat.map((row) => row.map(([, value]) => csvCell(value)))].map((cells) => cells.join(','));
}

export function formatSweep(rows: Row[], format: SweepFormat): string {
  const lines =
    format === 'jsonl' ? rows.map((row) => JSON.stringify(row)) : format === 'csv' ? csvLines(rows) : tableLines(rows);
  return `${lines.join('\n')}\n`;
}

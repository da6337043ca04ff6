// The rows of a sweep in words, as a table for people, or as csv or jsonl for programs.

import { groupBy } from '../model/arrays.js';
import {
  alignColumns,
  csvText,
  formatBytes,
  formatCount,
  formatDuration,
  formatPercent,
  plural,
  printable,
} from '../model/text.js';
import type { Column } from '../output/report/page.js';
import { noiseBetween } from './rounds.js';
import { isTimed, type Row, type TimedRow } from './rows.js';

/** Puts the threshold and the share before a clause. A job has neither. */
function inScope({ job, threshold, share }: Row, clause: string): string {
  if (job) return clause.replace(/^(the|no) /, (word) => word[0].toUpperCase() + word.slice(1));
  return `At ${threshold}${share < 1 ? ` on ${formatPercent(share)} of the baskets` : ''}, ${clause}`;
}

function describeSetting({ algorithm, partitions, partitionsUsed, workers }: Row): string {
  const parts =
    partitions === null
      ? `the default ${plural(Number(partitionsUsed), 'partition')}`
      : plural(partitions, 'partition');
  return `${algorithm} with ${parts} on ${plural(Number(workers), 'worker')}`;
}

function describeLead(best: TimedRow, next: TimedRow): string {
  const gap = next.medianMs - best.medianMs;
  const lead = `its lead of ${formatDuration(gap)} over ${describeSetting(next)}`;
  const noise = noiseBetween(best.marginMs, next.marginMs);
  if (noise === null) return `one run cannot tell whether ${lead} exceeds the noise`;
  return `${lead} ${gap > noise ? 'exceeds' : 'is within'} the noise (±${formatDuration(noise)})`;
}

function findingOf(rows: Row[]): string {
  const timed = rows.filter(isTimed).sort((a, b) => a.medianMs - b.medianMs);
  // An estimate does less work than an exact answer, so it competes only with its own kind.
  const exact = timed.filter((row) => row.exact);
  const [best, next] = exact.length > 0 ? exact : timed;
  if (!best) return inScope(rows[0], `no setting finished.`);
  const kind = exact.length > 0 && exact.length < timed.length ? 'exact setting' : 'setting';
  const winner = `${describeSetting(best)}, at ${formatDuration(best.medianMs)}`;
  if (!next) return inScope(rows[0], `the only ${kind} measured is ${winner}.`);
  return inScope(rows[0], `the best ${kind} is ${winner}; ${describeLead(best, next)}.`);
}

/** A sentence for each threshold and share of the data, since only settings that do the same work compare. */
export function findings(rows: Row[]): string[] {
  return groupBy(rows, ({ threshold, share }) => [threshold, share]).map(findingOf);
}

/** What the runs warned of or failed with, each said once. */
export function troubles(rows: Row[]): string[] {
  const failures = rows.flatMap(({ algorithm, error }) => (error === null ? [] : `${algorithm} failed. ${error}`));
  return [...new Set([...rows.flatMap(({ warnings }) => warnings), ...failures])];
}

export type SweepFormat = 'table' | 'csv' | 'jsonl';

type SweepColumn = Column<Row, string>;

const times = (ratio: number): string => `${ratio.toFixed(2)}×`;

/** The columns that say something about these rows. */
export function sweepColumns(rows: Row[]): SweepColumn[] {
  const varies = (field: keyof Row): boolean => rows.some((row) => row[field] !== rows[0][field]);
  const isJob = Boolean(rows[0].job);
  const verifies = rows.some(({ candidates }) => candidates !== null);
  const columns: (SweepColumn | false)[] = [
    varies('share') && { heading: 'share', value: (row) => row.share, format: formatPercent },
    varies('threshold') && { heading: 'threshold', text: (row) => row.threshold.slice(2).replace(/^support /, '') },
    { heading: isJob ? 'job' : 'algorithm', text: (row) => row.algorithm },
    { heading: 'workers', value: (row) => row.workers, format: formatCount },
    { heading: 'partitions', value: (row) => row.partitions ?? 0, format: (n) => (n > 0 ? formatCount(n) : 'auto') },
    { heading: 'used', value: (row) => row.partitionsUsed, format: formatCount },
    !isJob && { heading: 'itemsets', value: (row) => row.itemsets, format: formatCount },
    { heading: 'median', value: (row) => row.medianMs, format: formatDuration },
    { heading: 'spread', value: (row) => row.spreadMs, format: (spread) => `±${formatDuration(spread)}` },
    varies('workers') && { heading: 'speed-up', value: (row) => row.speedup, format: times },
    varies('workers') && { heading: 'efficiency', value: (row) => row.efficiency, format: formatPercent },
    { heading: 'memory', value: (row) => row.peakMemoryBytes, format: formatBytes },
    { heading: 'skew', value: (row) => row.skew, format: times },
    { heading: 'shuffled', value: (row) => row.shuffledBytes, format: formatBytes },
    verifies && { heading: 'candidates', value: (row) => row.candidates, format: formatCount },
    verifies && { heading: 'false', value: (row) => row.falsePositives, format: formatCount },
    rows.some(({ status }) => status !== 'ok') && { heading: 'status', text: (row) => row.status },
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
  const flat = rows.map(({ machine, job, ...fields }) => ({ ...fields, ...machine, job }));
  return [Object.keys(flat[0]), ...flat.map((row) => Object.values(row).map(csvCell))].map((cells) => cells.join(','));
}

export function formatSweep(rows: Row[], format: SweepFormat): string {
  const lines =
    format === 'jsonl' ? rows.map((row) => JSON.stringify(row)) : format === 'csv' ? csvLines(rows) : tableLines(rows);
  return `${lines.join('\n')}\n`;
}

/** Each setting with the stages of its median run, for `--explain`. */
export function explainSweep(rows: Row[]): string {
  const lines = rows.filter(isTimed).flatMap((row) => {
    const stages = row.stages.map(({ name, milliseconds, tasks, skew }) => [
      `  ${name}`,
      formatDuration(milliseconds),
      plural(tasks, 'task'),
      `skew ${times(skew)}`,
    ]);
    return [inScope(row, `${describeSetting(row)}:`), ...alignColumns(stages, 'lrrr')];
  });
  return lines.map((line) => `${printable(line)}\n`).join('');
}

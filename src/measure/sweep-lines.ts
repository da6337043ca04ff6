// The rows of a sweep in words, as a table for people, or as csv or jsonl for programs.

import { groupBy } from '../model/arrays.js';
import { flagWords } from '../model/options/spelling.js';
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
import { TOO_BUSY } from './load.js';
import { noiseBetween } from './rounds.js';
import { isTimed, type Row, type TimedRow } from './rows.js';
import {
  byTime,
  jobFlagsOf,
  PARTITIONS,
  phrasesOf,
  rankings,
  type Setting,
  SHARE,
  THRESHOLD,
  TUNINGS,
  varyingIn,
  WORKERS,
  workOf,
} from './settings.js';

/** Puts the work before a clause: the threshold and the share, or a job's varied flags. */
function inScope({ job, vary, threshold, share }: Row, clause: string): string {
  if (vary)
    return `With ${Object.entries(vary)
      .flatMap(([name, value]) => flagWords(name, value))
      .join(' ')}, ${clause}`;
  if (job) return clause.replace(/^(the|no) /, (word) => word[0].toUpperCase() + word.slice(1));
  return `At ${threshold}${share < 1 ? ` on ${formatPercent(share)} of the baskets` : ''}, ${clause}`;
}

function describePartitions({ partitions, partitionsUsed }: Row): string {
  if (partitionsUsed === null) return partitions === null ? 'the default partitions' : plural(partitions, 'partition');
  const used = plural(partitionsUsed, 'partition');
  if (partitions === null) return `the default ${used}`;
  return partitions === partitionsUsed ? used : `${used} (${formatCount(partitions)} asked for)`;
}

/** The `tunings` are those that the sweep varied. */
function describeSetting(row: Row, tunings: Setting[], isNamed = true): string {
  const parts = [...phrasesOf(row, tunings), describePartitions(row)].join(', ');
  return [isNamed ? `${row.algorithm} with ${parts}` : parts, ...phrasesOf(row, [WORKERS])].join(' on ');
}

function describeWinner([best, next]: TimedRow[], tunings: Setting[], isNamed = true): string {
  const winner = `${describeSetting(best, tunings, isNamed)}, at ${formatDuration(best.medianMs)}`;
  if (!next) return `${winner}.`;
  const gap = next.medianMs - best.medianMs;
  const lead = `its lead of ${formatDuration(gap)} over ${describeSetting(next, tunings, isNamed)}`;
  const noise = noiseBetween(best.marginMs, next.marginMs);
  if (noise === null) return `${winner}; one run cannot tell whether ${lead} exceeds the noise.`;
  return `${winner}; ${lead} ${gap > noise ? 'exceeds' : 'is within'} the noise (±${formatDuration(noise)}).`;
}

/** A sentence for each kind of work. */
export function findings(rows: Row[]): string[] {
  const tunings = varyingIn(rows, TUNINGS);
  return groupBy(rows, workOf).map((rivals) => {
    const timed = byTime(rivals);
    if (timed.length === 0) return inScope(rivals[0], 'no setting finished.');
    // An estimate does less work than an exact answer, so it competes only with its own kind.
    const exact = timed.filter((row) => row.exact);
    const ranked = exact.length > 0 ? exact : timed;
    const kind = ranked.length < timed.length ? 'exact setting' : 'setting';
    const subject = ranked.length > 1 ? `best ${kind}` : `only ${kind} measured`;
    return inScope(rivals[0], `the ${subject} is ${describeWinner(ranked, tunings)}`);
  });
}

/** A sentence for each algorithm that had several settings, unless it is the only one and `findings` says the same. */
export function findingsByAlgorithm(rows: Row[]): string[] {
  if (rows.every(({ algorithm }) => algorithm === rows[0].algorithm)) return [];
  const tunings = varyingIn(rows, TUNINGS);
  return rankings(rows)
    .filter((ranked) => ranked.length > 1)
    .map((ranked) =>
      inScope(ranked[0], `the fastest setting of ${ranked[0].algorithm} is ${describeWinner(ranked, tunings, false)}`),
    );
}

export function busyWarning(rows: Row[]): string[] {
  const disturbed = rows.filter(({ busy }) => busy).length;
  const cause = `in ${disturbed} of ${plural(rows.length, 'row')}, other processes took cores that the workers needed`;
  return disturbed > 0 ? [`${TOO_BUSY}: ${cause}. The counts still hold. Measure again when it is idle.`] : [];
}

/** What the runs warned of or failed with, each said once. */
export function troubles(rows: Row[]): string[] {
  const failures = rows.flatMap(({ algorithm, error }) => (error === null ? [] : `${algorithm} failed. ${error}`));
  return [...new Set([...rows.flatMap(({ warnings }) => warnings), ...failures])];
}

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

/** Each setting with the stages of its median run, for `--explain`. */
export function explainSweep(rows: Row[]): string {
  const tunings = varyingIn(rows, TUNINGS);
  const lines = rows.filter(isTimed).flatMap((row) => {
    const stages = row.stages.map(({ name, milliseconds, tasks, skew }) => [
      `  ${name}`,
      formatDuration(milliseconds),
      plural(tasks, 'task'),
      `skew ${times(skew)}`,
    ]);
    return [inScope(row, `${describeSetting(row, tunings)}:`), ...alignColumns(stages, 'lrrr')];
  });
  return lines.map((line) => `${printable(line)}\n`).join('');
}

// What the rows of a sweep show, in words.

import { groupBy } from '../model/arrays.js';
import { flagWords } from '../model/options/spelling.js';
import { alignColumns, formatCount, formatDuration, formatPercent, plural, printable } from '../model/text.js';
import { TOO_BUSY } from './load.js';
import { isTimed, type Row, type TimedRow } from './rows.js';
import { byTime, phrasesOf, rankings, type Setting, TUNINGS, varyingIn, WORKERS, workOf } from './settings.js';
import { noiseBetween } from './timing.js';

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

/** Each setting with the stages of its median run, for `--explain`. */
export function explainSweep(rows: Row[]): string {
  const tunings = varyingIn(rows, TUNINGS);
  const lines = rows.filter(isTimed).flatMap((row) => {
    const stages = row.stages.map(({ name, milliseconds, tasks, skew }) => [
      `  ${name}`,
      formatDuration(milliseconds),
      plural(tasks, 'task'),
      `skew ${skew.toFixed(2)}×`,
    ]);
    return [inScope(row, `${describeSetting(row, tunings)}:`), ...alignColumns(stages, 'lrrr')];
  });
  return lines.map((line) => `${printable(line)}\n`).join('');
}

// What a sweep shows, in words.

import { groupBy } from '../model/arrays.js';
import { formatDuration, formatPercent, plural } from '../model/text.js';
import { noiseBetween } from './rounds.js';
import { isTimed, type Row, type TimedRow } from './rows.js';

/** Puts the threshold and the share before a clause. A job has neither. */
export function inScope({ job, threshold, share }: Row, clause: string): string {
  if (job) return clause.replace(/^(the|no) /, (word) => word[0].toUpperCase() + word.slice(1));
  return `At ${threshold}${share < 1 ? ` on ${formatPercent(share)} of the baskets` : ''}, ${clause}`;
}

export function describeSetting({ algorithm, partitions, partitionsUsed, workers }: Row): string {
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

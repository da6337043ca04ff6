// What a pass counts for the sake of a warning. Counters have only names, so a name holds what the warning will need.

import type { Counters } from '../engine/index.js';
import { option } from '../model/options/spelling.js';
import { plural } from '../model/text.js';
import { cached } from './cached.js';

/** A task keeps to one example for each subject, so that there are few names. */
export const tallyName = (kind: string, subject: string, example = ''): string =>
  JSON.stringify([kind, subject, example]);

/** By subject, each with the least of its examples. */
export function talliesOf(counters: Counters | undefined, wanted: string) {
  const tallies = new Map<string, { count: number; example: string }>();
  for (const [name, count] of counters ?? []) {
    const [kind, subject, example] = JSON.parse(name);
    if (kind !== wanted) continue;
    const known = tallies.get(subject) ?? { count: 0, example };
    tallies.set(subject, { count: known.count + count, example: [example, known.example].sort()[0] });
  }
  return tallies;
}

export const UNGROUPED_ROWS = tallyName('ungrouped', '');

const LEFT_OUT = 'left out';

const KINDS = {
  header: ['row', 'with the header again'],
  totals: ['row', 'of totals'],
  units: ['row', 'of units'],
  notes: ['row', 'of notes'],
  titles: ['row', 'of titles above the header'],
  comments: ['line', 'of comment'],
  margin: ['column', 'of totals'],
  absent: ['cell', 'with a word for no value'],
  leading: ['cell', "with a row's number or size"],
};

export type LeftOut = keyof typeof KINDS;

/** What a guess has left out is always a warning, with its number, an example, and the option that keeps it. */
export function leftOutWarning(kind: LeftOut, count: number, example: string): string {
  const [noun, what] = KINDS[kind];
  // Nothing above a header can be data of its columns.
  const cure =
    kind === 'titles'
      ? `If the file has no header, add ${option('header', false)}`
      : `${option('verbatim')} reads such ${noun}s as data`;
  return `Left out ${plural(count, noun)} ${what}, such as "${example.slice(0, 40)}". ${cure}.`;
}

/** A task counts under the first example of each kind that it meets, so that there are few names. */
export function leftOutCounter(
  counters: Counters | undefined,
): (kind: LeftOut, example: string, count?: number) => void {
  const names = new Map<LeftOut, string>();
  return (kind, example, count = 1) => {
    const name = cached(names, kind, () => tallyName(LEFT_OUT, kind, example.slice(0, 40)));
    counters?.add(name, count);
  };
}

export const leftOutWarnings = (counters: Counters | undefined): string[] =>
  Array.from(talliesOf(counters, LEFT_OUT), ([kind, { count, example }]) =>
    leftOutWarning(kind as LeftOut, count, example),
  ).sort();

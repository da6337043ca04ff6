// What a guess has left out is always a warning, with its number, an example, and the option that keeps it.
import type { Counters } from '../engine/index.js';
import { option } from '../model/options/spelling.js';
import { plural } from '../model/text.js';
import { talliesOf, tallyName } from './tallies.js';

const LEFT_OUT = 'left out';

const KINDS = {
  header: ['row', 'with the header again'],
  totals: ['row', 'of totals'],
  units: ['row', 'of units'],
  notes: ['row', 'of notes'],
  titles: ['row', 'of titles above the header'],
  comments: ['line', 'of comment'],
  absent: ['cell', 'with a word for no value'],
  leading: ['cell', "with a row's number or size"],
};

export type LeftOut = keyof typeof KINDS;

export function leftOutWarning(kind: LeftOut, count: number, example: string): string {
  const [noun, what] = KINDS[kind];
  const cure = kind === 'titles' ? option('header', false) : option('verbatim');
  return `Left out ${plural(count, noun)} ${what}, such as "${example.slice(0, 40)}". ${cure} reads such ${noun}s as data.`;
}

/** A task counts under the first example of each kind that it meets, so that there are few names. */
export function leftOutCounter(
  counters: Counters | undefined,
): (kind: LeftOut, example: string, count?: number) => void {
  const names = new Map<LeftOut, string>();
  return (kind, example, count = 1) => {
    if (!names.has(kind)) names.set(kind, tallyName(LEFT_OUT, kind, example.slice(0, 40)));
    counters?.add(names.get(kind) as string, count);
  };
}

export const leftOutWarnings = (counters: Counters | undefined): string[] =>
  Array.from(talliesOf(counters, LEFT_OUT), ([kind, { count, example }]) =>
    leftOutWarning(kind as LeftOut, count, example),
  ).sort();

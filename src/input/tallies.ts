// What a pass counts for the sake of a warning. Counters have only names, so a name holds what the warning will need.

import type { Counters } from '../engine/index.js';

export interface Tally {
  count: number;
  example: string;
}

/** A task keeps to one example for each subject, so that there are few names. */
export const tallyName = (kind: string, subject: string, example = ''): string =>
  JSON.stringify([kind, subject, example]);

/** By subject, each with the least of its examples. */
export function talliesOf(counters: Counters | undefined, wanted: string): Map<string, Tally> {
  const tallies = new Map<string, Tally>();
  for (const [name, count] of counters ?? []) {
    const [kind, subject, example] = JSON.parse(name);
    if (kind !== wanted) continue;
    const known = tallies.get(subject) ?? { count: 0, example };
    tallies.set(subject, { count: known.count + count, example: [example, known.example].sort()[0] });
  }
  return tallies;
}

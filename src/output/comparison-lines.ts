// What a comparison has found, in words.

import { option } from '../model/options/spelling.js';
import type { CompareOptions } from '../model/options/types.generated.js';
import type { ComparedItemset, ComparedRule } from '../model/results/groups.js';
import type { Findings } from '../model/results/results.js';
import { formatPercent, plural } from '../model/text.js';

export type ComparedRow = ComparedItemset | ComparedRule;

/** The share that is compared, in the row's group and in the rest. */
export const sharesOf = (row: ComparedRow): [own: number, rest: number] =>
  'items' in row ? [row.support, row.restSupport] : [row.confidence, row.restConfidence];

export const patternOf = (row: ComparedRow): string =>
  ('items' in row ? [row.items] : [row.antecedent, row.consequent])
    .map((items) => `{${items.join(', ')}}`)
    .join(' => ');

export const formatP = (p: number): string =>
  p === 0 ? 'below 1e-300' : p < 0.001 ? p.toExponential(1) : p.toFixed(3);

/** The rest's name, if it is one group. */
export const othersOf = (row: ComparedRow, { groups = [] }: Findings): string | undefined =>
  groups.length === 2 ? groups.find(({ group }) => group !== row.group)?.group : undefined;

function describeRow(row: ComparedRow, found: Findings): string {
  const [own, rest] = sharesOf(row).map(formatPercent);
  const other = othersOf(row, found) === undefined ? 'the other groups' : `"${othersOf(row, found)}"`;
  const here = 'items' in row ? `is in ${own} of the baskets of` : `holds ${own} of the time in`;
  const there = Number.isNaN(row.ratio) ? `never applies in ${other}` : `${rest} in ${other}`;
  return `${patternOf(row)} ${here} "${row.group}", and ${there} (p ${formatP(row.p)})`;
}

/** `first` is the first row of the result. */
export function findingOf(found: Findings, first: ComparedRow | undefined, options: CompareOptions): string {
  const { significance, sortBy = 'p', confidence } = options;
  const noun = confidence === undefined ? 'itemset' : 'rule';
  const among = found.tests === undefined ? '' : ` among the ${plural(found.tests, noun)} tested`;
  if (!first) {
    return significance === undefined || found.tests === 0
      ? `No ${noun} reaches the thresholds in any group, so nothing was compared. Lower them.`
      : `No difference between the groups is significant${among}: chance could explain them all.`;
  }
  const lead = `${sortBy === 'p' ? 'The surest difference' : `The first by ${sortBy}`}: ${describeRow(first, found)}.`;
  if (significance === undefined)
    return `${lead} Among many ${noun}s some differ by chance, and ${option('significance', 0.05)} leaves those out.`;
  return found.tests === undefined
    ? `${lead} Its p is not corrected for the number of ${noun}s.`
    : `${lead} That is significant${among}.`;
}

// Options and summaries, between the library's camel case and Python's snake case.

import { cached } from '../input/cached.js';
import { snakeCase } from '../model/options/spelling.js';
import { measureNamed } from '../model/results/measures.js';

/** For `JSON.parse`, since JSON has no infinity. A value that is missing is an empty cell. */
export function revived(_key: string, value: unknown): unknown {
  if (value === null) return '';
  const sign = (value as { $infinity?: number }).$infinity;
  return sign === undefined ? value : sign * Number.POSITIVE_INFINITY;
}

/** With the library's names for the measures of the bounds, and without those that are missing. */
export function withNamedBounds(options: Record<string, unknown>): object {
  for (const side of ['min', 'max']) {
    const bounds = Object.entries(options[side] ?? {}).filter(([, bound]) => bound !== '');
    options[side] &&= Object.fromEntries(bounds.map(([measure, bound]) => [measureNamed(measure), bound]));
  }
  return options;
}

/** The fields that may name a file. */
const SENTENCES = ['warnings', 'assumed', 'name'];

/** Every task of every stage has the same fields. */
const spellings = new Map<string, string>();

export function summaryInPython(value: unknown, worded: (text: string) => string, field = ''): unknown {
  if (typeof value === 'string') return SENTENCES.includes(field) ? worded(value) : value;
  if (Array.isArray(value)) return value.map((each) => summaryInPython(each, worded, field));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [
      cached(spellings, key, () => snakeCase(key)),
      summaryInPython(each, worded, key),
    ]),
  );
}

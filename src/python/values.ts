// Options and summaries, between the library's camel case and Python's snake case.
import { measureNamed } from '../model/results/measures.js';

export const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
export const camelCase = (name: string): string => name.replace(/[-_]([a-z])/g, (_, letter) => letter.toUpperCase());

function withKeys<T>(values: Record<string, T>, rename: (key: string) => string): Record<string, T> {
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [rename(key), value]));
}

const withoutBlanks = (values: Record<string, unknown>): Record<string, unknown> =>
  Object.fromEntries(Object.entries(values).filter(([, value]) => value !== ''));

export const withSnakeKeys = <T>(values: Record<string, T>): Record<string, T> => withKeys(values, snakeCase);

/** For `JSON.parse`, since JSON has no infinity. A value that is missing is an empty cell. */
export function revived(_key: string, value: unknown): unknown {
  if (value === null) return '';
  const sign = (value as { $infinity?: number }).$infinity;
  return sign === undefined ? value : sign * Number.POSITIVE_INFINITY;
}

/** The keys of `where` and its kin are the user's columns, and stay as they are. */
export function optionsFromPython(given: Record<string, unknown>): object {
  const options = withKeys(given, camelCase);
  for (const bounds of ['min', 'max'])
    options[bounds] &&= withKeys(withoutBlanks(options[bounds] as Record<string, unknown>), measureNamed);
  return options;
}

/** The fields that may name a flag or a file. */
const SENTENCES = ['warnings', 'assumed', 'finding', 'name'];

export function summaryInPython(value: unknown, worded: (text: string) => string, field = ''): unknown {
  if (typeof value === 'string') return SENTENCES.includes(field) ? worded(value) : value;
  if (Array.isArray(value)) return value.map((each) => summaryInPython(each, worded, field));
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, each]) => [snakeCase(key), summaryInPython(each, worded, key)]),
  );
}

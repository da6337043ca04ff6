// Finds columns by name, and says what a name tells of its column.

import { UsageError } from '../../model/errors.js';
import { printable } from '../../model/text.js';
import { cleanItem } from '../item-text.js';

/** The code of an error, before a name that a column has only with an exclamation mark. */
export const NO_COLUMN = 'NO_COLUMN:';
const MOST_LISTED = 40;
const COLUMN_WORDS =
  /^(id|tid|no|nr|num|number|key|code|name|items?|products?|transactions?|baskets?|orders?|invoices?|customers?|users?|members?|date|time|timestamp|text|tweets?|tags?|skills?|description|quantity|qty|price|category|title|label|sku|col|column|v|\d+)$/;

/** Names that differ only in case or in their spaces are one. */
export const comparable = (name: string): string => cleanItem(name, true);

/** The names that pandas, R and readr give a column that had none. */
export const isUnnamed = (name: string): boolean => /^(Unnamed: \d+|\.\.\.\d+|__index_level_\d+__)?$/.test(name);

export function isColumnWord(cell: string): boolean {
  const words = cell.replace(/([a-z])([A-Z\d])/g, '$1 $2').split(/[\s_.-]+/);
  return /\D/.test(cell) && words.every((word) => COLUMN_WORDS.test(word.toLowerCase()));
}

/** Where names such as V1, V2 or 0, 1, 2 start, after at most an id and a date, and the word before their numbers. */
export function numbering(columns: string[]): { first: number; stem: string; isUsual: boolean } | undefined {
  for (let first = 0; first <= 2 && first < columns.length - 1; first++) {
    const [, stem, start] = /^(\D*)([01])$/.exec(columns[first]) ?? [];
    if (start && columns.slice(first).every((name, step) => name === `${stem}${Number(start) + step}`))
      return { first, stem, isUsual: /^([VX]|_c|(item|product|col|column|field|var)[ _.]?)?$/i.test(stem) };
  }
  return undefined;
}

/** The names of columns that have no header. */
export const numbersUpTo = (width: number): string[] => Array.from({ length: width }, (_, column) => `${column + 1}`);

export const indexOfColumn = (columns: string[], name: string): number =>
  columns.includes(name) ? columns.indexOf(name) : columns.map(comparable).indexOf(comparable(name));

/** Names may be joined by commas, but a column whose own name has one comes first. */
export const namesIn = (columns: string[], names: string[]): string[] =>
  names.flatMap((name) => (indexOfColumn(columns, name) >= 0 ? [name] : name.split(',')));

export function listColumns(columns: string[]): string {
  const names = columns.filter(Boolean).map((name) => printable(name.slice(0, 60)));
  const more = names.splice(MOST_LISTED).length;
  return names.join(', ') + (more > 0 ? ` and ${more} more` : '');
}

export function findColumn(fileName: string, columns: string[], name: string): number {
  const index = name === '' ? -1 : indexOfColumn(columns, name);
  const code = indexOfColumn(columns, `${name}!`) >= 0 ? NO_COLUMN + name : undefined;
  if (index < 0)
    throw new UsageError(`${fileName} has no column "${name}". Its columns are: ${listColumns(columns)}.`, code);
  const alike = columns.filter((each) => (columns[index] === name ? each === name : indexOfColumn([each], name) === 0));
  if (alike.length > 1) throw new UsageError(`${fileName} has ${alike.length} columns named "${name}". Rename one.`);
  return index;
}

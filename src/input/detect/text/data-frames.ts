// What a data frame adds to its rows when it is saved: an index, and numbers for the columns that had no names.

import { isBooleanCell, MISSING_WORDS } from '../../cell-values.js';
import type { HeadRow } from './head.js';

/** Such as an id and a date. */
const MOST_LEADING_COLUMNS = 2;

/** The names that pandas, R and readr give a column that had none. */
export const isUnnamed = (name: string): boolean => /^(Unnamed: \d+|\.\.\.\d+|__index_level_\d+__)?$/.test(name);

export const isAbsent = (cell: string | undefined): boolean => !cell || MISSING_WORDS.includes(cell);

/** Whether the rows are all as wide, and some fill only their first cells. */
export const isPadded = (rows: string[][]): boolean =>
  rows.every(({ length }) => length === rows[0].length) && rows.some((cells) => isAbsent(cells.at(-1)));

/** Whether the first column numbers the rows, from 0 or from 1. */
export const countsRows = (rows: string[][]): boolean =>
  rows.length > 1 && /^[01]$/.test(rows[0][0]) && rows.every(([first], row) => first === `${row + Number(rows[0][0])}`);

/** Where the names start that are one word with 0, 1, 2 or 1, 2, 3 after it, as V1, V2 or item 1, item 2 are. */
export function firstNumbered(columns: string[]): number | undefined {
  for (let first = 0; first <= MOST_LEADING_COLUMNS && first < columns.length - 1; first++) {
    const [, stem, start] = /^(\D*)([01])$/.exec(columns[first]) ?? [];
    if (start && columns.slice(first).every((name, step) => name === `${stem}${Number(start) + step}`)) return first;
  }
  return undefined;
}

/** What programs and people put before the number of a column that holds an item. */
export const isColumnStem = (stem: string): boolean =>
  /^([VX]|_c|(item|product|col|column|field|var)[ _.]?)?$/i.test(stem);

/** Whether a first row is such a numbering, and not a basket such as 1, 2, 3 or I1, I2. */
export function isFrameHeader(columns: string[], body: HeadRow[], separator: string): boolean {
  const first = firstNumbered(columns);
  const rows = body.map(({ cells }) => cells);
  if (first === undefined || rows.some((cells) => cells.slice(columns.length).some(Boolean))) return false;
  const stem = columns[first].slice(0, -1);
  const cells = rows.flatMap((row) => row.slice(first)).filter((cell) => !isAbsent(cell));
  const isAlike = (cell: string): boolean => cell.startsWith(stem) && /^[\d.]+$/.test(cell.slice(stem.length));
  const areFull = rows.every(({ length }) => length === columns.length);
  const isWide = columns.length - first > 2;
  if (stem !== '')
    return !cells.some(isAlike) && (isColumnStem(stem) ? areFull || separator !== ' ' : areFull && isWide);
  const hasNamedIndex =
    first > 0 && areFull && separator !== ' ' && rows.every(([id]) => id !== columns[0]) && /^\D+$/.test(columns[0]);
  if (columns[0] === '' || hasNamedIndex || (isWide && (cells.every(isBooleanCell) || !cells.some(isAlike))))
    return true;
  // Among numbers, only the padding shows that a data frame wrote the file. Its columns are numbered from 0.
  return columns[0] === '0' && separator !== ' ' && (isWide || !cells.some(isAlike)) && isPadded([columns, ...rows]);
}

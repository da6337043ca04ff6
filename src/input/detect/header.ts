// Tells a header from a first basket, and finds columns by name.

import { timesOfEach } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { printable } from '../../model/text.js';
import { isBooleanCell } from '../cell-values.js';
import { cleanItem } from '../item-text.js';
import { isEven, shareItems } from './layout/shapes.js';
import { isFrameHeader } from './text/data-frames.js';
import { cellsOf, type HeadRow } from './text/head.js';

/** The code of an error, before a name that a column has only with an exclamation mark. */
export const NO_COLUMN = 'NO_COLUMN:';

/** How many rows of titles and notes may stand above a header. */
export const MOST_TITLE_ROWS = 10;

const LEAST_NUMBERED = 8;

const COLUMN_WORDS =
  /^(id|tid|no|nr|num|number|key|code|name|items?|products?|transactions?|baskets?|orders?|invoices?|customers?|users?|members?|date|time|timestamp|text|tweets?|tags?|skills?|description|quantity|qty|price|category|title|label|sku|col|column|v|\d+)$/;

/** Names that differ only in case or in their spaces are one. */
export const comparable = (name: string): string => cleanItem(name, true);
const filled = (cells: string[]): number => cells.filter(Boolean).length;
const isTruthWord = (cell: string): boolean => /^(true|false)$/i.test(cell);
/** Numbers, dates, times, addresses and codes such as tt0012345. */
export const isTyped = (cell: string): boolean =>
  /^[-+$\u20ac\xa3]?\d[\d\s.,:/TZ+-]*$|^https?:\/\/|^[a-z]{1,3}\d{4,}$/i.test(cell);

/** Ids of one pattern, such as #01 and #02. */
const areNumbered = (cells: string[]): boolean =>
  /\d/.test(cells[0]) && new Set(cells.map((cell) => cell.replace(/\d+/g, '0'))).size === 1;

export function isColumnWord(cell: string): boolean {
  const words = cell
    .replace(/([a-z])([A-Z\d])/g, '$1 $2')
    .toLowerCase()
    .split(/[\s_.-]+/);
  return /\D/.test(cell) && words.every((word) => COLUMN_WORDS.test(word));
}

/** A header's columns, without the empty cells that pad it. One above a column that `body` fills is no padding. */
export function columnsOf({ cells }: HeadRow, body: HeadRow[] = []): string[] {
  const isFilled = (column: number): boolean => body.filter((row) => row.cells[column]).length > 0.9 * body.length;
  return cells.slice(0, cells.findLastIndex((cell, column) => cell || isFilled(column)) + 1);
}

export function indexOfColumn(columns: string[], name: string): number {
  const exact = columns.indexOf(name);
  return exact >= 0 ? exact : columns.findIndex((column) => comparable(column) === comparable(name));
}

export function listColumns(columns: string[]): string {
  const shown = columns
    .filter(Boolean)
    .slice(0, 40)
    .map((column) => printable(column.slice(0, 60)));
  return shown.join(', ') + (filled(columns) > shown.length ? ` and ${filled(columns) - shown.length} more` : '');
}

export function findColumn(fileName: string, columns: string[], name: string): number {
  const index = name === '' ? -1 : indexOfColumn(columns, name);
  const mayEndInMark = indexOfColumn(columns, `${name}!`) >= 0;
  if (index < 0)
    throw new UsageError(
      `${fileName} has no column "${name}". Its columns are: ${listColumns(columns)}.`,
      mayEndInMark ? NO_COLUMN + name : undefined,
    );
  const alike = columns.filter((column) =>
    columns.includes(name) ? column === name : comparable(column) === comparable(name),
  );
  if (alike.length > 1) throw new UsageError(`${fileName} has ${alike.length} columns named "${name}". Rename one.`);
  return index;
}

/** Finds the columns in names that may be joined by commas. A column whose own name has a comma is found too. */
export function findColumns(fileName: string, columns: string[], names: string[]): number[] {
  return names
    .flatMap((name) => (indexOfColumn(columns, name) >= 0 ? [name] : name.split(',')))
    .map((name) => findColumn(fileName, columns, name));
}

/** The row that would be the header: the first, or the first after some that are much narrower than the table. */
export function skipTitles(rows: HeadRow[]): number {
  const widest = Math.max(...rows.slice(0, MOST_TITLE_ROWS + 1).map(({ cells }) => filled(cells)));
  const index = rows.findIndex(({ cells }) => filled(cells) > 1 && filled(cells) >= widest / 2);
  return index > 0 && index <= MOST_TITLE_ROWS ? index : 0;
}

/** The columns below a header whose cells are not all true, false, 0 or 1. */
export function nonBooleanColumns(columns: string[], body: HeadRow[]): number[] {
  return [...columns.keys()].filter((column) => !body.every(({ cells }) => isBooleanCell(cells[column] ?? '')));
}

/** Whether `first` names the columns of `body`. It takes evidence: a ragged file of baskets never has any. */
export function looksLikeHeader(first: HeadRow, body: HeadRow[], separator: string, comesAgain: boolean): boolean {
  const columns = columnsOf(first, body);
  const names = columns.filter(Boolean);
  if (body.length === 0 || new Set(names).size < names.length) return false;
  if (!names.some(isTruthWord) && body.every(({ cells }) => cells.filter(isTruthWord).length > 1)) return true;
  const others = nonBooleanColumns(columns, body);
  // A basket has no item twice, as a row of flags has its 0 or its 1.
  const flagsIn = ({ cells }: HeadRow): string[] =>
    cells.filter((cell, column) => cell && column < columns.length && !others.includes(column));
  const areFlags = body.filter((row) => new Set(flagsIn(row)).size < flagsIn(row).length).length > body.length / 4;
  if (areFlags && !columns.some((name, column) => !others.includes(column) && isBooleanCell(name))) return true;
  const cells = body.flatMap((row) => row.cells);
  if (isFrameHeader(columns, body, separator)) return true;
  // A line that comes again above uneven ones is a basket, unless ids stand below it.
  if (comesAgain && !isEven(cellsOf([first, ...body])) && !body.some(({ cells }) => /\d/.test(cells[0]))) return false;
  if (separator !== ' ' && body.length > 1 && names.every(isColumnWord) && !cells.some(isColumnWord)) return true;
  const fitting = body.filter((row) => columnsOf(row).length <= columns.length);
  if (fitting.length < 0.9 * body.length) return false;
  const values = columns.map((_, column) => body.map(({ cells }) => cells[column] ?? '').filter(Boolean));
  const everyValue = new Set(values.flat());
  // An index column may reach a number that also names a column.
  if (names.some((name) => everyValue.has(name) && (!columns.includes('') || !isTyped(name)))) return false;

  const isRectangular = body.filter(({ cells }) => cells.length >= columns.length).length >= 0.9 * body.length;
  const booleans = columns.length - others.length;
  if (booleans >= 2 && !names.every(isBooleanCell) && values.filter((cells) => cells.length > 0).length >= 2) {
    if (booleans >= columns.length - 1 && isRectangular) return true;
  }
  if (names.filter(isColumnWord).length > names.length / 2 && (body.length > 1 || names.length > 1)) {
    if (!body.some(({ cells }) => cells.some(isColumnWord))) return true;
  }
  if (!isRectangular) return false;
  const turnsTyped = (cells: string[], column: number): boolean =>
    cells.length > 1 && !isTyped(columns[column]) && cells.filter(isTyped).length >= 0.9 * cells.length;
  const turnsNumbered = (cells: string[], column: number): boolean =>
    cells.length >= LEAST_NUMBERED && !/\d/.test(columns[column]) && areNumbered(cells);
  if (columns.length < 2 || values.some(turnsTyped)) return columns.length > 1;
  if (comesAgain || separator === ' ') return false;
  if (values.some(turnsNumbered) && !shareItems(body.map((row) => row.cells))) return true;
  // The chance that a basket would have only items that no other row has, judged by how many items occur once.
  const chance = values.reduce((product, cells) => product * shareOfSingles(cells), 1);
  return body.length >= 20 && !names.some(isTyped) && chance < 0.002;
}

function shareOfSingles(cells: string[]): number {
  return ([...timesOfEach(cells).values()].filter((count) => count === 1).length + 1) / (cells.length + 1);
}

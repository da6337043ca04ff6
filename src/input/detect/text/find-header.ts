// Finds the row that names the columns of delimited text.

import { isBooleanCell, isPlainNumber } from '../../cell-values.js';
import type { ReadingOptions } from '../../options.js';
import { type Dialect, NO_SEPARATOR } from '../../table.js';
import {
  columnsOf,
  indexOfColumn,
  isColumnWord,
  isTyped,
  looksLikeHeader,
  MOST_TITLE_ROWS,
  skipTitles,
} from '../header.js';
import { namedColumns } from '../layout/layout.js';
import { distinctIn } from '../layout/shapes.js';
import { countsRows, firstNumbered } from './data-frames.js';
import { cellsOf, type HeadRow, splitHead } from './head.js';
import { mayBeNote, mayBeTotals, repeatsHeader, unitRows } from './other-rows.js';
import { dialectWith } from './quoting.js';
import { RARE_SEPARATORS, SEPARATORS } from './separator.js';

export const hasColumns = (options: ReadingOptions): boolean =>
  Boolean(options.asRecords || options.oneHot || options.categorical) ||
  options.items !== undefined ||
  namedColumns(options).length > 0;

/** Spaces separate a table only if there is one between any two cells, and none inside them. */
const isSpacedTable = (rows: HeadRow[]): boolean =>
  rows.every(
    ({ cells }) => !cells.slice(0, -1).includes('') && Math.abs(cells.length - rows[0].cells.length - 0.5) < 1,
  );

/** Finds the separator and the row under which the columns that the user named exist. */
export function findNamedHeader(
  text: string,
  named: string | undefined,
  comments: Dialect['comments'],
  options: ReadingOptions,
): [Dialect, number] | undefined {
  const names = namedColumns(options);
  const has = (cells: string[], name: string): boolean =>
    indexOfColumn(cells, name) >= 0 || name.split(',').every((part) => indexOfColumn(cells, part) >= 0);
  const match = (separator: string): { dialect: Dialect; index: number; width: number }[] => {
    const dialect = { ...dialectWith(separator, text, options), comments };
    const rows = splitHead(text, dialect, MOST_TITLE_ROWS + 1);
    const matching = rows.filter(({ cells }) => names.every((name) => has(cells, name)));
    // A title may be the same word as a column, so a wider match wins.
    const row =
      matching.find((each) => columnsOf(each).length > 1 && rows.indexOf(each) <= skipTitles(rows)) ?? matching[0];
    const index = rows.indexOf(row);
    const isSound = row && (named || separator !== ' ' || (index === 0 && isSpacedTable(rows)));
    return isSound ? [{ dialect, index, width: columnsOf(row).length }] : [];
  };
  const found = (named ? [named] : SEPARATORS).flatMap(match);
  const [best] = (found.length > 0 || named ? found : [...RARE_SEPARATORS, ' '].flatMap(match)).sort(
    (a, b) => b.width - a.width,
  );
  if (best?.width !== 1 || named) return best && [best.dialect, best.index];
  // With one column there is nothing to separate, and an unquoted list in it must stay whole.
  return [{ separator: NO_SEPARATOR, quotes: options.quotes ?? true, comments }, best.index];
}

/** R writes no name above the names of the rows, so its header is a cell short. */
export function lacksIndexName([first, ...body]: HeadRow[], isQuoted: boolean): boolean {
  const rows = cellsOf(body);
  if (rows.length < 2 || rows.some(({ length }) => length !== first.cells.length + 1)) return false;
  const areNames = distinctIn(rows.map(([name]) => name)) === rows.length && rows.some((cells) => cells.at(-1));
  return areNames && !first.cells.some(isPlainNumber) && (isQuoted || (rows.length >= 10 && countsRows(rows)));
}

/** The rows below a header that show what the table is like. */
export function rowsBelow(rows: HeadRow[], header: number): HeadRow[] {
  const below = rows
    .slice(header + 1)
    .filter(({ cells }) => !mayBeTotals(cells) && !repeatsHeader(cells, rows[header].cells));
  const end = below.findLastIndex(({ cells }) => !mayBeNote(cells)) + 1;
  return end > below.length / 2 && rows[header].cells.length > 1 ? below.slice(0, end) : below;
}

export function isEvidentHeader(rows: HeadRow[], index: number, separator: string): boolean {
  const [first, below] = [rows[index], rowsBelow(rows, index)];
  const comesAgain = rows.slice(index + 1).some(({ cells }) => repeatsHeader(cells, first.cells));
  const isEven = below.every(({ cells }) => cells.length === first.cells.length);
  const units = isEven ? unitRows(cellsOf(below)).count : 0;
  return [...new Set([0, units])].some((count) => looksLikeHeader(first, below.slice(count), separator, comesAgain));
}

/** A first basket whose items are rare in the first rows looks like a header, until they come again further on. */
function areItems(names: string[], rows: HeadRow[]): boolean {
  const isHeader = (cells: string[]): boolean => repeatsHeader(cells.filter(Boolean), names.filter(Boolean));
  const items = new Set(rows.flatMap(({ cells }) => (isHeader(cells) ? [] : cells)));
  return (
    firstNumbered(names) === undefined && names.filter((name) => name && items.has(name)).length > names.length / 2
  );
}

/** For a file that is known to be a table: whether its first row is plainly one like the others. */
function isData([first, ...body]: HeadRow[], options: ReadingOptions): boolean {
  const names = first.cells.filter(Boolean);
  if (body.length === 0 || firstNumbered(first.cells) !== undefined) return false;
  if (options.oneHot)
    return names.every((name) => isPlainNumber(name) || isBooleanCell(name)) && distinctIn(names) < names.length;
  const others = body.filter(({ cells }) => !repeatsHeader(cells, first.cells));
  const isValue = (name: string, column: number): boolean =>
    /^-?\d*\.\d+$/.test(name) || others.some(({ cells }) => name !== '' && cells[column] === name);
  return first.cells.filter(isValue).length >= names.length / 2;
}

export function findHeader(
  rows: HeadRow[],
  separator: string,
  options: ReadingOptions,
  widerRows: () => HeadRow[],
): [index: number | undefined, reason: string] {
  const { header, lookupColumns, asRecords, oneHot, categorical } = options;
  const verdict = (index: number | undefined): [number | undefined, string] => [
    index,
    index === undefined ? 'the first row is like the others' : 'it is unlike the rows below',
  ];
  if (header === false || rows.length === 0)
    return [undefined, rows.length > 0 ? 'that was asked for' : 'there is no row'];
  // A row that starts with an empty cell is no title, but a header over pandas' index.
  if (asRecords && (header || (rows[0].cells[0] === '' && !lookupColumns))) return [0, 'a table starts with one'];
  const index = skipTitles(rows);
  const { cells } = rows[index];
  if (lookupColumns) {
    const isNamed =
      (cells[0] === '' && cells.length > 1) || lookupColumns.some((name) => indexOfColumn(cells, name) >= 0);
    const isEvident = !isTyped(cells[0]) && (cells.some(isColumnWord) || isEvidentHeader(rows, index, separator));
    return verdict(isNamed || isEvident ? index : undefined);
  }
  const mayLackOne = (oneHot || categorical) && header === undefined && namedColumns(options).length === 0;
  if (hasColumns(options))
    return mayLackOne && isData(rows.slice(index), options) ? verdict(undefined) : [index, 'a table starts with one'];
  const found = [...new Set([index, 0])].find(
    (row) => isEvidentHeader(rows, row, separator) && !areItems(rows[row].cells, widerRows()),
  );
  return found === undefined && header ? [0, 'that was asked for'] : verdict(found);
}

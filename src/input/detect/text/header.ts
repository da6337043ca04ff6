// Finds the row that names the columns of delimited text. It takes evidence, which a file of baskets does not give.

import { timesOfEach } from '../../../model/arrays.js';
import { isBooleanCell, isPlainNumber } from '../../cell-values.js';
import type { ReadingOptions } from '../../options.js';
import { type Dialect, NO_SEPARATOR } from '../../table.js';
import { indexOfColumn, isColumnWord, namesIn, numbering } from '../columns.js';
import { hasColumns, namedColumns } from '../layout/layout.js';
import { areUnique, cellsIn, isAbsent, isTyped, type Rows, shareOf } from '../sample.js';
import { countsRows, isEven, isPadded, shareItems } from '../shapes.js';
import { splitHead } from './head.js';
import { repeatsHeader, rowsBelow, unitRows } from './other-rows.js';
import { dialectWith } from './quoting.js';
import { RARE_SEPARATORS, SEPARATORS } from './separator.js';

/** The index is -1 for none. */
type Verdict = [index: number, reason: string];

/** How many rows of titles and notes may stand above a header. */
export const MOST_TITLE_ROWS = 10;

/** A header's columns, without the empty cells that pad it. One above a column that `body` fills is no padding. */
export const columnsOf = (cells: string[], body: Rows = []): string[] =>
  cells.slice(0, cells.findLastIndex((cell, column) => cell || shareOf(body, (row) => row[column]) > 0.9) + 1);

/** The row that would be the header: the first, or the first after some that are much narrower than the table. */
export function skipTitles(rows: Rows): number {
  const widths = rows.slice(0, MOST_TITLE_ROWS + 1).map((cells) => cells.filter(Boolean).length);
  const index = widths.findIndex((width) => width > 1 && width >= Math.max(...widths) / 2);
  return Math.max(0, index);
}

/** Finds the separator and the row under which the columns that the user named exist. */
export function findNamedHeader(
  text: string,
  named: string | undefined,
  comments: Dialect['comments'],
  options: ReadingOptions,
): { dialect: Dialect; index: number } | undefined {
  const names = namedColumns(options);
  const match = (separator: string): { dialect: Dialect; index: number; width: number }[] => {
    const dialect = { ...dialectWith(separator, text, options), comments };
    const rows = splitHead(text, dialect, MOST_TITLE_ROWS + 1);
    const matching = rows.filter((cells) => namesIn(cells, names).every((name) => indexOfColumn(cells, name) >= 0));
    // A title may be the same word as a column, so a wider match wins.
    const row =
      matching.find((each) => columnsOf(each).length > 1 && rows.indexOf(each) <= skipTitles(rows)) ?? matching[0];
    // Spaces separate a table only if there is one between any two cells, and none inside them.
    const isSpaced = (cells: string[]): boolean =>
      !cells.slice(0, -1).includes('') && [0, 1].includes(cells.length - row.length);
    const isSound = row && (named || separator !== ' ' || (row === rows[0] && rows.every(isSpaced)));
    return isSound ? [{ dialect, index: rows.indexOf(row), width: columnsOf(row).length }] : [];
  };
  const usual = (named ? [named] : SEPARATORS).flatMap(match);
  const found = usual.length > 0 || named ? usual : [...RARE_SEPARATORS, ' '].flatMap(match);
  const [best] = found.sort((a, b) => b.width - a.width);
  // With one column there is nothing to separate, and an unquoted list in it must stay whole.
  if (best?.width === 1 && !named) best.dialect = { separator: NO_SEPARATOR, quotes: options.quotes ?? true, comments };
  return best;
}

/** R writes no name above the names of the rows, so its header is a cell short. */
export function lacksIndexName([first, ...rows]: Rows, isQuoted: boolean): boolean {
  if (rows.length < 2 || rows.some(({ length }) => length !== first.length + 1)) return false;
  const areNames = areUnique(cellsIn(rows, 0)) && rows.some((cells) => cells.at(-1));
  return areNames && !first.some(isPlainNumber) && (isQuoted || (rows.length >= 10 && countsRows(rows)));
}

/** Whether a first row numbers the columns, and is not a basket such as 1, 2, 3 or I1, I2. */
function isFrameHeader(columns: string[], rows: Rows, isSpaced: boolean): boolean {
  const { first = 0, stem, isUsual } = numbering(columns) ?? {};
  if (stem === undefined || rows.some((cells) => cells.slice(columns.length).some(Boolean))) return false;
  const cells = rows.flatMap((row) => row.slice(first)).filter((cell) => !isAbsent(cell));
  const areUnlike = !cells.some((cell) => cell.startsWith(stem) && /^[\d.]+$/.test(cell.slice(stem.length)));
  const [areFull, isWide] = [isEven([columns, ...rows]), columns.length - first > 2];
  if (stem !== '') return areUnlike && (isUsual ? areFull || !isSpaced : areFull && isWide);
  const hasNamedIndex = areFull && !isSpaced && /^\D+$/.test(columns[0]) && !cellsIn(rows, 0).includes(columns[0]);
  if (columns[0] === '' || hasNamedIndex || (isWide && (areUnlike || cells.every(isBooleanCell)))) return true;
  // Among numbers, only the padding shows that a data frame wrote the file. Its columns are numbered from 0.
  return columns[0] === '0' && !isSpaced && (isWide || areUnlike) && isPadded([columns, ...rows]);
}

/** The chance that a column's next cell is new, judged by how many of its cells occur once. */
const chanceOfNew = (cells: string[]): number =>
  ([...timesOfEach(cells).values()].filter((count) => count === 1).length + 1) / (cells.length + 1);

/** Why `first` names the columns of `body`, or nothing. */
function evidenceFor(first: string[], body: Rows, isSpaced: boolean, comesAgain: boolean): string | undefined {
  const columns = columnsOf(first, body);
  const names = columns.filter(Boolean);
  if (body.length === 0 || !areUnique(names)) return undefined;
  const fits = shareOf(body, (cells) => columnsOf(cells).length <= columns.length) >= 0.9;
  const values = columns.map((_, column) => cellsIn(body, column).filter(Boolean));
  // An index column may reach a number that also names a column.
  const hasIndex = columns.includes('');
  const seen = new Set(values.flat().filter((cell) => !hasIndex || !isTyped(cell)));
  const isApart = fits && !names.some((name) => seen.has(name));
  const isTable = isApart && columns.length > 1 && shareOf(body, ({ length }) => length >= columns.length) >= 0.9;

  // A basket has no item twice, as a row of flags has its 0 or its 1.
  const flags = [...columns.keys()].filter((column) => values[column].every(isBooleanCell));
  const repeatsFlag = (cells: string[]): boolean => !areUnique(flags.map((column) => cells[column]).filter(Boolean));
  const hasFlags = shareOf(body, repeatsFlag) > 0.25 && !flags.some((column) => isBooleanCell(columns[column]));
  const areAllFlags = flags.length >= Math.max(2, columns.length - 1) && values.filter(([cell]) => cell).length > 1;
  if (hasFlags || (isTable && areAllFlags && !names.every(isBooleanCell))) return 'its names stand above flags';
  if (isFrameHeader(columns, body, isSpaced)) return 'it numbers the columns';
  // A line that comes again above uneven ones is a basket, unless ids stand below it.
  if (comesAgain && !isEven([first, ...body]) && !/\d/.test(cellsIn(body, 0).join())) return undefined;
  const words = shareOf(names, isColumnWord);
  const areWords = isApart
    ? words > 0.5 && body.length + names.length > 2
    : words === 1 && !isSpaced && body.length > 1;
  if (areWords && !body.flat().some(isColumnWord)) return 'it has the words that name columns, and no other row does';
  if (!isTable) return undefined;
  if (values.some((cells, column) => cells.length > 1 && !isTyped(columns[column]) && shareOf(cells, isTyped) >= 0.9))
    return 'it has a word above numbers or dates';
  if (comesAgain || isSpaced) return undefined;
  const areIds = (cells: string[]): boolean =>
    cells.length >= 8 && /\d/.test(cells[0]) && new Set(cells.map((id) => id.replace(/\d+/g, '0'))).size === 1;
  if (values.some((cells, column) => !/\d/.test(columns[column]) && areIds(cells)) && !shareItems(body))
    return 'it has a word above ids';
  const chance = values.reduce((product, cells) => product * chanceOfNew(cells), 1);
  return body.length >= 20 && !names.some(isTyped) && chance < 0.002 ? 'none of its cells comes again' : undefined;
}

export function whyHeader(rows: Rows, index: number, { separator }: Dialect): string | undefined {
  const [first, below] = [rows[index], rowsBelow(rows, index)];
  const comesAgain = rows.slice(index + 1).some((cells) => repeatsHeader(cells, first));
  const why = (body: Rows): string | undefined => evidenceFor(first, body, separator === ' ', comesAgain);
  const units = isEven([first, ...below]) ? unitRows(below).count : 0;
  return why(below) ?? (units > 0 ? why(below.slice(units)) : undefined);
}

/** For a file that is known to be a table: whether its first row is plainly one like the others. */
function isData([first, ...body]: Rows, { oneHot }: ReadingOptions): boolean {
  const names = first.filter(Boolean);
  if (body.length === 0 || numbering(first)) return false;
  if (oneHot) return names.every((name) => isPlainNumber(name) || isBooleanCell(name)) && !areUnique(names);
  const others = body.filter((cells) => !repeatsHeader(cells, first));
  const isValue = (name: string, column: number): boolean =>
    /^-?\d*\.\d+$/.test(name) || (name !== '' && cellsIn(others, column).includes(name));
  return first.filter(isValue).length >= names.length / 2;
}

/** A first basket whose items are rare in the first rows looks like a header, until they come again further on. */
function areItems(names: string[], rows: Rows): boolean {
  const items = new Set(rows.filter((cells) => !repeatsHeader(cells.filter(Boolean), names.filter(Boolean))).flat());
  return !numbering(names) && shareOf(names, (name) => name && items.has(name)) > 0.5;
}

/** `text` has the `rows` and more. */
export function findHeader(rows: Rows, dialect: Dialect, options: ReadingOptions, text: string): Verdict {
  const { header, lookupColumns, asRecords, oneHot, categorical } = options;
  const none: Verdict = [-1, header === false ? 'that was asked for' : 'the first row is like the others'];
  if (header === false || rows.length === 0) return none;
  // A row that starts with an empty cell is no title, but a header over pandas' index.
  const index = asRecords && (header || (rows[0][0] === '' && !lookupColumns)) ? 0 : skipTitles(rows);
  const cells = rows[index];
  if (lookupColumns && !header) {
    const isNamed =
      (cells[0] === '' && cells.length > 1) || lookupColumns.some((name) => indexOfColumn(cells, name) >= 0);
    if (!isNamed && (isTyped(cells[0]) || !(cells.some(isColumnWord) || whyHeader(rows, index, dialect)))) return none;
  }
  const mayLackOne = (oneHot || categorical) && header === undefined && namedColumns(options).length === 0;
  if (hasColumns(options))
    return mayLackOne && isData(rows.slice(index), options) ? none : [index, 'a table starts with one'];
  for (const row of new Set([index, 0])) {
    const reason = whyHeader(rows, row, dialect);
    if (reason && !areItems(rows[row], splitHead(text, dialect, Infinity))) return [row, reason];
  }
  return header ? [0, 'that was asked for'] : none;
}

// The first cells of headerless lines that are no items: a row's number, or the number of its items.

import { indexes } from '../../../model/arrays.js';
import { cellsIn, distinctIn } from '../layout/shapes.js';
import { countsRows, isPadded } from './data-frames.js';
import { isTotalLabel } from './other-rows.js';

const LEAST_COUNTED_ROWS = 5;
const LEAST_SIZED_ROWS = 12;
/** IBM's generator writes a customer, a transaction and then the size. */
const MOST_LEADING_COLUMNS = 3;

/** Without a header it takes more than counting the rows: numbers are items as often as not. */
const hasBareIndex = (rows: string[][]): boolean =>
  rows.length >= LEAST_COUNTED_ROWS &&
  countsRows(rows) &&
  rows.some(([, second]) => second) &&
  (isPadded(rows) || rows.every((cells) => cells.slice(1).every((cell) => !/^[-\d.]+$/.test(cell))));

const countsCells = (cells: string[], column: number): boolean =>
  cells[column] === `${cells.slice(column + 1).filter(Boolean).length}`;

/** The column that says in every line how many cells follow. */
function sizeColumn(rows: string[][]): number | undefined {
  if (rows.length < LEAST_SIZED_ROWS) return undefined;
  return indexes(MOST_LEADING_COLUMNS).find(
    (column) => rows.every((cells) => countsCells(cells, column)) && distinctIn(cellsIn(rows, column)) > 2,
  );
}

/** The later rows must agree. What is assumed is added to the list. */
export function leadingColumns(rows: string[][], later: () => string[][], assumed: string[]): number[] {
  const size = sizeColumn(rows);
  if (size !== undefined && later().every((cells) => countsCells(cells, size))) {
    assumed.push(`Cell ${size + 1} of a line is the number of its items, which start after it.`);
    return indexes(size + 1);
  }
  if (!hasBareIndex(rows) || !later().every(([first]) => /^\d+$/.test(first) || isTotalLabel(first))) return [];
  assumed.push('The first column numbers the rows, and gives no items.');
  return [0];
}

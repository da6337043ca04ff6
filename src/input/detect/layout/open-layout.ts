// The layout of a table whose flags name no column of items: one-hot, or an item in each cell.

import { sumOf } from '../../../model/arrays.js';
import type { ReadingOptions } from '../../options.js';
import type { Layout } from '../../table.js';
import { nonBooleanColumns } from '../header.js';
import { countsRows, firstNumbered, isAbsent, isColumnStem, isPadded, isUnnamed } from '../text/data-frames.js';
import type { HeadRow } from '../text/head.js';
import { isTotalLabel } from '../text/other-rows.js';
import { needsColumns } from './layout-hints.js';
import { cellsIn, distinctIn, isCategorical, isMatrix, shareItems, shareOfRepeats } from './shapes.js';

export const UNNAMED_COLUMNS = 'A column without a name is an index, and gives no items.';

interface OpenTable {
  fileName: string;
  columns: string[];
  body: HeadRow[];
  options: ReadingOptions;
  /** The columns that the flags keep from giving items, and those that --where names. */
  ignored: number[];
  filtered: number[];
  /** What is taken for granted is added to this. */
  assumed: string[];
}

/** The last column, if it adds up the others, as the margin of a cross table does. */
function totalsColumn({ columns, body, options }: OpenTable, leading: number[]): number[] {
  const last = columns.length - 1;
  const addsUp = ({ cells }: HeadRow): boolean =>
    Number(cells[last]) ===
    sumOf(cells.slice(0, last).map((cell, column) => (leading.includes(column) ? 0 : Number(cell))));
  return !options.verbatim && body.length > 1 && isTotalLabel(columns[last] ?? '') && body.every(addsUp) ? [last] : [];
}

function oneHot(table: OpenTable, unnamed: number[]): Layout | undefined {
  const { columns, body, options, ignored, filtered, assumed } = table;
  const left = [...ignored, ...unnamed];
  const totals = [totalsColumn(table, left), totalsColumn(table, [...left, 0])].find(({ length }) => length > 0) ?? [];
  const others = nonBooleanColumns(columns, body).filter((column) => ![...left, ...totals].includes(column));
  const unexplained = options.oneHot ? [] : others.filter((column) => !filtered.includes(column));
  const isId = unexplained.join() === '0' && distinctIn(body.map(({ cells }) => cells[0])) === body.length;
  const booleans = columns.length - others.length - ignored.length - totals.length;
  if (!options.oneHot && !(body.length > 0 && booleans >= 2 && (unexplained.length === 0 || isId))) return undefined;
  if (isId) assumed.push(`The column ${columns[0]} is an id, and gives no items.`);
  if (totals.length > 0) assumed.push(`The column ${columns.at(-1)} adds up the others, and gives no items.`);
  if (unnamed.length > 0) assumed.push(UNNAMED_COLUMNS);
  const dropped = [...left, ...totals, ...unexplained, ...others.filter((column) => filtered.includes(column))];
  return { kind: 'one-hot', items: columns.map((name, column) => (dropped.includes(column) ? null : name)) };
}

/** The columns before those named V1, V2 and so on, if the cells below those are baskets. */
function beforeNumbered({ columns, body }: OpenTable): number[] | undefined {
  const first = firstNumbered(columns);
  if (first === undefined || body.length === 0) return undefined;
  const rows = body.map(({ cells }) => columns.slice(first).map((_, step) => cells[first + step] ?? ''));
  const leading = [...columns.keys()].slice(0, first);
  // With an id that comes again, a row is not all of its basket.
  const areWhole =
    first === 0 ||
    leading.some(
      (column) => isUnnamed(columns[column]) || distinctIn(body.map(({ cells }) => cells[column])) === body.length,
    );
  const countsItems = body.every(
    ({ cells }, row) => cells[0] === `${rows[row].filter((cell) => !isAbsent(cell)).length}`,
  );
  const areBaskets =
    isColumnStem(columns[first].slice(0, -1)) &&
    (isPadded(rows) || ((shareItems(rows) || columns[first] === '0') && shareOfRepeats(rows) < 0.1)) &&
    !isCategorical(rows) &&
    !(rows.length > 2 && isMatrix(rows));
  return areBaskets && (areWhole || countsItems) ? leading : undefined;
}

export function openLayout(table: OpenTable): Layout {
  const { fileName, columns, body, options, ignored, assumed } = table;
  const unnamed = [...columns.keys()].filter((column) => isUnnamed(columns[column]));
  const layout = oneHot(table, unnamed);
  if (layout) return layout;
  const rows = body.map(({ cells }) => cells);
  const isSaid = options.header || options.ignore !== undefined;
  const leading = isSaid || options.verbatim ? undefined : beforeNumbered(table);
  if (options.tokenize || !(isSaid || leading)) throw needsColumns(fileName, columns, rows, ignored);

  const firstCells = cellsIn(rows, 0);
  const isIndex =
    unnamed[0] === 0
      ? distinctIn(firstCells) === rows.length || firstCells.every((cell) => /^\d+$/.test(cell))
      : countsRows(rows) && /^(X|index|_c0)$/.test(columns[0]);
  const silent = (leading ?? (isIndex && !options.verbatim ? [0] : [])).filter((column) => !ignored.includes(column));
  if (leading) assumed.push('The first row numbers the columns, and each cell below is an item.');
  for (const column of silent)
    assumed.push(unnamed.includes(column) ? UNNAMED_COLUMNS : `The column ${columns[column]} gives no items.`);
  return { kind: 'cells', ignored: [...ignored, ...silent] };
}

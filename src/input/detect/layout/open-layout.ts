// The layout of a table whose flags name no column of items: one-hot, or an item in each cell.

import { indexes, sumOf } from '../../../model/arrays.js';
import { isBooleanCell } from '../../cell-values.js';
import type { Layout } from '../../table.js';
import { leftOutWarning } from '../../tallies.js';
import { isUnnamed, numbering } from '../columns.js';
import { areUnique, cellsIn, distinctIn, isAbsent, type Rows, type Sample } from '../sample.js';
import { countsRows, isCategorical, isMatrix, isPadded, shareItems, shareOfRepeats } from '../shapes.js';
import { isTotalLabel } from '../text/other-rows.js';
import { needsColumns } from './hints.js';

export const UNNAMED_COLUMNS = 'A column without a name is an index, and gives no items.';

/** An item in each cell of headerless lines, but for a row's number or that of its items. `later` rows must agree. */
export function cellsOfLines({ rows, options, assumed }: Sample, later: () => Rows): Layout {
  const after = (count: number, why?: string): Layout => {
    if (why) assumed.push(why);
    return { kind: 'cells', ignored: indexes(count), isGuessed: count > 0 };
  };
  if (options.header !== undefined || options.verbatim) return after(0);
  // IBM's generator writes a customer, a transaction and then the size.
  for (const column of rows.length < 12 ? [] : [0, 1, 2]) {
    const isSize = (cells: string[]): boolean => cells[column] === `${cells.slice(column + 1).filter(Boolean).length}`;
    if (rows.every(isSize) && distinctIn(cellsIn(rows, column)) > 2 && later().every(isSize))
      return after(column + 1, `Cell ${column + 1} of a line is the number of its items, which start after it.`);
  }
  if (rows.length < 5 || !countsRows(rows) || !rows.some(([, second]) => second)) return after(0);
  // It takes more than counting the rows: numbers are items as often as not.
  const isFrame = isPadded(rows) || !rows.some((cells) => cells.slice(1).some((cell) => /^[-\d.]+$/.test(cell)));
  const isIndex = isFrame && later().every(([first]) => /^\d+$/.test(first) || isTotalLabel(first));
  return isIndex ? after(1, 'The first column numbers the rows, and gives no items.') : after(0);
}

function oneHot(sample: Sample, ignored: number[], filtered: number[]): Layout | undefined {
  const { columns, rows, options, assumed } = sample;
  const unnamed = [...columns.keys()].filter((column) => isUnnamed(columns[column]));
  const [left, last] = [[...ignored, ...unnamed], columns.length - 1];
  // The margin of a cross table adds up the other columns, of which the first may be an id.
  const sumBeside = (cells: string[], skipped: number[]): number =>
    sumOf(cells.slice(0, last).map((cell, column) => (skipped.includes(column) ? 0 : Number(cell))));
  const addsUp = (skipped: number[]): boolean => rows.every((cells) => +cells[last] === sumBeside(cells, skipped));
  const mayBeMargin = !options.verbatim && rows.length > 1 && isTotalLabel(columns[last] ?? '');
  const totals = mayBeMargin && (addsUp(left) || addsUp([...left, 0])) ? [last] : [];
  const open = [...columns.keys()].filter((column) => !left.includes(column) && !totals.includes(column));
  const others = open.filter((column) => !cellsIn(rows, column).every(isBooleanCell));
  const unexplained = options.oneHot ? [] : others.filter((column) => !filtered.includes(column));
  const isId = unexplained.join() === '0' && areUnique(cellsIn(rows, 0));
  const flags = columns.length - others.length - ignored.length - totals.length;
  if (!options.oneHot && !(rows.length > 0 && flags >= 2 && (unexplained.length === 0 || isId))) return undefined;
  if (isId) assumed.push(`The column ${columns[0]} is an id, and gives no items.`);
  if (totals.length > 0) sample.doubts.push(leftOutWarning('margin', 1, columns[last]));
  if (unnamed.length > 0) assumed.push(UNNAMED_COLUMNS);
  const dropped = [...left, ...totals, ...others.filter((column) => !options.oneHot || filtered.includes(column))];
  return { kind: 'one-hot', items: columns.map((name, column) => (dropped.includes(column) ? null : name)) };
}

/** The columns before those named V1, V2 and so on, if the cells below those are baskets. */
function beforeNumbered({ columns, rows }: Sample): number[] | undefined {
  const { first = 0, isUsual } = numbering(columns) ?? {};
  if (!isUsual || rows.length === 0) return undefined;
  const own = rows.map((cells) => columns.slice(first).map((_, step) => cells[first + step] ?? ''));
  // With an id that comes again, a row is not all of its basket.
  const areWhole =
    first === 0 || indexes(first).some((column) => isUnnamed(columns[column]) || areUnique(cellsIn(rows, column)));
  const countsItems = rows.every(([size], row) => size === `${own[row].filter((cell) => !isAbsent(cell)).length}`);
  const areBaskets = isPadded(own) || ((shareItems(own) || columns[first] === '0') && shareOfRepeats(own) < 0.1);
  const isTable = isCategorical(own) || (own.length > 2 && isMatrix(own));
  return areBaskets && !isTable && (areWhole || countsItems) ? indexes(first) : undefined;
}

/** The flags keep the `ignored` columns from giving items, and --where names the `filtered` ones. */
export function openLayout(sample: Sample, ignored: number[], filtered: number[]): Layout {
  const { columns, rows, options, assumed } = sample;
  const layout = oneHot(sample, ignored, filtered);
  if (layout) return layout;
  const isSaid = options.header || options.ignore !== undefined;
  const leading = isSaid || options.verbatim ? undefined : beforeNumbered(sample);
  if (options.tokenize || !(isSaid || leading)) throw needsColumns(sample, ignored);

  const firstCells = cellsIn(rows, 0);
  const isIndex = isUnnamed(columns[0])
    ? areUnique(firstCells) || firstCells.every((cell) => /^\d+$/.test(cell))
    : countsRows(rows) && /^(X|index|_c0)$/.test(columns[0]);
  const silent = (leading ?? (isIndex && !options.verbatim ? [0] : [])).filter((column) => !ignored.includes(column));
  const names = silent.map((column) => columns[column]);
  if (leading) assumed.push('The first row numbers the columns, and each cell below is an item.');
  for (const name of names) assumed.push(isUnnamed(name) ? UNNAMED_COLUMNS : `The column ${name} gives no items.`);
  return { kind: 'cells', ignored: [...ignored, ...silent] };
}

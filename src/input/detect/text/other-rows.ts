// The rows of a table that are no data: its header again, units below the header, totals, and notes at the end.

import { indexes } from '../../../model/arrays.js';
import { isBooleanCell, parseNumber } from '../../cell-values.js';
import type { Layout } from '../../table.js';
import type { LeftOut } from '../../tallies.js';
import { cellsIn, isTyped, type Rows } from '../sample.js';

const TOTAL = /^(grand |sub-? ?)?totals?\b|\btotal$/i;
/** Only at the end of a table, since any of them may be a category. */
const SUMMARY =
  /^(all|sum|average|mean|summe|gesamt(summe|ergebnis)?|somme|total[ei]s?|totaal|\u5408\u8a08|\u5408\u8ba1|\u603b\u8ba1|\u0438\u0442\u043e\u0433\u043e):?$/i;
/** What a database's shell draws below a header. */
const RULER = /^[-=+:]{2,}$/;
const MOST_UNIT_ROWS = 3;

export const isTotalLabel = (cell: string): boolean => TOTAL.test(cell) || SUMMARY.test(cell);
const isBlank = (cell: string): boolean => /^[-\u2013]*$/.test(cell);
/** It may have a currency or a unit, as in $12.50 and 75 items. */
const numberIn = (cell: string): number =>
  parseNumber(cell.replace(/^[$\u20ac\xa3] ?| ?[\u20ac%]$| [a-z.]+$/gi, ''), true);

/** The column of a row's label, if the rest of the row is numbers, empty, or the same label. */
function labelColumn(cells: string[]): number | undefined {
  const column = cells.findIndex(Boolean);
  const isFigure = (cell: string): boolean => isBlank(cell) || cell === cells[column] || !Number.isNaN(numberIn(cell));
  return isTotalLabel(cells[column] ?? '') && cells.slice(column + 1).every(isFigure) ? column : undefined;
}

/** Whatever the layout. Such rows are no evidence of what the table is. */
const mayBeTotals = (cells: string[]): boolean => labelColumn(cells) !== undefined && cells.filter(Boolean).length > 1;

export function repeatsHeader(cells: string[], header: string[]): boolean {
  const first = cells[0].replace(/^"(.*)"$/, '$1');
  return header.length > 0 && [first, ...cells.slice(1)].join('\n').trimEnd() === header.join('\n').trimEnd();
}

function givesItems(layout: Layout, column: number): boolean {
  if (layout.kind === 'one-hot') return Boolean(layout.items[column]);
  return (layout.kind === 'rows' || layout.kind === 'column') && layout.columns.includes(column);
}

/** For a row anywhere in a table. A subtotal must not fit the layout, since Total is also a brand. */
export function kindOfOtherRow(cells: string[], header: string[], layout: Layout): LeftOut | undefined {
  if (repeatsHeader(cells, header)) return 'header';
  const label = labelColumn(cells);
  if (label === undefined || !TOTAL.test(cells[label]) || givesItems(layout, label)) return undefined;
  const items = cells.filter((cell, column) => cell !== '' && givesItems(layout, column));
  if (layout.kind === 'one-hot') return items.some((cell) => numberIn(cell) > 1) ? 'totals' : undefined;
  return (layout.kind === 'rows' || layout.kind === 'column') && items.length === 0 ? 'totals' : undefined;
}

/** Whether a cell is unlike those of its column: empty, a sum, or a number where they are text, or the reverse. */
function standsOut(cell: string, column: string[]): boolean {
  const values = column.filter(Boolean);
  if (values.length === 0 || isBlank(cell)) return values.length === column.length;
  if (!values.some(isTyped)) return /^\W*\d/.test(cell);
  return values.every(isTyped) && (!isTyped(cell) || numberIn(cell) > Math.max(...values.map(numberIn)));
}

/** For a row at the top or the bottom of a table. One with a label must also stand out, as a film named Total does not. */
export function isTotalsRow(cells: string[], layout: Layout, sample: Rows): boolean {
  const label = labelColumn(cells);
  if (label === undefined && layout.kind !== 'one-hot') return false;
  const others = sample.filter((row) => row.join() !== cells.join());
  if (label !== undefined) {
    const isValue = others.some((row) => (layout.kind === 'cells' ? row : [row[label]]).includes(cells[label]));
    if (!mayBeTotals(cells) || givesItems(layout, label) || isValue) return false;
    const plain = others.filter((row) => !mayBeTotals(row));
    const width = layout.kind === 'cells' ? cells.length : Math.max(cells.length, plain[0]?.length ?? 0);
    return indexes(width).some((column) => standsOut(cells[column] ?? '', cellsIn(plain, column)));
  }
  // Sums show by themselves below columns of 0 and 1.
  const own = (row: string[]): string[] => row.filter((_, column) => givesItems(layout, column));
  const areSums = own(cells).filter((cell) => numberIn(cell) > 1).length > own(cells).length / 2;
  return areSums && others.length > 2 && others.every((row) => own(row).every(isBooleanCell));
}

/** Words, alone in a row. */
const mayBeNote = ([first, ...others]: string[]): boolean =>
  /\S \S/.test(first) && !isTyped(first) && !others.some(Boolean);

/** The rows below a header that show what the table is like. */
export function rowsBelow<Row extends string[]>(rows: Row[], header: number): Row[] {
  const below = rows.slice(header + 1).filter((cells) => !mayBeTotals(cells) && !repeatsHeader(cells, rows[header]));
  const end = below.findLastIndex((cells) => !mayBeNote(cells)) + 1;
  return end > below.length / 2 && rows[header].length > 1 ? below.slice(0, end) : below;
}

/** For a row at the bottom of a table, such as "(57 rows affected)". Its first column must have nothing like it. */
export function isNoteRow(cells: string[], layout: Layout, sample: Rows): boolean {
  const mayBeItems = layout.kind === 'cells' || (layout.kind !== 'one-hot' && givesItems(layout, 0));
  if (mayBeItems || layout.kind === 'record' || !mayBeNote(cells)) return false;
  const above = sample.filter((row) => row.slice(1).some(Boolean)).map(([first]) => first);
  // A category may be two words where the others are one.
  const isLong = layout.kind !== 'categories' || cells[0].split(' ').length > 3;
  const fits = (first: string): boolean => isTyped(first) || (isLong && !first.includes(' '));
  return above.length > MOST_UNIT_ROWS && above.every(fits);
}

/**
 * How many rows below a header say more about the columns, as units, types and the wording of questions do. Such a
 * row has text where the others have numbers, and nothing that comes again. One odd cell alone is only `doubtful`.
 */
export function unitRows(body: Rows): { count: number; doubtful: boolean } {
  const sample = body.slice(MOST_UNIT_ROWS);
  const isTypedColumn = (column: number): boolean => {
    const cells = sample.map((row) => row[column]).filter(Boolean);
    return (
      cells.length > 0 && (cells.every(isBooleanCell) || (cells.length > sample.length / 2 && cells.every(isTyped)))
    );
  };
  for (const [count, cells] of body.slice(0, sample.length < 3 ? 0 : MOST_UNIT_ROWS + 1).entries()) {
    const filled = [...cells.keys()].filter((column) => cells[column] !== '');
    // A dash means "no unit" here, unless the table has it for "no value".
    const isNew = (column: number): boolean =>
      isBlank(cells[column])
        ? !sample.some((row) => row.includes(cells[column]))
        : !isTyped(cells[column]) &&
          !isBooleanCell(cells[column]) &&
          !sample.some((row) => row[column] === cells[column]);
    const odd = filled.every(isNew) ? filled.filter(isTypedColumn).length : 0;
    const areBracketed = filled.every((column) => /^[[(<].*[\])>]$/.test(cells[column]));
    if (filled.every((column) => RULER.test(cells[column]) && isNew(column))) continue;
    if (odd === 0) return { count, doubtful: false };
    const mayBeData = filled.length === cells.length || (filled.length === 1 && isBlank(cells[filled[0]]));
    if (odd === 1 && !areBracketed && mayBeData) return { count, doubtful: true };
  }
  return { count: 0, doubtful: false };
}

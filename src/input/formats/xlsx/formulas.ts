// Formulas whose values the file does not hold, as when a library wrote it, and formulas that are no data.

import { sumOf } from '../../../model/arrays.js';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { plural } from '../../../model/text.js';
import { cached } from '../../cached.js';
import { isBooleanCell, isPlainNumber } from '../../cell-values.js';
import { type Columns, firstTableRow, isInUse, rowsBelow, type SheetRequest } from './columns.js';
import { cellName, columnName, HEAD_ROWS, type Remarks, type Sheet, UNSAVED } from './sheet.js';

const CURE = 'Open the workbook in a spreadsheet program, recalculate it and save it, or write values instead.';

interface Found {
  column: number;
  first: string;
  count: number;
}

function unsavedByColumn({ rows }: Sheet): Found[] {
  const found = new Map<number, Found>();
  for (const { number, cells } of rows) {
    for (let column = cells.indexOf(UNSAVED); column >= 0; column = cells.indexOf(UNSAVED, column + 1)) {
      cached(found, column, () => ({ column, first: cellName(number, column), count: 0 })).count++;
    }
  }
  return [...found.values()];
}

function placeholdersByColumn({ rows, placeholders }: Sheet): Found[] {
  return [...placeholders].flatMap(([column, numbers]) => {
    const left = rows.filter(({ number, cells }) => numbers.has(number) && cells[column]);
    return left.length > 0 ? [{ column, first: cellName(left[0].number, column), count: left.length }] : [];
  });
}

function subjectOf(found: Found[]): string {
  const more = sumOf(found.map(({ count }) => count)) - 1;
  return `formula in ${found[0].first}${more > 0 ? ` and ${plural(more, 'other')} have` : ' has'}`;
}

/** Refuses when the run would lack most of a named column or a column's name, and warns when it lacks a few cells. */
export function checkFormulas(sheet: Sheet, columns: Columns, fileName: string, said: Remarks): void {
  const isUsed = ({ column }: Found): boolean => isInUse(column, columns);
  const refusal = (found: Found[]): UsageError =>
    new UsageError(`${fileName}: the ${subjectOf(found)} no saved value. ${CURE}`);
  const unsaved = unsavedByColumn(sheet);
  const header = columns.header ?? firstTableRow(sheet.rows);
  if (!columns.areAllFound && header?.cells.includes(UNSAVED))
    throw refusal(unsavedByColumn({ ...sheet, rows: [header] }));
  const used = unsaved.filter(isUsed);
  const height = rowsBelow(sheet.rows, columns.header).length;
  const lost = used.filter(({ column, count }) => columns.needed.includes(column) && count > height / 2);
  if (lost.length > 0) throw refusal(lost);
  if (used.length > 0)
    said.doubts.push(`the ${subjectOf(used)} no saved value, which is read as an empty cell. ${CURE}`);
  else if (unsaved.length > 0)
    said.assumed.push(`The ${subjectOf(unsaved)} no saved value, outside the columns in use.`);

  const zeros = placeholdersByColumn(sheet).filter(isUsed);
  if (zeros.length > 0)
    said.doubts.push(`the ${subjectOf(zeros)} the value 0, and probably no calculated one. ${CURE}`);
}

/** A count or a sum at the end of each row of words would be mined with them. */
export function doubtCalculatedColumn(sheet: Sheet, columns: Columns, request: SheetRequest, said: Remarks): void {
  if (request.verbatim || request.oneHot || request.asRecords || columns.readsOnlyNeeded) return;
  // The first row may be a header.
  const rows = sheet.rows.slice(1, HEAD_ROWS).map(({ cells }) => cells);
  const last = Math.max(0, ...rows.map(({ length }) => length)) - 1;
  if (!sheet.calculated.has(last) || !isInUse(last, columns)) return;
  const isWord = (cell: string): boolean => !isPlainNumber(cell) && !isBooleanCell(cell);
  if (rows.every((cells) => isPlainNumber(cells[last] ?? '') && cells.slice(1, last).every(isWord)) && last > 1)
    said.doubts.push(
      `the numbers in column ${columnName(last)} are taken for items, but formulas give them. If they are counts or sums, delete the column, and otherwise add ${option('verbatim')}.`,
    );
}

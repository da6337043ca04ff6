// Leaves out notes and stray cells that empty rows set apart from the table.
import { option } from '../../../model/options/spelling.js';
import { repeatsHeader } from '../../detect/text/other-rows.js';
import { type Columns, rowsBelow } from './columns.js';
import { Likeness } from './likeness.js';
import { cellsOf, isStray, leaveOut, MOST_NOTE_ROWS } from './notes.js';
import { firstColumnOf, flatText, type Remarks, type Row, type Sheet } from './sheet.js';

const MOST_TABLES = 3;

const gapAbove = (rows: Row[], index: number): number =>
  index === 0 ? 0 : rows[index].number - rows[index - 1].number - 1;

/** Where blocks start among the last few rows. Each has more rows above it than there are from it on. */
function lastBlocks(rows: Row[]): number[] {
  const starts: number[] = [];
  for (let index = rows.length - 1; index > rows.length / 2 && index >= rows.length - MOST_NOTE_ROWS; index--)
    if (gapAbove(rows, index) > 0) starts.unshift(index);
  return starts;
}

/** From the top, so that one note is not judged by its likeness to another. */
function findNote(body: Row[]): { start: number; isCertain: boolean } | undefined {
  for (const start of lastBlocks(body)) {
    const above = new Likeness(body.slice(0, start).map(({ cells }) => cells));
    const unclear = body.slice(start).filter(({ cells }) => !above.isNote(cells));
    const isFirstGap = body[start - 1].number - body[0].number === start - 1;
    if (unclear.every(({ cells }) => isFirstGap && above.mayBeNote(cells)))
      return { start, isCertain: unclear.length === 0 };
  }
  return undefined;
}

/** In a sheet with few gaps, a row after one that is like a note, and has rows below it, heads something else. */
function findSecondTable(body: Row[]): Row | undefined {
  const starts = [...body.keys()].filter((index) => gapAbove(body, index) > 0);
  if (starts.length > MOST_TABLES) return undefined;
  const isHeading = (start: number): boolean =>
    start > MOST_TABLES && new Likeness(body.slice(0, start).map(({ cells }) => cells)).isNote(body[start].cells);
  return body[starts.find(isHeading) ?? -1];
}

/** Empty rows may also part records, so the rows after one are left out only if they are far away or unlike those above. */
export function dropNotesBelow(sheet: Sheet, { header }: Columns, said: Remarks): void {
  const body = rowsBelow(sheet.rows, header);
  const end =
    lastBlocks(body).find((start) => isStray(cellsOf(body.slice(start)), gapAbove(body, start))) ?? body.length;
  const { start = end, isCertain = true } = findNote(body.slice(0, end)) ?? {};
  // A stray cell in the table's own columns might be a record.
  const mayBeData = !isCertain || body.slice(end).some((row) => firstColumnOf(row) < body[0].cells.length);
  leaveOut(sheet, cellsOf(body.slice(start)), 'set apart below the table', mayBeData ? said.doubts : said.assumed);
  const second = findSecondTable(body.slice(0, start));
  if (second && !(header && repeatsHeader(Array.from(second.cells, flatText), Array.from(header.cells, flatText))))
    said.doubts.push(
      `row ${second.number} may start a second table, which is read as more rows of the first. Move it to another sheet, or add ${option('verbatim')}.`,
    );
}

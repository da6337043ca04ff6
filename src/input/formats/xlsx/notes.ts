// What notes beside and below a table have in common: empty columns or rows set them apart, and leaving them out is said.
import { option } from '../../../model/options/spelling.js';
import { plural, printable } from '../../../model/text.js';
import { cellName, clearCell, flatText, isFilled, type Row, type Sheet } from './sheet.js';

/** Past this many empty rows or columns, a few cells are stray whatever they hold. */
const FAR = 20;
const MOST_STRAY_CELLS = 3;
export const MOST_NOTE_ROWS = 10;

export type Cell = [row: Row, column: number];

export const isStray = (cells: Cell[], gap: number): boolean => gap >= FAR && cells.length <= MOST_STRAY_CELLS;

export function cellsOf(rows: Row[], left = 0, right = Infinity): Cell[] {
  const found: Cell[] = [];
  for (const row of rows)
    for (let column = left; column <= right && column < row.cells.length; column++)
      if (row.cells[column]) found.push([row, column]);
  return found;
}

function describe([[row, column], ...more]: Cell[]): string {
  const text = flatText(row.cells[column]);
  const shown = text === '' ? 'a formula' : `"${printable(text.slice(0, 30))}${text.length > 30 ? '...' : ''}"`;
  return `${cellName(row.number, column)} (${shown})${more.length > 0 ? ` and ${plural(more.length, 'more cell')}` : ''}`;
}

export function leaveOut(
  sheet: Sheet,
  cells: Cell[],
  where: string,
  sayIn: string[],
  cure = `${option('verbatim')} reads every cell.`,
): void {
  if (cells.length === 0) return;
  const verb = cells.length > 1 ? 'are' : 'is';
  sayIn.push(`${describe(cells)}, ${where}, ${verb} left out. ${cure}`);
  for (const [row, column] of cells) clearCell(row, column);
  sheet.rows = sheet.rows.filter(isFilled);
}

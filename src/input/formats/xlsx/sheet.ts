// A sheet in memory. Only filled rows are held, so a far cell costs no more than a near one.
import type { Description } from '../format.js';

export interface Row {
  /** From 1, as a spreadsheet program shows it. */
  number: number;
  /** By column, from 0. An empty cell is a hole, which `forEach` and `filter` pass over. */
  cells: string[];
  isHidden: boolean;
}

/** Row numbers and columns, both ends included. */
export interface Merge {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export interface Sheet {
  rows: Row[];
  merges: Merge[];
  /** For each column whose formulas all hold a 0 that was probably never calculated, the rows that have them. */
  placeholders: Map<number, Set<number>>;
  /** The columns in which a formula gives a number. */
  calculated: Set<number>;
}

export type Remarks = Required<Pick<Description, 'assumed' | 'doubts'>>;

/** The rows from which a table's columns are learned. */
export const HEAD_ROWS = 250;

/** Stands for a formula without a saved value, so that its cell counts as filled. XML cannot hold this character. */
export const UNSAVED = '\uffff';

export const isFilled = ({ cells }: Row): boolean => cells.some(Boolean);
export const firstColumnOf = ({ cells }: Row): number => cells.findIndex(Boolean);

/** A cell as one line of text. */
export const flatText = (cell = ''): string => (cell === UNSAVED ? '' : cell.replace(/\r\n?|\n/g, ' '));

export function columnName(column: number): string {
  return (column >= 26 ? columnName(Math.floor(column / 26) - 1) : '') + String.fromCharCode(65 + (column % 26));
}

export const cellName = (row: number, column: number): string => `${columnName(column)}${row}`;

/** The column of a reference such as "AB12". */
export function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; reference.charCodeAt(at) >= 65; at++) column = column * 26 + (reference.charCodeAt(at) & 31);
  return column - 1;
}

export function clearCell({ cells }: Row, column: number): void {
  delete cells[column];
  if (column === cells.length - 1) cells.length = cells.findLastIndex(Boolean) + 1;
}

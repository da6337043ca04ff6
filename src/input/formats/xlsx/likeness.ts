// What the rows of a table have in common, by which a note is told from one more of them.
import { UNSAVED } from './sheet.js';

/** The share of a column's rows that makes something its rule. A header or a title may break it. */
export const USUAL = 0.9;
const SAMPLED_ROWS = 1000;

const piecesOf = (cell: string): string[] => cell.split(/[,;|\r\n]/).map((piece) => piece.trim());
const isNumeric = (cell: string): boolean => /^-?\d[\d.:T-]*$/.test(cell);

/** A sentence, a label or a footnote, and not a name or a list of names. */
export const isProse = (cell: string): boolean =>
  /:(\s|$)|\s\S+[.!?]$|^[*(]/.test(cell) || piecesOf(cell).some((piece) => piece.split(' ').length > 3);

export class Likeness {
  private readonly sample: string[][];
  private values: Set<string> | undefined;

  constructor(private readonly rows: string[][]) {
    this.sample = rows.slice(-SAMPLED_ROWS);
  }

  /** Whether the table has this cell's text, or an item of the list in it. A number proves nothing among words. */
  has(cell: string): boolean {
    if (!this.values) {
      const cells = new Set<string>();
      for (const row of this.rows) for (const text of row) if (text && text !== UNSAVED) cells.add(text);
      this.values = new Set([...cells].flatMap(piecesOf));
    }
    return piecesOf(cell).some((piece) => piece !== '' && this.values?.has(piece));
  }

  /** A label, or a row of new values that is prose, lacks half of a record, or has words where numbers belong. */
  isNote(row: string[]): boolean {
    const first = row.findIndex(Boolean);
    const isOddProse = isProse(row[first]) && !this.holdsProse(first);
    if (isOddProse && row[first].endsWith(':')) return true;
    const usual = [...this.sample[this.sample.length - 1].keys()].filter(
      (column) => this.shareOf(column, Boolean) >= USUAL,
    );
    const lacksHalf = usual.length > 0 && usual.filter((column) => row[column]).length <= usual.length / 2;
    const isMistyped = !isNumeric(row[first]) && row[first] !== UNSAVED && this.shareOf(first, isNumeric) >= USUAL;
    // A number in a row that starts with words is a sum, and may equal any value.
    const isNew = !row.some((cell) => (isNumeric(row[first]) || !isNumeric(cell)) && this.has(cell));
    return (isOddProse || lacksHalf || isMistyped) && isNew;
  }

  /** One cell of new words, which may as well be a basket of a rare item. */
  mayBeNote(row: string[]): boolean {
    const [cell, ...more] = row.filter(Boolean);
    return more.length === 0 && cell.includes(' ') && !this.holdsProse(row.indexOf(cell)) && !this.has(cell);
  }

  private holdsProse(column: number): boolean {
    return this.shareOf(column, isProse) > 1 - USUAL;
  }

  /** Of the rows after the first, which may be a header. */
  private shareOf(column: number, test: (cell: string) => boolean): number {
    const rows = this.sample.slice(1);
    return rows.filter((row) => row[column] !== undefined && test(row[column])).length / rows.length;
  }
}

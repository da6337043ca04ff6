// Leaves out notes and stray cells that empty rows or columns set apart from the table, or that are under no heading.
import { option } from '../../../model/options/spelling.js';
import { plural, printable } from '../../../model/text.js';
import { repeatsHeader } from '../../detect/text/other-rows.js';
import { type Columns, isInUse, rowsBelow, type SheetRequest } from './columns.js';
import {
  cellName,
  clearCell,
  firstColumnOf,
  flatText,
  HEAD_ROWS,
  isFilled,
  type Remarks,
  type Row,
  type Sheet,
  UNSAVED,
} from './sheet.js';

/** Past this many empty rows or columns, a few cells are stray whatever they hold. */
const FAR = 20;
const MOST_STRAY_CELLS = 3;
const MOST_NOTE_ROWS = 10;
const MOST_TABLES = 3;

type Cell = [row: Row, column: number];

const isStray = (cells: Cell[], gap: number): boolean => gap >= FAR && cells.length <= MOST_STRAY_CELLS;

function cellsOf(rows: Row[], left = 0, right = Infinity): Cell[] {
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

function leaveOut(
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

/** The share of a column's rows that makes something its rule. A header or a title may break it. */
const USUAL = 0.9;
const SAMPLED_ROWS = 1000;

const piecesOf = (cell: string): string[] => cell.split(/[,;|\r\n]/).map((piece) => piece.trim());
const isNumeric = (cell: string): boolean => /^-?\d[\d.:T-]*$/.test(cell);

/** A sentence, a label or a footnote, and not a name or a list of names. */
const isProse = (cell: string): boolean =>
  /:(\s|$)|\s\S+[.!?]$|^[*(]/.test(cell) || piecesOf(cell).some((piece) => piece.split(' ').length > 3);

/** What the rows of a table have in common, by which a note is told from one more of them. */
class Likeness {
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

/** Neighbouring columns that have a filled cell. */
interface Run {
  left: number;
  right: number;
  cells: number;
  /** The filled cells of its fullest column. */
  height: number;
}

function runsOf(rows: Row[]): Run[] {
  const counts: number[] = [];
  for (const { cells } of rows)
    cells.forEach((_, column) => {
      counts[column] = (counts[column] ?? 0) + 1;
    });
  const runs: Run[] = [];
  counts.forEach((count, column) => {
    if (!counts[column - 1]) runs.push({ left: column, right: column, cells: 0, height: 0 });
    const run = runs[runs.length - 1];
    Object.assign(run, { right: column, cells: run.cells + count, height: Math.max(run.height, count) });
  });
  return runs;
}

function lastRowOf(rows: Row[], { left, right }: Run): number {
  return rows.findLastIndex(({ cells }) => cells.slice(left, right + 1).some(Boolean));
}

/** Columns past an empty one belong to the table if a flag names one, they run alongside it, or they hold its items. */
export function dropNotesBeside(sheet: Sheet, columns: Columns, { asRecords }: SheetRequest, said: Remarks): void {
  const { rows } = sheet;
  const holds = ({ left, right }: Run, some: number[]): boolean => some.some((at) => at >= left && at <= right);
  const runs = runsOf(rows).sort((a, b) => b.cells - a.cells);
  const main = runs.find((run) => holds(run, columns.needed)) ?? runs[0];
  const others = runs.filter((run) => run !== main && !holds(run, [...columns.needed, ...columns.ignored]));
  let table: Likeness | undefined;
  const areItems = (texts: string[]): boolean => {
    table ??= new Likeness(rows.map(({ cells }) => cells.slice(main.left, main.right + 1)));
    return new Set(texts).size <= texts.length / 2 || texts.every((text) => table?.has(text));
  };
  const [certain, doubtful]: Cell[][][] = [[], []];
  for (const run of others) {
    const cells = cellsOf(rows, run.left, run.right);
    const texts = cells.map(([row, column]) => row.cells[column]);
    const isShortText = run.height < Math.min(main.height, MOST_NOTE_ROWS) && texts.some(isProse);
    const isSmall = run.height <= main.height / 2 || isShortText;
    const isField = asRecords && texts.length > 1 && cells[0][0] === columns.header && !isProse(texts[0]);
    if (!isSmall) {
      // The rows of a longer table on the right would be empty baskets.
      const isLonger = run.left > main.right && lastRowOf(rows, run) > lastRowOf(rows, main);
      if (columns.readsOnlyNeeded && isLonger) doubtful.push(cells);
    } else if (columns.readsOnlyNeeded || isStray(cells, Math.max(run.left - main.right, main.left - run.right) - 1))
      certain.push(cells);
    else if (!isField && !areItems(texts)) (texts.some(isProse) ? certain : doubtful).push(cells);
  }
  leaveOut(sheet, certain.flat(), 'set apart beside the table', said.assumed);
  leaveOut(sheet, doubtful.flat(), 'set apart beside the table', said.doubts);
}

/** Where the flags ask for a table of named columns, what stands to the right of the last one is no part of a row. */
export function dropUnheaded(sheet: Sheet, columns: Columns, request: SheetRequest, said: Remarks): void {
  const { header, readsOnlyNeeded } = columns;
  if (!header || !columns.areAllFound || !(readsOnlyNeeded || request.oneHot || request.asRecords)) return;
  const body = rowsBelow(sheet.rows, header);
  const head = body.slice(0, HEAD_ROWS);
  const isFull = (column: number): boolean => head.filter(({ cells }) => cells[column]).length > USUAL * head.length;
  const last = Math.max(header.cells.length - 1, head[0]?.cells.findLastIndex((_, column) => isFull(column)) ?? 0);
  const cells = cellsOf(body, last + 1);
  const mayBeItems = isInUse(last, columns) && !request.hasBasket;
  if (mayBeItems && readsOnlyNeeded) {
    // Items that run on to the right are left for the reader to refuse.
    const items = new Likeness(body.map((row) => [row.cells[last]]));
    if (cells.filter(([row, column]) => items.has(row.cells[column])).length > cells.length / 2) return;
  }
  const sayIn = mayBeItems || !readsOnlyNeeded ? said.doubts : said.assumed;
  leaveOut(sheet, cells, 'beside the table under no heading', sayIn, 'A column that has a heading can be read.');
}

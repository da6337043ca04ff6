// Leaves out notes and stray cells beside the table: past empty columns, or under no heading.
import { type Columns, isInUse, rowsBelow, type SheetRequest } from './columns.js';
import { isProse, Likeness, USUAL } from './likeness.js';
import { type Cell, cellsOf, isStray, leaveOut, MOST_NOTE_ROWS } from './notes.js';
import { HEAD_ROWS, type Remarks, type Row, type Sheet } from './sheet.js';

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

// Line breaks in cells: between the items of a list, or inside a text that was wrapped.
import { timesOfEach } from '../../../model/arrays.js';
import { option, optionList } from '../../../model/options/spelling.js';
import { parseListLiteral } from '../../list-literal.js';
import { separatorOf } from '../../options.js';
import { type Columns, isInUse, rowsBelow, type SheetRequest } from './columns.js';
import { cellName, columnName, flatText, type Remarks, type Row } from './sheet.js';

const BREAK = /\r\n?|\n/;
/** With a line break in this share of its different cells, a column is not just wrapped here and there. */
const USUAL_SHARE = 1 / 4;

const hasBreak = (cell: string | undefined): boolean => cell !== undefined && BREAK.test(cell);
const partsOf = (text: string, mark: string | RegExp): string[] =>
  text
    .split(mark)
    .map((part) => part.trim())
    .filter(Boolean);
const cellsIn = (rows: Row[], column: number): string[] => [...new Set(rows.map(({ cells }) => cells[column] ?? ''))];

/**
 * Rewrites the cells of several lines as JSON lists, which every --split reads. A real line break would put the
 * line numbers in messages out of step with the rows.
 */
function writeLists(rows: Row[], column: number, itemsOf: (cell: string, row: number) => string[]): void {
  for (const { number, cells } of rows) {
    const cell = cells[column];
    if (hasBreak(cell) && parseListLiteral(cell, ',') === undefined)
      cells[column] = JSON.stringify(itemsOf(cell, number));
  }
}

/** Lines that together are an item of another cell were wrapped. The others are items if the column is of such lists. */
function splitLists(rows: Row[], column: number, said: Remarks): void {
  const cells = cellsIn(rows, column);
  const known = new Set(cells.flatMap((cell) => partsOf(cell, /[,\r\n]/)));
  const commas = cells.filter((cell) => cell.includes(',')).length;
  const breaks = cells.filter(hasBreak).length;
  const areLists = (breaks > commas && breaks >= USUAL_SHARE * cells.length) || looksLikeLists(cells);
  let firstUnknown: number | undefined;
  writeLists(rows, column, (cell, row) =>
    partsOf(cell, ',').flatMap((part) => {
      const lines = partsOf(part, BREAK);
      const joined = lines.join(' ');
      if (known.has(joined)) return [joined];
      firstUnknown ??= row;
      return areLists ? lines : [joined];
    }),
  );
  if (firstUnknown === undefined) return;
  const place = cellName(firstUnknown, column);
  const cure = `If only line breaks separate items, add ${option('split', 'newline')}; if only commas do, ${option('split', 'comma')}.`;
  if (!areLists) said.doubts.push(`a line break in a cell, as in ${place}, is read as a space. ${cure}`);
  else if (commas > 0)
    said.doubts.push(`a line break, as in ${place}, is taken to separate items as a comma does. ${cure}`);
  else said.assumed.push(`A line break separates items in column ${columnName(column)}, as in ${place}.`);
}

/** Whether most cells of several lines are made of lines that other cells have too. */
function looksLikeLists(cells: string[]): boolean {
  const counts = timesOfEach(cells.flatMap((cell) => partsOf(cell, BREAK)));
  const broken = cells.filter(hasBreak).map((cell) => partsOf(cell, BREAK));
  const lists = broken.filter((lines) => !counts.has(lines.join(' ')) && lines.every((line) => counts.get(line) !== 1));
  return lists.length > broken.length / 2;
}

function warnOfLists(rows: Row[], column: number, cure: string, said: Remarks): void {
  if (!looksLikeLists(cellsIn(rows, column))) return;
  const place = cellName((rows.find(({ cells }) => hasBreak(cells[column])) as Row).number, column);
  said.doubts.push(`a line break in a cell, as in ${place}, is read as a space. If it separates items, add ${cure}.`);
}

function cureFor(column: number, { header }: Columns, { hasBasket }: SheetRequest): string {
  if (hasBasket) return option('split', 'newline');
  if (header) return option('items', flatText(header.cells[column]));
  return `${option('items')} with the column's name, or ${optionList({ header: false, items: column + 1 })}`;
}

/** The line breaks that this leaves become spaces. */
export function readLineBreaks(allRows: Row[], columns: Columns, request: SheetRequest, said: Remarks): void {
  const { split, tokenize, hasBasket, verbatim, asRecords, oneHot } = request;
  if (tokenize || asRecords || oneHot) return;
  const rows = rowsBelow(allRows, columns.header);
  const isList = (column: number): boolean => columns.items.includes(column);
  const mayHoldItems = (column: number): boolean =>
    columns.readsOnlyNeeded ? isList(column) : isInUse(column, columns);
  const broken = new Set<number>();
  for (const { cells } of rows)
    cells.forEach((cell, column) => {
      if (mayHoldItems(column) && hasBreak(cell)) broken.add(column);
    });
  for (const column of broken) {
    if (split !== undefined) {
      if (separatorOf(split) === '\n') writeLists(rows, column, (cell) => partsOf(cell, BREAK));
    } else if (verbatim) return;
    else if (isList(column) && !hasBasket) splitLists(rows, column, said);
    else warnOfLists(rows, column, cureFor(column, columns, request), said);
  }
}

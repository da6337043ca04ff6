// A sheet of one column may hold lines of text: lists, or a CSV file that was pasted in.
import { option } from '../../../model/options/spelling.js';
import { SEPARATORS } from '../../detect/text/separator.js';
import type { ReadingOptions } from '../../options.js';
import type { Columns, SheetRequest } from './columns.js';
import { cellName, columnName, firstColumnOf, flatText, type Remarks, type Row } from './sheet.js';

export type SheetDialect = Pick<ReadingOptions, 'separator' | 'quotes'>;

const SAMPLED_ROWS = 1000;
/** The share of lines with a mark at which the detection of text files takes it for the separator. */
const CLEAR_SHARE = 0.2;

function dialectOfLines(rows: Row[], column: number, said: Remarks): SheetDialect | undefined {
  const lines = rows.map(({ cells }) => flatText(cells[column]));
  const head = lines.slice(0, SAMPLED_ROWS);
  if (head.every((line) => /^[\d ]*$/.test(line)) && head.some((line) => line.includes(' '))) return { separator: ' ' };
  const [{ mark, marked }] = SEPARATORS.map((mark) => ({
    mark,
    marked: lines.filter((line) => line.includes(mark)),
  })).sort((a, b) => b.marked.length - a.marked.length);
  if (marked.length === 0) return undefined;
  if (head.filter((line) => line.includes(mark)).length >= CLEAR_SHARE * head.length) return {};
  // A few lists among single items, or a few names with a comma in them. Only a list has parts that are cells too.
  const whole = new Set(lines);
  const lists = marked.filter((line) => line.split(mark).some((part) => whole.has(part.trim())));
  if (lists.length > marked.length / 2 || marked.length >= CLEAR_SHARE * lines.length) return { separator: mark };
  const place = cellName(rows[lines.indexOf(marked[0])].number, column);
  const cure = option('separator', mark === '\t' ? 'tab' : mark);
  said.doubts.push(
    `each cell is read as one item, though a few, such as ${place}, may be lists. If so, add ${cure} and otherwise ${option('verbatim')}.`,
  );
  return undefined;
}

/** How to cut the sheet's cells if they are lines of text, where what is absent is left to detection. */
export function linesDialect(
  rows: Row[],
  columns: Columns,
  request: SheetRequest,
  said: Remarks,
): SheetDialect | undefined {
  const column = rows.length > 0 ? firstColumnOf(rows[0]) : -1;
  if (column < 0 || rows.some((row) => row.cells.length !== column + 1 || firstColumnOf(row) !== column))
    return undefined;
  const { tokenize, separator, verbatim, asRecords } = request;
  // The flags already say how to cut the cell.
  const isColumnNamed = columns.areAllFound && columns.needed.every((needed) => needed === column);
  if (columns.readsOnlyNeeded ? isColumnNamed : tokenize) return undefined;
  // Records have fields only if their header has.
  const isOneField = asRecords && !SEPARATORS.some((mark) => rows[0].cells[column].includes(mark));
  if (separator !== undefined) return {};
  const dialect = verbatim || isOneField ? undefined : dialectOfLines(rows, column, said);
  if (dialect)
    said.assumed.push(`The cells of column ${columnName(column)}, the only one, are read as lines of a text file.`);
  return dialect;
}

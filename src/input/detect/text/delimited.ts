// Plans the reading of one delimited text file from its first rows.

import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { mayBeOneItem, parseKeyedList, parseListLiteral } from '../../list-literal.js';
import type { ReadingOptions } from '../../options.js';
import type { InputFile } from '../../sources/files.js';
import {
  type DelimitedStorage,
  type Dialect,
  decidingColumns,
  layoutColumns,
  NO_SEPARATOR,
  type Reading,
  type Remarks,
  type Table,
  type TableRange,
} from '../../table.js';
import { columnsOf, isTyped } from '../header.js';
import { doubtsAbout } from '../layout/doubts.js';
import { missingCells, namedColumns, readingOf } from '../layout/layout.js';
import { NeedsColumns } from '../layout/layout-hints.js';
import { isEven } from '../layout/shapes.js';
import { findBody, findTop, laterRows } from './body.js';
import { isAbsent } from './data-frames.js';
import { hasColumns, isEvidentHeader, rowsBelow } from './find-header.js';
import { cellsOf, type HeadRow, splitAll, splitHead } from './head.js';
import { leadingColumns } from './leading-columns.js';
import { bareWords, findLeftovers } from './leftovers.js';
import { type Outline, outlineOf } from './outline.js';
import { mayBeNames } from './separator.js';

export interface Planned extends Remarks {
  range: TableRange<DelimitedStorage>;
  /** The mean size of a record. */
  recordBytes: number;
  /** Whether a cell in the first rows has a line break. */
  multiline: boolean;
  decisions: string[];
  firstItems: string[];
}

type DelimitedTable = Table<DelimitedStorage>;

/** A hint is worth a closer look than a plan is. */
const HINTING_ROWS = 2000;

/** Whether each line is one list: a literal such as ['a', 'b'], or a single quoted cell with commas in it. */
function linesAreLists(text: string): boolean {
  if (!/^\s*([[({"]|[\w.]+[([])|"/.test(text)) return false;
  const rowsAt = (separator: string): string[][] => cellsOf(splitAll(text, { separator, quotes: true }));
  const lines = rowsAt(NO_SEPARATOR).map(([line]) => line);
  const literals = lines.map((line) => parseListLiteral(line, ','));
  const isSurelyList = (line: string, row: number): boolean =>
    Array.isArray(literals[row]) && !mayBeOneItem(line, literals[row]);
  // R prints a vector of one item as that item, and pandas a missing list as a word.
  const isBare = (line: string): boolean => isAbsent(line) || (text.includes('c(') && !/[\t;,|]/.test(line));
  if (
    lines.some(isSurelyList)
      ? lines.every((line, row) => literals[row] || isBare(line))
      : lines.length > 0 && literals.every(Array.isArray)
  )
    return true;
  const isOneColumn = rowsAt(',').every(({ length }) => length === 1);
  return isOneColumn && lines.filter((line) => line.includes(',')).length > lines.length / 3;
}

function tableOf(dialect: Dialect, reading: Reading, body: HeadRow[], options: ReadingOptions): DelimitedTable {
  const { columns, layout } = reading;
  const needed = decidingColumns(reading);
  // Some exports drop a row's empty last cells. In the others, a short row is a broken one.
  const areFull = body.filter(({ cells }) => cells.length >= columns.length).length >= 0.9 * body.length;
  if (layout.kind === 'column' || layout.kind === 'rows') needed.push(...layoutColumns(reading));
  else if (layout.kind !== 'cells' && areFull && !options.lookupColumns) needed.push(columns.length - 1);
  return { ...reading, storage: { format: 'delimited', ...dialect, leastCells: Math.max(0, ...needed) + 1 } };
}

/** The table of a file without a header. Its columns, if the flags name any, are numbered from 1. */
function headerless(
  name: string,
  { dialect, rows, later, comments, assumed, decisions, doubts }: Outline,
  options: ReadingOptions,
): DelimitedTable {
  if (hasColumns(options)) {
    const width = Math.max(0, ...rows.map((row) => columnsOf(row).length));
    const numbers = Array.from({ length: width }, (_, column) => `${column + 1}`);
    if (options.header === undefined && rows.length > 0)
      assumed.push('There is no header, so the columns are numbered from 1.');
    const said = options.weight === undefined ? options : { ignore: [], ...options };
    return tableOf(
      dialect,
      readingOf(name, rows.length > 0 ? numbers : namedColumns(options), rows, said, assumed),
      rows,
      options,
    );
  }
  const plain = { columns: [], constants: [], filters: [], missing: missingCells(options) };
  if (options.tokenize || (options.separator === undefined && linesAreLists(comments.rest))) {
    const whole = { ...dialect, separator: NO_SEPARATOR, quotes: !options.tokenize };
    const lines = rows.map(({ cells }) => cells[0]);
    const hasNo = (isSo: (line: string) => unknown): boolean => !options.tokenize && !lines.some(isSo);
    const mayBeItems = hasNo((line) => parseListLiteral(line, ','))
      ? mayBeNames(lines, ',')
      : hasNo((line) => !/^[[{]/.test(line) || !mayBeOneItem(line, parseListLiteral(line, ',')));
    if (mayBeItems) doubts.push(`its lines are taken for lists. If each is one item, add ${option('separator', ',')}.`);
    decisions[0] = `Lines are not cut, since each is ${options.tokenize ? 'a text' : 'one list, in brackets or in quotes'}.`;
    if (parseKeyedList(comments.rest.trimStart().split(/[\r\n]/, 1)[0], ','))
      assumed.push('Each line is a key and a list, and the key gives no item.');
    return tableOf(whole, { ...plain, layout: { kind: 'column', columns: [0] } }, rows, options);
  }
  const laterCells = (): string[][] => cellsOf(splitAll(later.replace(/^.*/, ''), dialect));
  const ignored =
    options.header === undefined && !options.verbatim ? leadingColumns(cellsOf(rows), laterCells, assumed) : [];
  return tableOf(
    dialect,
    { ...plain, layout: { kind: 'cells', ignored, isGuessed: ignored.length > 0 } },
    rows,
    options,
  );
}

/** `body` is the rows below the header and its units. */
function withHeader(name: string, outline: Outline, body: HeadRow[], options: ReadingOptions): DelimitedTable {
  const { text, dialect, rows, header = 0, assumed } = outline;
  const isEvident = (): boolean => isEvidentHeader(rows, header, dialect.separator);
  const names = options.header === false ? [] : namedColumns(options);
  if (names.length > 0 && names.every((each) => /^[\d,]+$/.test(each)) && !options.header && !isEvident())
    throw new UsageError(
      `${name} seems to have no header. Add ${option('header', false)} to number its columns from 1, or ${option('header')} if it has one.`,
    );
  const columns = columnsOf(rows[header], body);
  let reading: Reading;
  try {
    reading = readingOf(name, columns, body, options, assumed);
  } catch (error) {
    if (!(error instanceof NeedsColumns)) throw error;
    reading = readingOf(
      name,
      columns,
      rowsBelow(splitHead(text, dialect, HINTING_ROWS), header).filter(({ end }) => end >= (body[0]?.end ?? 0)),
      options,
      assumed,
    );
  }
  const table = tableOf(dialect, reading, body, options);
  if (options.verbatim || options.lookupColumns) return table;
  // --header may only skip a basket, and a row of numbers may come again as one.
  const cells = body.flatMap((row) => row.cells);
  const areNumbers = columns.every(isTyped) && cells.some(isTyped) && !cells.some((cell) => cell.endsWith('.0'));
  const isSure =
    !areNumbers &&
    columns.length > 1 &&
    (outline.isByNames || (table.layout.kind !== 'cells' && table.layout.kind !== 'record') || isEvident());
  table.storage.header = isSure ? rows[header].cells : [];
  return table;
}

/** `usualSeparator` is that of the other files, which holds unless this one shows another. */
export function planDelimited(
  file: InputFile,
  head: string,
  options: ReadingOptions,
  usualSeparator?: string,
): Planned {
  // pandas names a Series 0.
  const [, belowZero] = /^\uFEFF?0\r?\n(\s*"?[[({\w].*)/s.exec(head) ?? [];
  if (belowZero && !hasColumns(options) && options.header !== false && linesAreLists(belowZero))
    return planDelimited(file, head, { ...options, items: '0', header: true });
  const outline = outlineOf(file, head, options, usualSeparator);
  const { rows, header, assumed } = outline;
  const repairs = !options.verbatim && !options.lookupColumns;
  const top = findTop(outline, repairs);
  const table =
    header === undefined ? headerless(file.name, outline, options) : withHeader(file.name, outline, top.rows, options);
  const { layout, storage } = table;
  if (header === undefined) storage.isHeaderless = true;
  const body = findBody(file, outline, top, table, repairs && !options.tokenize);
  if (body.end < file.size) storage.totalsBytes = file.size - body.end;

  const multiline = storage.quotes && rows.some(({ cells }) => cells.some((cell) => /[\r\n]/.test(cell)));
  // No data frame wrote lines of uneven length.
  const isRagged = layout.kind === 'cells' && !isEven(cellsOf(body.rows));
  const later =
    multiline || isRagged || options.asRecords || options.tokenize ? [] : laterRows(outline, body, file.size, storage);
  const found = findLeftovers(
    table,
    cellsOf([...body.rows, ...later]),
    options,
    bareWords(outline.comments.rest, storage),
  );
  table.leftovers = found.leftovers;
  if (layout.kind === 'column' && header !== undefined && !options.tokenize)
    outline.decisions.push(
      table.leftovers?.[layout.columns[0]]?.isPlain
        ? 'Brackets are part of the items, since the column has no printed lists.'
        : 'Printed lists are unwrapped, since the column has them.',
    );
  const isCut = storage.separator === outline.dialect.separator && !options.lookupColumns;
  if (isCut && outline.watched.length > 0) storage.watched = outline.watched;
  const { lines: comments } = outline.comments;
  if (comments.length > 0) storage.comment = comments[0].slice(0, 40);
  else if (multiline) storage.comments = 'none';
  const warnings = options.lookupColumns
    ? []
    : [...outline.doubts, ...body.doubts, ...found.doubts].map((doubt) => `${file.name}: ${doubt}`);
  if (isCut) warnings.push(...doubtsAbout(file.name, table, body.rows, options, outline.text, later));
  if (options.asRecords && !options.lookupColumns && header && !outline.isByNames)
    warnings.push(`${file.name}: if the first row is the header, pass header: true.`);
  // Baskets may be longer than a header such as "id,items".
  if (layout.kind === 'cells' && table.filters.length === 0) table.columns = [];
  return {
    range: { file, table, start: body.start, end: body.end },
    recordBytes: (rows.at(-1)?.end ?? 1) / Math.max(1, rows.length),
    multiline,
    decisions: outline.decisions,
    firstItems: layout.kind === 'cells' ? cellsOf(body.rows).flat() : [],
    assumed: [...assumed, ...found.assumed],
    warnings,
  };
}

// Plans the reading of one delimited text file: its outline, its layout, its body, a data frame's leftovers, and doubts.

import { UsageError } from '../../../model/errors.js';
import { mayBeOneItem, parseKeyedList, parseListLiteral } from '../../list-literal.js';
import type { ReadingOptions } from '../../options.js';
import type { InputFile } from '../../sources/files.js';
import { type DelimitedStorage, decidingColumns, layoutColumns, NO_SEPARATOR, type Reading } from '../../table.js';
import { numbersUpTo } from '../columns.js';
import { addDoubts } from '../layout/doubts.js';
import { NeedsColumns } from '../layout/hints.js';
import { hasColumns, namedColumns, readingOf } from '../layout/layout.js';
import { cellsOfLines } from '../layout/open-layout.js';
import { doubt, isAbsent, isTyped, type Rows, type Sample, shareOf } from '../sample.js';
import { isEven, joinsItems } from '../shapes.js';
import { findBody, findUnits } from './body.js';
import { PROBED_BYTES, splitHead } from './head.js';
import { columnsOf, whyHeader } from './header.js';
import { bareWords, findLeftovers } from './leftovers.js';
import { rowsBelow } from './other-rows.js';
import { type Outline, outlineOf } from './outline.js';
import { mayBeNames } from './separator.js';

/** A hint is worth a closer look than a plan is. */
const HINTING_ROWS = 2000;

/** Whether each line is one list: a literal such as ['a', 'b'], or a single quoted cell with commas in it. */
function linesAreLists(text: string): boolean {
  if (!/^\s*([[({"]|[\w.]+[([])|"/.test(text)) return false;
  const rowsAt = (separator: string): Rows => splitHead(text, { separator, quotes: true }, Infinity);
  const cells = rowsAt(NO_SEPARATOR).flat();
  const lines = cells.map((line) => ({ line, list: parseListLiteral(line, ',') }));
  const hasList = lines.some(({ line, list }) => Array.isArray(list) && !mayBeOneItem(line, list));
  // R prints a vector of one item as that item, and pandas a missing list as a word.
  const isBare = (line: string): boolean => isAbsent(line) || (text.includes('c(') && !/[\t;,|]/.test(line));
  if (shareOf(lines, ({ line, list }) => (hasList ? list || isBare(line) : Array.isArray(list))) === 1) return true;
  const areJoined = shareOf(cells, (cell) => cell.includes(',')) > 1 / 3 || joinsItems(cells, ',');
  return areJoined && rowsAt(',').every(({ length }) => length === 1);
}

/** Leaves the lines of a file without a header whole, if each is a text or a list. Returns whether it did. */
function keepLinesWhole(outline: Outline): boolean {
  const { options, comments, text } = outline;
  if (!options.tokenize && (options.separator !== undefined || !linesAreLists(comments.rest))) return false;
  Object.assign(outline.dialect, { separator: NO_SEPARATOR, quotes: !options.tokenize });
  Object.assign(outline, { head: splitHead(text, outline.dialect), watched: [], doubts: [] });
  outline.decisions[0] = `Lines are not cut, since each is ${options.tokenize ? 'a text' : 'one list, in brackets or in quotes'}.`;
  const lines = options.tokenize ? [] : outline.head.flat();
  const mayBeItems = lines.some((line) => parseListLiteral(line, ','))
    ? lines.every((line) => /^[[{]/.test(line) && mayBeOneItem(line, parseListLiteral(line, ',')))
    : mayBeNames(lines);
  if (mayBeItems && !options.verbatim)
    outline.doubts.push(doubt('its lines are taken for lists, but each may be one item', { separator: ',' }));
  if (parseKeyedList(lines[0] ?? '', ','))
    outline.assumed.push('Each line is a key and a list, and the key gives no item.');
  return true;
}

/** Rows from the middle and the end, since a file may be sorted so that its first rows show no gaps. */
function laterRows({ text, later, head, header, dialect }: Outline): Rows {
  const bytes = Buffer.from(text + later);
  const unseen = bytes.toString('utf8', Math.max(head.at(-1)?.end ?? 0, bytes.length - 2 * PROBED_BYTES));
  const rows = splitHead(unseen.replace(/^.*|\cZ$/g, ''), dialect, Infinity);
  return rowsBelow([head[header] ?? [], ...rows.filter(({ isBroken }) => !isBroken)], 0);
}

function headerless(sample: Sample, outline: Outline, isWhole: boolean): Reading {
  const { rows, options } = sample;
  if (!hasColumns(options))
    return readingOf(
      sample,
      isWhole ? { kind: 'column', columns: [0] } : cellsOfLines(sample, () => laterRows(outline)),
    );
  const width = Math.max(0, ...rows.map((cells) => columnsOf(cells).length));
  const columns = width > 0 ? numbersUpTo(width) : namedColumns(options);
  if (options.header === undefined && width > 0)
    sample.assumed.push('There is no header, so the columns are numbered from 1.');
  // With --ignore, even an empty one, each cell is an item.
  return readingOf({ ...sample, columns, options: options.weight ? options : { ignore: [], ...options } });
}

function withHeader(sample: Sample, { name, options, text, dialect, head, header }: Outline, units: number): Reading {
  const names = namedColumns(options);
  if (shareOf(names, (each) => /^[\d,]+$/.test(each)) === 1 && !options.header && !whyHeader(head, header, dialect))
    throw new UsageError(doubt(`${name} seems to have no header`, { header: false }, { header: true }));
  try {
    return readingOf(sample);
  } catch (error) {
    if (!(error instanceof NeedsColumns)) throw error;
    return readingOf({ ...sample, rows: rowsBelow(splitHead(text, dialect, HINTING_ROWS), header).slice(units) });
  }
}

function leastCells(reading: Reading, { rows, options }: Sample): number {
  const { columns, layout } = reading;
  const needed = decidingColumns(reading);
  // Some exports drop a row's empty last cells. In the others, a short row is a broken one.
  const areFull = !(shareOf(rows, ({ length }) => length >= columns.length) < 0.9);
  if (layout.kind === 'column' || layout.kind === 'rows') needed.push(...layoutColumns(reading));
  else if (layout.kind !== 'cells' && areFull && !options.lookupColumns) needed.push(columns.length - 1);
  return Math.max(0, ...needed) + 1;
}

/** Whether a row like the header is the header again. --header may only skip a basket, and numbers come again. */
function isSureHeader({ columns, layout }: Reading, { head, header, dialect, isByNames }: Outline): boolean {
  const cells = columns.every(isTyped) ? rowsBelow(head, header).flat() : [];
  if (columns.length < 2 || (cells.some(isTyped) && !cells.some((cell) => cell.endsWith('.0')))) return false;
  return isByNames || !['cells', 'record'].includes(layout.kind) || !!whyHeader(head, header, dialect);
}

/** `usualSeparator` is that of the other files, which holds unless this one shows another. */
export function planDelimited(file: InputFile, opening: string, given: ReadingOptions, usualSeparator?: string) {
  // pandas names a Series 0.
  const [, belowZero] = /^\uFEFF?0\r?\n(\s*"?[[({\w].*)/s.exec(opening) ?? [];
  const isSeries = belowZero && !hasColumns(given) && given.header !== false && linesAreLists(belowZero);
  const options = isSeries ? { ...given, items: '0', header: true } : given;
  const outline = outlineOf(file, opening, options, usualSeparator);
  const isWhole = outline.header < 0 && !hasColumns(options) && keepLinesWhole(outline);
  const { head, header, dialect, comments, skipped, doubts } = outline;
  const repairs = !options.verbatim && !options.lookupColumns;
  const units = repairs && header >= 0 ? findUnits(outline) : [];
  const below = repairs && header >= 0 ? rowsBelow(head, header).slice(units.length) : head.slice(header + 1);
  const sample: Sample = { ...outline, columns: columnsOf(head[header] ?? [], below), rows: below };
  const reading = header < 0 ? headerless(sample, outline, isWhole) : withHeader(sample, outline, units.length);
  const { layout } = reading;
  const { start, end } = findBody(file, outline, units, repairs && !options.tokenize ? layout : undefined);

  const multiline = dialect.quotes && head.some((cells) => cells.some((cell) => /[\r\n]/.test(cell)));
  const storage: DelimitedStorage = { format: 'delimited', ...dialect, leastCells: leastCells(reading, sample) };
  if (header < 0) storage.isHeaderless = true;
  else if (repairs) storage.header = isSureHeader(reading, outline) ? [...head[header]] : [];
  if (end < file.size) storage.totalsBytes = file.size - end;
  if (!options.lookupColumns) storage.watched = outline.watched;
  if (comments.lines.length > 0) storage.comment = comments.lines[0].slice(0, 40);
  else if (multiline) storage.comments = 'none';
  const table = { ...reading, storage };

  const rows = below.filter((row) => skipped + row.end > start && skipped + row.end <= end);
  // No data frame wrote lines of uneven length.
  const isRagged = layout.kind === 'cells' && !isEven(rows);
  const later = multiline || isRagged || options.asRecords || options.tokenize ? [] : laterRows(outline);
  table.leftovers = findLeftovers(table, { ...sample, rows: [...rows, ...later] }, bareWords(comments.rest, dialect));
  if (!isWhole) addDoubts(table, { ...sample, rows }, outline.text, later);
  if (options.asRecords && header > 0 && !outline.isByNames)
    doubts.push('if the first row is the header, pass header: true.');
  // Baskets may be longer than a header such as "id,items".
  if (layout.kind === 'cells' && table.filters.length === 0) table.columns = [];
  const recordBytes = (head.at(-1)?.end ?? 1) / Math.max(1, head.length);
  const firstItems = layout.kind === 'cells' ? rows.flat() : [];
  return { range: { file, table, start, end }, sample, recordBytes, multiline, firstItems };
}

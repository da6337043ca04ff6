// Plans the reading of one delimited text file from its first rows.
import { UsageError } from '../engine/errors.js';
import type { InputFile } from '../engine/files.js';
import { detectSeparator, dialectWith, namedSeparator, SEPARATORS } from './dialect.js';
import { type HeadRow, splitHead } from './head.js';
import { columnsOf, indexOfColumn, looksLikeHeader, MOST_TITLE_ROWS, skipTitles } from './header.js';
import { namedColumns, readingOf } from './layout.js';
import type { InputOptions } from './options.js';
import { type Dialect, NO_SEPARATOR, type Table, type TableRange } from './table.js';

export interface Planned {
  range: TableRange;
  /** The mean size of a record. */
  recordBytes: number;
  /** Whether a cell in the first rows has a line break. */
  multiline: boolean;
}

/** A byte-order mark, and the line with which Excel is told the separator. */
const PREAMBLE = /^\uFEFF?(?:"?sep=([^\r\n"])"?[\t;,]*(?:\r\n?|\n))?/i;

/** Finds the separator and the row under which the columns that the user named exist. */
function findNamedHeader(text: string, separators: string[], options: InputOptions): [Dialect, number] | undefined {
  const names = namedColumns(options);
  const has = (cells: string[], name: string): boolean =>
    indexOfColumn(cells, name) >= 0 || name.split(',').every((part) => indexOfColumn(cells, part) >= 0);
  const found = separators.flatMap((separator) => {
    const dialect = dialectWith(separator, text, options);
    const rows = splitHead(text, dialect, MOST_TITLE_ROWS + 1);
    const matching = rows.filter(({ cells }) => names.every((name) => has(cells, name)));
    // A title may be the same word as a column, so a wider match wins.
    const row =
      matching.find((match) => columnsOf(match).length > 1 && rows.indexOf(match) <= skipTitles(rows)) ?? matching[0];
    return row ? [{ dialect, index: rows.indexOf(row), width: columnsOf(row).length }] : [];
  });
  const [best] = found.sort((a, b) => b.width - a.width);
  if (best?.width !== 1 || separators.length === 1) return best && [best.dialect, best.index];
  // With one column there is nothing to separate, and an unquoted list in it must stay whole.
  return [{ separator: NO_SEPARATOR, quotes: options.quotes ?? true }, best.index];
}

function findHeader(rows: HeadRow[], separator: string, options: InputOptions): number | undefined {
  if (options.header === false || rows.length === 0) return undefined;
  const index = skipTitles(rows);
  if (options.oneHot || namedColumns(options).length > 0) return index;
  const found = [index, 0].find((row) => looksLikeHeader(rows[row], rows.slice(row + 1), separator));
  return found ?? (options.header ? 0 : undefined);
}

/** `usualSeparator` is for a file that has nothing to tell its own by. */
export function planDelimited(file: InputFile, head: string, options: InputOptions, usualSeparator = ' '): Planned {
  const [preamble, sepLine] = PREAMBLE.exec(head) as RegExpExecArray;
  const text = head.slice(preamble.length);
  const named = namedSeparator(sepLine, options);
  const needsHeader = namedColumns(options).length > 0 || options.oneHot === true;
  if (needsHeader && options.header === false)
    throw new UsageError('Columns are found by name, so --no-header cannot be used with column flags.');

  const byNames =
    namedColumns(options).length > 0 ? findNamedHeader(text, named ? [named] : SEPARATORS, options) : undefined;
  const wholeLines = options.tokenize !== undefined && options.items === undefined;
  const guess = (): string | undefined => {
    try {
      return detectSeparator(file, text, options);
    } catch (error) {
      if (!wholeLines) throw error;
    }
  };
  const dialect = byNames?.[0] ?? dialectWith(named ?? guess() ?? usualSeparator, text, options);
  const rows = splitHead(text, dialect);
  const header = byNames?.[1] ?? findHeader(rows, dialect.separator, options);

  let table: Table = { ...dialect, columns: [], leastCells: 0, layout: { kind: 'cells', ignored: [] }, filters: [] };
  if (header !== undefined) {
    const body = rows.slice(header + 1);
    table = { ...dialect, ...readingOf(file.name, columnsOf(rows[header], body), body, options) };
    // Baskets under a header such as "items" may be longer than it.
    if (table.layout.kind === 'cells' && table.filters.length === 0) table.columns = [];
  } else if (wholeLines) {
    table = { ...table, separator: NO_SEPARATOR, quotes: false, layout: { kind: 'column', column: 0 } };
  }
  const skipped = header === undefined ? 0 : rows[header].end;
  return {
    range: { file, table, start: Buffer.byteLength(head.slice(0, preamble.length + skipped)), end: file.size },
    recordBytes: (rows.at(-1)?.end ?? 1) / Math.max(1, rows.length),
    multiline: table.quotes && rows.some(({ cells }) => cells.some((cell) => /[\r\n]/.test(cell))),
  };
}

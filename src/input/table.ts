// What the driver has worked out about a delimited file, as the tasks that read it need it.

import { UsageError } from '../model/errors.js';
import { type FileRange, type InputFile, lineNumberAt } from './files.js';

/** For a file of one column. As a byte, it never occurs in UTF-8. */
export const NO_SEPARATOR = '\xff';

export interface Dialect {
  separator: string;
  quotes: boolean;
}

export type Layout =
  /** Each cell is an item, but for the `ignored` columns. */
  | { kind: 'cells'; ignored: number[] }
  /** One cell holds the items. */
  | { kind: 'column'; column: number }
  /** A row adds its item to the basket of its key. Without a column, it only shows that the key exists. */
  | { kind: 'rows'; keys: number[]; column: number | undefined }
  /** A row is an object. The field of each column, or null for one that is left out. */
  | { kind: 'record'; fields: (string | null)[] }
  /** The item of each column, or null for one that is ignored. */
  | { kind: 'one-hot'; items: (string | null)[] };

export interface Table extends Dialect {
  /** Empty when the file has no header. */
  columns: string[];
  /** The cells that a row must have. */
  leastCells: number;
  layout: Layout;
  filters: { column: number; values: string[] }[];
  /** Set when the file was converted from another format: its first cell is then the position in the original. */
  converted?: { origin: InputFile | undefined; basketColumn?: string };
}

export interface TableRange extends FileRange {
  table: Table;
}

/** How cells become items, the same for every input of a job. */
export interface Cleaning {
  split: string | undefined;
  tokenize: 'words' | 'hashtags' | undefined;
  atLeast: number | undefined;
  lowercase: boolean;
  /** Items that count as another, or as nothing. */
  replacements: [item: string, replacement: string | null][];
  dropEmpty: boolean;
  skipBadRows: boolean;
}

export const BAD_ROW = 'BAD_ROW';

/** Names the file and the line of the record at `offset`. `position` is the record's first cell. */
export function placeOf({ file, table }: TableRange, offset: number, position: string): string {
  if (!table.converted) return `${file.name}, line ${lineNumberAt(file, offset)}`;
  const { origin } = table.converted;
  return origin ? `${file.name}, line ${lineNumberAt(origin, Number(position))}` : `${file.name}, row ${position}`;
}

export function badRow(place: string, fault: string): UsageError {
  return new UsageError(`${place}: ${fault} Or leave out such rows with --skip-bad-rows.`, BAD_ROW);
}

// What the driver has worked out about an input, as the tasks that read it need it.

import { sumOf } from '../model/arrays.js';
import type { Dialect } from '../wasm/read/text/records.js';
import type { DateOrder } from './cell-values.js';
import type { Condition } from './conditions.js';
import type { Cutting, Leftovers } from './item-text.js';
import type { FileRange } from './sources/files.js';
import { placeInText } from './sources/lines.js';

export { NO_SEPARATOR } from '../wasm/read/text/records.js';
export type { Dialect };

/** A negative column is one that a folder's name gives: -1 is the first of the table's `constants`. */
export type Layout =
  /** Each cell is an item, but for the `ignored` columns. They are guessed if no header or option shows them. */
  | { kind: 'cells'; ignored: number[]; isGuessed?: boolean }
  /** These cells hold the items. */
  | { kind: 'column'; columns: number[] }
  /** A row adds its items to the basket of its key. Without a column, it only shows that the key exists. */
  | { kind: 'rows'; keys: number[]; columns: number[] }
  /** Each of these cells gives the item `column=value`. */
  | { kind: 'categories'; columns: number[] }
  /** A row is an object. The field of each column, or null for one that is left out. */
  | { kind: 'record'; fields: (string | null)[] }
  /** The item of each column, or null for one that is ignored. */
  | { kind: 'one-hot'; items: (string | null)[] };

/** What the flags make of a table's columns. */
export interface Reading {
  /** Empty when the file has no header. */
  columns: string[];
  /** Columns that have one text in every row. */
  constants: [name: string, text: string][];
  layout: Layout;
  filters: { column: number; condition: Condition }[];
  /** The column that says how many baskets a row stands for. */
  weight?: number;
  /** The column of --by, and those whose product is the --value. */
  group?: number;
  value?: number[];
  /** The column of --time, and any other with the time of day. */
  time?: { column: number; clock?: number; condition: { dateOrder?: DateOrder } };
  /** The cells that --missing names. */
  missing?: string[];
  /** By column, or for `EVERY_CELL`. */
  leftovers?: Record<number, Leftovers>;
}

/** In the place of a column, where each cell is an item. */
export const EVERY_CELL = Number.MAX_SAFE_INTEGER;

/** How a table is stored. Each format adds what its reader needs. */
export interface TableStorage {
  format: 'delimited' | 'json' | 'arff' | 'spmf' | 'parquet' | 'arrow' | 'packed';
  /** With it, ranges count rows and not bytes. A row is about as much work as this many bytes of text. */
  rowBytes?: number;
  /** The runs of rows that are stored together, such as Parquet's row groups. */
  blocks?: Block[];
  /** The item that ends each event of a sequence. */
  eventMark?: string;
}

export interface Block {
  firstRow: number;
  rows: number;
}

export interface DelimitedStorage extends TableStorage, Dialect {
  format: 'delimited';
  /** The cells that a row must have. */
  leastCells: number;
  /** Present if rows that repeat these names, and subtotals, are to be left out. Empty if only subtotals are. */
  header?: string[];
  isHeaderless?: boolean;
  /** Marks that the sample lacked, and that could change how the file is read. So could a comment, if it had none. */
  watched?: string[];
  /** The first comment of the sample. */
  comment?: string;
  /** How many of the file's last bytes are totals and notes. A stream that proves to have some is scanned again. */
  totalsBytes?: number;
}

export interface Table<S extends TableStorage = TableStorage> extends Reading {
  storage: S;
}

/** The records that start from `start` up to `end`. */
export interface TableRange<S extends TableStorage = TableStorage> extends FileRange {
  table: Table<S>;
  /** Of each row's weight it has one of so many even shares. Other partitions have the rest. */
  share?: [index: number, count: number];
  /** The row in which --limit is reached, and as much of its weight as is wanted. */
  lastRow?: [position: number, weight: number];
}

/** What was taken for granted where the input does not say, and what may be wrong. A sentence each. */
export interface Remarks {
  assumed: string[];
  warnings: string[];
}

/** How cells become items, the same for every input of a job. */
export interface Cleaning extends Cutting {
  atLeast: number | undefined;
  lowercase: boolean;
  /** Items that count as another, or as nothing. */
  replacements: [item: string, replacement: string | null][];
  /** The edges of the bins of the columns that have any, by their names in lower case. */
  bins?: Map<string, number[]>;
  dropEmpty: boolean;
  skipBadRows: boolean;
  /** Whether the baskets come with the tags of their groups, and with values. */
  hasTags?: boolean;
  hasValues?: boolean;
  /** Whether they are sequences, and with --time the first time, which shows what all of them are. */
  hasEvents?: boolean;
  firstTime?: { cell: string; isDate: boolean };
  /** About the files that its words came from. */
  warnings?: string[];
}

export const isDelimited = (table: Table): table is Table<DelimitedStorage> => table.storage.format === 'delimited';

/** Where cells are separated by semicolons, 1,234 is little more than one. */
export const hasDecimalCommas = (table: Table): boolean => isDelimited(table) && table.storage.separator === ';';

export const nameOfColumn = ({ columns, constants }: Reading, column: number): string | undefined =>
  column < 0 ? constants[-1 - column][0] : columns[column];

/** The columns that the layout takes items, keys or fields from. */
export function layoutColumns({ columns, layout }: Reading): number[] {
  if (layout.kind === 'column' || layout.kind === 'categories') return layout.columns;
  if (layout.kind === 'rows') return [...layout.keys, ...layout.columns];
  if (layout.kind === 'cells') return [...columns.keys()].filter((column) => !layout.ignored.includes(column));
  const names = layout.kind === 'record' ? layout.fields : layout.items;
  return [...names.keys()].filter((column) => names[column] !== null);
}

/** The columns that say whether a row counts, how often, where, when and for how much. */
export const decidingColumns = ({ filters, weight, group, time, value = [] }: Reading): number[] =>
  [...filters.map(({ column }) => column), weight, group, time?.column, time?.clock, ...value].filter(
    (column) => column !== undefined,
  );

/** The stored columns that a reader must supply. */
export function columnsInUse(reading: Reading): number[] {
  const columns = new Set([...layoutColumns(reading), ...decidingColumns(reading)]);
  return [...columns].filter((column) => column >= 0 && column < reading.columns.length);
}

/** The work of reading some ranges, in bytes of text. */
export const bytesOf = (ranges: TableRange[]): number =>
  sumOf(ranges.map(({ table, start, end }) => (end - start) * (table.storage.rowBytes ?? 1)));

/** Names the file, and the line or the row at a position of a range. */
export function placeOf({ file, table }: TableRange, position: number): string {
  return table.storage.rowBytes === undefined ? placeInText(file, position) : `${file.name}, row ${position + 1}`;
}

/** For a source without records. */
export const NOTHING_TO_READ: Reading = {
  columns: [],
  constants: [],
  layout: { kind: 'column', columns: [0] },
  filters: [],
};

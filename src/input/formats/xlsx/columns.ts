// Where in a sheet the header and the columns that the flags name are. The repairs need that before there is any text.
import { indexOfColumn } from '../../detect/columns.js';
import { MOST_TITLE_ROWS, skipTitles } from '../../detect/text/header.js';
import { listOf, type ReadingOptions, rowColumns } from '../../options.js';
import { flatText, type Row } from './sheet.js';

/** The options that bear on a sheet, as plain data for a task. */
export interface SheetRequest extends Pick<ReadingOptions, (typeof PASSED_ON)[number]> {
  oneHot?: boolean;
  items: string[];
  /** The columns of --basket, --where, --weight, --by and --value. */
  keys: string[];
  ignore: string[];
  hasBasket: boolean;
}

export interface Columns {
  /** Absent if there is none, or if only the detection of delimited text can tell. */
  header: Row | undefined;
  items: number[];
  /** Those of --items, --basket and --where. */
  needed: number[];
  ignored: number[];
  /** Whether the run reads those that are needed and no others. */
  readsOnlyNeeded: boolean;
  /** Whether every column that the flags name was found. */
  areAllFound: boolean;
}

const PASSED_ON = ['sheet', 'split', 'tokenize', 'asRecords', 'header', 'separator', 'verbatim'] as const;

export function sheetRequest(options: ReadingOptions): SheetRequest {
  return {
    ...Object.fromEntries(PASSED_ON.map((name) => [name, options[name]])),
    // Either has a header, and no lists in its cells.
    oneHot: options.oneHot || options.categorical,
    items: listOf(options.items),
    keys: [...listOf(options.basket), ...Object.keys(options.where ?? {}), ...rowColumns(options)],
    ignore: listOf(options.ignore),
    hasBasket: options.basket !== undefined,
  };
}

const namesIn = (row: Row | undefined): string[] => Array.from(row?.cells ?? [], flatText);

/** The first row that is not a title. */
export function firstTableRow(rows: Row[]): Row | undefined {
  const top = rows.slice(0, MOST_TITLE_ROWS + 1);
  return top[skipTitles(top.map(({ cells }) => cells))];
}

/** The columns of these names, which may be joined by commas. -1 for one that is not there. */
function find(names: string[], header: Row | undefined, request: SheetRequest): number[] {
  const texts = namesIn(header);
  const indexOf = (name: string): number =>
    request.header === false ? (/^\d+$/.test(name) ? Number(name) - 1 : -1) : indexOfColumn(texts, name);
  return names.flatMap((name) => (indexOf(name) >= 0 ? [name] : name.split(',')).map(indexOf));
}

function findHeader(rows: Row[], names: string[], request: SheetRequest): Row | undefined {
  if (request.header === false) return undefined;
  const first = firstTableRow(rows);
  if (names.length === 0) return request.header || request.oneHot || request.asRecords ? first : undefined;
  const top = rows.slice(0, MOST_TITLE_ROWS + 1);
  const matches = top.map((row) => find(names, row, request).filter((column) => column >= 0).length);
  const most = Math.max(1, ...matches);
  const best = top.filter((_, index) => matches[index] === most);
  // A title may be the same word as a column.
  return best.find((row) => row === first) ?? best[0];
}

export function locateColumns(rows: Row[], request: SheetRequest): Columns {
  const { items, keys, ignore } = request;
  const names = [...items, ...keys, ...ignore];
  const header = findHeader(rows, names, request);
  const found = (some: string[]): number[] => find(some, header, request).filter((column) => column >= 0);
  return {
    header,
    items: found(items),
    needed: found([...items, ...keys]),
    ignored: found(ignore),
    readsOnlyNeeded: items.length > 0 || request.hasBasket,
    areAllFound: !find(names, header, request).includes(-1),
  };
}

export const rowsBelow = (rows: Row[], header: Row | undefined): Row[] =>
  header ? rows.filter(({ number }) => number > header.number) : rows;

/** Whether the run reads this column. */
export const isInUse = (column: number, { readsOnlyNeeded, needed, ignored }: Columns): boolean =>
  readsOnlyNeeded ? needed.includes(column) : !ignored.includes(column);

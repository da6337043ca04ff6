// Records whose fields are not their columns: lists that are rows of cells, and baskets spread over numbered fields.

import { optionList } from '../../../model/options/spelling.js';
import { BadRecord } from '../../bad-rows.js';
import { isBooleanCell } from '../../cell-values.js';
import type { Document, Value } from '../../json-parser.js';
import { type ColumnRequest, foldCase, ITEMS_COLUMN } from '../fields.js';

/** What a file says of its records. */
export interface RecordHints {
  /** The columns of a record that is a list. */
  cellNames?: string[];
  /** Fields that only label their record. */
  indexColumns?: string[];
}

export interface RecordForm {
  cellNames?: string[];
  /** The first record is no row: it gave the `cellNames`. */
  hasHeader?: boolean;
  /** A list's cells are the columns 1, 2 and so on. */
  isNumbered?: boolean;
  /** The fields 0, 1, 2 and so on hold one basket. */
  isPadded?: boolean;
  omitted?: string[];
}

/** What pandas calls an index that has no name. */
const UNNAMED_INDEX = /^(index|level_\d+)$/;

const LEAST_ROWS = 3;

export const isNumber = (name: string): boolean => /^\d+$/.test(name);

export const isNumbering = (names: string[]): boolean =>
  names.length > 0 && names.every((name, place) => name === `${place}`);

/** The columns that the flags expect of the file. */
export function namesIn({ columns = [], where, ignore, optional }: ColumnRequest): string[] {
  const names = new Set([...columns, ...where.map(([name]) => name), ...ignore]);
  return [...names].filter((name) => !optional.includes(name));
}

/** Lists are baskets, unless they hold lists, or the flags ask for columns that they can only have as rows. */
function formOfLists(records: Value[], request: ColumnRequest): RecordForm | undefined {
  const [first] = records;
  if (!Array.isArray(first)) return undefined;
  const names = namesIn(request);
  const asksForColumns = names.some((name) => foldCase(name) !== ITEMS_COLUMN);
  const isHeading = (name: string): boolean => (first as string[]).some((cell) => foldCase(cell) === foldCase(name));
  if (
    asksForColumns &&
    !names.some(isNumber) &&
    first.every((cell) => typeof cell === 'string') &&
    names.every(isHeading)
  )
    return { cellNames: first, hasHeader: true };
  const holdLists = records.every((record) => Array.isArray(record) && record.some(Array.isArray));
  const isNumbered =
    names.length === 0
      ? holdLists || !(request.columns || request.layout === 'open' || request.layout === 'record')
      : names.some(isNumber) || (asksForColumns && (holdLists || request.layout === 'rows'));
  return isNumbered ? { isNumbered } : undefined;
}

/** Of lists that are read as baskets, but look like the rows of a table. */
export function doubtsAboutLists(records: Value[], request: ColumnRequest): string[] {
  const rows = records.filter((record) => Array.isArray(record));
  const width = rows[0]?.length;
  if (request.layout !== 'open' || rows.length < LEAST_ROWS || rows.some(({ length }) => length !== width)) return [];
  if (width > 2 && rows.flat().every((cell) => /^([01]|true|false)$/.test(`${cell}`)))
    return [
      `its lists look like the rows of a one-hot table. If so, add ${optionList({ header: false, oneHot: true })}.`,
    ];
  if (width < 2 || !rows.every(([id, item]) => isNumber(`${id}`) && !/^-?[\d.]+$/.test(`${item}`))) return [];
  const cure = optionList({ header: false, ...(width === 2 ? { basket: 1, items: 2 } : { ignore: 1 }) });
  return [`every list starts with a number, which is taken for an item. If it is an id, add ${cure}.`];
}

/** As `DataFrame(list_of_lists)` has them. Truth values under such names are a one-hot table. */
function arePadded(records: Value[], cellNames: string[] | undefined, labels: string[]): boolean {
  const names = new Set<string>();
  let hasItems = false;
  for (const record of records) {
    const fields = Array.isArray(record) ? record.map((cell, at) => [cellNames?.[at] ?? '', cell] as const) : record;
    if (typeof fields === 'string') return false;
    for (const [name, cell] of fields ?? []) {
      if (labels.includes(name)) continue;
      if (!isNumber(name) || (cell !== null && typeof cell !== 'string')) return false;
      names.add(name);
      hasItems ||= cell !== null && !isBooleanCell(cell);
    }
  }
  return hasItems && isNumbering([...names]);
}

/** Where a list is a basket unless the file names its cells. */
export function formOfRecords(
  records: Value[],
  request: ColumnRequest,
  hints: RecordHints = {},
): RecordForm | undefined {
  const { cellNames, indexColumns = [] } = hints;
  const names = namesIn(request);
  const mayBePadded = request.layout === 'open' && !names.some(isNumber);
  if (mayBePadded && arePadded(records, cellNames, [...indexColumns, ...names])) return { cellNames, isPadded: true };
  const makesItemsOfAll = !request.columns && request.layout !== 'record';
  const omitted = indexColumns.filter((name) => makesItemsOfAll && UNNAMED_INDEX.test(name) && !names.includes(name));
  return cellNames || omitted.length > 0 ? { cellNames, omitted } : undefined;
}

/** By the first records. Nothing if they can be read as they are. */
export const formOf = (records: Value[], request: ColumnRequest, hints: RecordHints = {}): RecordForm | undefined =>
  (hints.cellNames ? undefined : formOfLists(records, request)) ?? formOfRecords(records, request, hints);

export function assumedOf(form: RecordForm | undefined): string[] {
  if (form?.isPadded) return ['The columns 0, 1, 2 and so on hold a basket a row.'];
  if (form?.isNumbered) return ['Each list is a row, with columns numbered from 1.'];
  return form?.hasHeader ? ['The first list names the columns of the others.'] : [];
}

function fieldsOf(value: Value, { cellNames, isNumbered }: RecordForm): Document {
  if (value instanceof Map) return value;
  if (!Array.isArray(value) || !(cellNames || isNumbered)) return new Map([[ITEMS_COLUMN, value]]);
  if (cellNames && value.length > cellNames.length)
    throw new BadRecord(`the row has ${value.length} cells for ${cellNames.length} columns`);
  const fields: Document = new Map(value.map((cell, place) => [cellNames?.[place] ?? `${place + 1}`, cell]));
  if (fields.size < value.length) throw new BadRecord('two columns have one name', 'Rename one');
  return fields;
}

/** Makes a record of a parsed value, in the form that its file has. */
export function shapeRecord(value: Value, form: RecordForm | undefined): Document {
  const record = value === null ? new Map() : fieldsOf(value, form ?? {});
  if (!form?.isPadded && !form?.omitted?.length) return record;
  const shaped: Document = new Map();
  const items: Value[] = [];
  for (const [name, cell] of record) {
    // Padding turns whole numbers into floats, but only in the columns that have some.
    if (form.isPadded && isNumber(name))
      items.push(typeof cell === 'string' ? cell.replace(/^(-?\d+)\.0$/, '$1') : cell);
    else if (!form.omitted?.includes(name)) shaped.set(name, cell);
  }
  return form.isPadded ? shaped.set(ITEMS_COLUMN, items) : shaped;
}

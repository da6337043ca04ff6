// A table that was found in a JSON object, and how the columns that the flags name refer to it.

import { BadRecord } from '../../../bad-rows.js';
import type { Document, Value } from '../../../json-parser.js';
import { type ColumnRequest, foldCase, ITEMS_COLUMN, isWithin } from '../../fields.js';
import { namesIn, type RecordHints } from '../record-form.js';
import type { Outline, Part } from './outline.js';
import type { Row } from './rows.js';

export interface JsonTable extends RecordHints {
  /** The dotted path that leads to it. Empty if it is the file's object. */
  path: string;
  /** What it takes up of the file. */
  part: Part;
  /** Set if its rows are the records of this list, which can be read by byte range. */
  list?: Part;
  rows(): Iterable<Row>;
  /** Whether the file says what the table is, so that its shape need not. */
  isDeclared?: boolean;
  assumed: string;
  doubt?: string;
}

/** An object that may be a table. */
export interface Site {
  outline: Outline;
  request: ColumnRequest;
  object: Part;
  path: string;
  members: Part[];
  /** The columns that the flags name, as seen from within the object. */
  named: string[];
}

/** What flags may call the keys of the rows. The first is what records call them. */
export const KEY_COLUMNS = ['key', 'index'];

const SAMPLED_ROWS = 100;
const SAMPLED_BYTES = 1 << 18;

export const isKeyColumn = (name: string): boolean => KEY_COLUMNS.includes(foldCase(name));

/** A name may start with the path to its table. The path alone stands for a table of plain lists. */
export function withoutPath(name: string, path: string): string {
  return path !== '' && isWithin(name, path) ? name.slice(path.length + 1) || ITEMS_COLUMN : name;
}

export function siteOf(outline: Outline, request: ColumnRequest, object: Part, path: string): Site {
  const named = namesIn(request).map((name) => withoutPath(name, path));
  return { outline, request, object, path, members: outline.partsOf(object), named };
}

/** Those of the members that the flags name, or lead into. */
export const namedAmong = (members: Part[], named: string[]): Part[] =>
  members.filter(({ key }) => named.some((name) => isWithin(name, key)));

export const subjectOf = (path: string): string => (path === '' ? 'the object' : JSON.stringify(path));

export function firstRows(table: JsonTable): (Row & { value: Value })[] {
  const rows: (Row & { value: Value })[] = [];
  for (const { offset, key, value } of table.rows()) {
    if (!(value instanceof BadRecord)) rows.push({ offset, key, value });
    if (rows.length === SAMPLED_ROWS || (rows.length > 1 && offset - rows[0].offset > SAMPLED_BYTES)) break;
  }
  return rows;
}

/** The record with its row's key as the first field, unless it has such a field of its own. */
export function withKey(record: Document, name: string, key: string): Document {
  for (const own of record.keys()) if (own.toLowerCase() === name.toLowerCase()) return record;
  return new Map<string, Value>([[name, key], ...record]);
}

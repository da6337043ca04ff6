// Sources that name their own columns: what the flags ask of them, which fields they have, and which become columns.

import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import { type Condition, conditionsOf } from '../conditions.js';
import { comparable } from '../detect/columns.js';
import { namedColumns } from '../detect/layout/layout.js';
import type { DecodingOptions } from '../detect/plain-files.js';
import type { Document, Value } from '../json-parser.js';
import { listOf, type ReadingOptions, rowColumns } from '../options.js';
import type { ValueType } from './columnar/value-types.js';

/** What the flags ask of a source that names its own columns. */
export interface ColumnRequest {
  /** What the flags make of a row. If that is `open`, a list column may be the basket. */
  layout: 'open' | 'column' | 'rows' | 'one-hot' | 'categories' | 'record';
  /** The columns that the job reads, in the user's spelling; all of them when absent. */
  columns: string[] | undefined;
  /** Those of `columns` that a folder's name gives if the source does not. */
  optional: string[];
  /** Columns that give no items where the format itself says what a basket is. */
  ignore: string[];
  /** The columns that say whether a row counts. A format may use their conditions to pass over rows. */
  where: [column: string, conditions: Condition[]][];
  skipBadRows: boolean;
  /** Whether only some of a record's columns will be read, once it is known which it has. */
  isLookup?: boolean;
  /** Whether the order within a list counts. */
  asSequences?: boolean;
  /** Whether a guess at the columns from the first records has proved wrong. */
  surveysAll: boolean;
}

export interface OpeningOptions extends ReadingOptions, DecodingOptions {
  surveysAll?: boolean;
}

export function requestFor(options: OpeningOptions, optional: string[] = []): ColumnRequest {
  const { items, basket, oneHot, categorical, asRecords, skipBadRows = false, surveysAll = false } = options;
  const columns = namedColumns(options).flatMap((name) =>
    [...listOf(items), ...rowColumns(options), ...Object.keys(options.where ?? {})].includes(name)
      ? [name]
      : name.split(','),
  );
  const byItems = basket !== undefined ? 'rows' : items !== undefined ? 'column' : undefined;
  return {
    layout: byItems ?? (asRecords ? 'record' : oneHot ? 'one-hot' : categorical ? 'categories' : 'open'),
    columns: byItems && columns,
    optional,
    ignore: listOf(options.ignore).flatMap((name) => name.split(',')),
    where: [...conditionsOf(options.where), ...rowColumns(options).map((name): [string, Condition[]] => [name, []])],
    skipBadRows,
    isLookup: options.lookupColumns !== undefined,
    asSequences: options.asSequences,
    surveysAll,
  };
}

export interface Field {
  /** The dotted path, as the source spells it. */
  name: string;
  /** What it held in at least one record. A list inside another list's objects does not count as a list. */
  scalar: boolean;
  list: boolean;
  object: boolean;
  /** A key on the path has a dot of its own. */
  dottedKey: boolean;
}

export interface PlannedColumn {
  name: string;
  /** `named` by the user, read as one of `all` or for a `record`, read though `ignored`, or left empty because it is `unused`. */
  use: 'named' | 'all' | 'record' | 'ignored' | 'unused';
}

export interface ColumnPlan {
  columns: PlannedColumn[];
  /** The column that holds the baskets when the user names none, if the source leaves no doubt. */
  basketColumn: string | undefined;
  /** Whether a column in use is a list. */
  hasLists: boolean;
  /** By column, where the source has more than text. */
  types?: (ValueType | undefined)[];
}

/** The column of a source whose records are plain lists. */
export const ITEMS_COLUMN = 'items';
export const PLAIN_LISTS: ColumnPlan = {
  columns: [{ name: ITEMS_COLUMN, use: 'all' }],
  basketColumn: ITEMS_COLUMN,
  hasLists: true,
};
/** How many records a source's fields are first guessed from. */
export const SAMPLED_RECORDS = 1000;
const MAX_FIELDS = 20_000;
/** Each unused column costs a cell in every parsed record, so a wider source keeps only those in use. */
const MOST_UNUSED_COLUMNS = 500;

export const foldCase = (name: string): string => name.normalize().toLowerCase();

/** Whether a dotted path is `parent`, or leads through it. */
export const isWithin = (name: string, parent: string): boolean =>
  `${foldCase(name)}.`.startsWith(`${foldCase(parent)}.`);

export const columnsRead = (columns: PlannedColumn[]): number[] =>
  [...columns.keys()].filter((column) => columns[column].use !== 'unused');

export const newField = (name: string): Field => ({
  name,
  scalar: false,
  list: false,
  object: false,
  dottedKey: false,
});

/** Collects the fields of the records that it is shown. Past the limit, it adds only those that were asked for. */
export class FieldSurvey {
  private readonly byName = new Map<string, Field>();
  private readonly wanted: Set<string>;

  constructor(wanted: string[]) {
    this.wanted = new Set(wanted.map(foldCase));
  }

  get fields(): Field[] {
    return [...this.byName.values()];
  }

  add(document: Document, prefix = '', inList = false, underDottedKey = false): void {
    for (const [key, value] of document) {
      const name = prefix + key;
      let field = this.byName.get(name);
      if (!field) {
        field = newField(name);
        if (this.byName.size <= MAX_FIELDS || this.wanted.has(foldCase(name))) this.byName.set(name, field);
      }
      field.dottedKey ||= underDottedKey || key.includes('.');
      field.list ||= !inList && Array.isArray(value);
      this.addValue(field, value, inList);
    }
  }

  private addValue(field: Field, value: Value, inList: boolean): void {
    if (typeof value === 'string') field.scalar = true;
    else if (Array.isArray(value)) for (const element of value) this.addValue(field, element, true);
    else if (value) {
      field.object = true;
      this.add(value, `${field.name}.`, inList, field.dottedKey);
    }
  }
}

/** One field for each name, whatever its case, under its first spelling. */
function mergeSpellings(fields: Field[]): Map<string, Field> {
  const merged = new Map<string, Field>();
  for (const field of fields) {
    const known = merged.get(foldCase(field.name)) ?? newField(field.name);
    known.scalar ||= field.scalar;
    known.list ||= field.list;
    known.object ||= field.object;
    merged.set(foldCase(field.name), known);
  }
  return merged;
}

export function hasAll(fields: Field[], names: string[]): boolean {
  const present = new Set(fields.map(({ name }) => foldCase(name)));
  return names.every((name) => present.has(foldCase(name)));
}

export function planColumns(source: string, fields: Field[], request: ColumnRequest): ColumnPlan {
  const merged = mergeSpellings(fields);
  if (!request.columns && new Set(fields.map(({ name }) => name)).size > MAX_FIELDS) {
    throw new UsageError(
      `${source} has more than ${MAX_FIELDS} different fields. Name the one to read with ${option('items')}.`,
    );
  }
  const spelled = new Set(request.columns?.filter((name) => fields.some((field) => field.name === name)));
  // A name may have been saved with spaces around it.
  const keyOf = (name: string): string =>
    merged.has(foldCase(name))
      ? foldCase(name)
      : ([...merged.keys()].find((key) => comparable(key) === comparable(name)) ?? foldCase(name));
  const named = new Set(request.columns?.map(keyOf));
  const ignored = new Set(request.ignore.map(keyOf));
  for (const name of spelled) {
    const twin = [...spelled].find((other) => other !== name && foldCase(other) === foldCase(name));
    if (twin) throw new UsageError(`${source}: the fields ${name} and ${twin} differ only in case. Rename one.`);
    merged.set(foldCase(name), { ...(merged.get(foldCase(name)) as Field), name });
  }

  const lists = [...merged].filter(([key, { list }]) => list && !ignored.has(key));
  const basket =
    request.layout !== 'record' && lists.length === 1 && (!request.columns || named.has(lists[0][0]))
      ? lists[0][1]
      : undefined;
  const filtered = new Set(request.where.map(([name]) => keyOf(name)));
  const useOf = (key: string, field: Field): PlannedColumn['use'] => {
    const isBesideBasket = basket && request.layout === 'open' && field !== basket && !filtered.has(key);
    if (request.columns || isBesideBasket) return 'unused';
    return ignored.has(key) ? 'ignored' : request.layout === 'record' ? 'record' : 'all';
  };
  const columns: PlannedColumn[] = [];
  for (const [key, field] of merged) {
    const { name } = field;
    if (named.has(key)) columns.push({ name, use: 'named' });
    else if (field.object && !field.scalar && field !== basket) continue;
    else columns.push({ name, use: useOf(key, field) });
  }
  const narrow = request.columns && columns.length > MOST_UNUSED_COLUMNS && hasAll(fields, request.columns);
  const inUse = columns.filter(({ use }) => use !== 'unused');
  const hasLists = lists.some(([list]) => inUse.some(({ name }) => isWithin(name, list)));
  return { columns: narrow ? inUse : columns, basketColumn: basket?.name, hasLists };
}

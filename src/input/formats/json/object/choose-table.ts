// Which of the tables in a JSON object is meant, or whether the object is just one record.

import { UsageError } from '../../../../model/errors.js';
import { option } from '../../../../model/options/spelling.js';
import { printable } from '../../../../model/text.js';
import { type ColumnRequest, type Field, FieldSurvey, hasAll, ITEMS_COLUMN, isWithin } from '../../fields.js';
import { formOf, formOfRecords, namesIn, shapeRecord } from '../record-form.js';
import { innerTables, listedIn, ownTable } from './find-tables.js';
import { firstRows, isKeyColumn, type JsonTable, namedAmong, type Site, siteOf, withoutPath } from './json-table.js';
import { isFilled, isNested, type Outline } from './outline.js';

export interface Choice {
  /** Absent if the object is one record. */
  table?: JsonTable;
  /** Those of the flags' names that start with the table's path. */
  throughPath?: string[];
  doubt?: string;
}

interface Candidate {
  table: JsonTable;
  fields: Field[];
  throughPath: string[];
  /** How many of the named columns it has. */
  matches: number;
}

/** A larger object that holds a table is not also tried as a record. */
const MOST_RECORD_BYTES = 1 << 20;
const MOST_LISTED = 6;

const sizeOf = ({ table: { part } }: Candidate): number => part.end - part.offset;

function examine(table: JsonTable, request: ColumnRequest): Candidate {
  const names = namesIn(request);
  const rows = firstRows(table);
  const records = rows.map(({ value }) => value);
  const form = (table.list ? formOf : formOfRecords)(records, request, table);
  const survey = new FieldSurvey(names);
  for (const record of records) {
    const isBroken = Array.isArray(record) && record.length > (form?.cellNames?.length ?? record.length);
    if (!isBroken) survey.add(shapeRecord(record, form));
  }
  const { fields } = survey;
  const has = (name: string): boolean => hasAll(fields, [name]) || (isKeyColumn(name) && rows[0]?.key !== undefined);
  const throughPath = names.filter((name) => !has(name) && has(withoutPath(name, table.path)));
  return { table, fields, throughPath, matches: names.filter(has).length + throughPath.length };
}

function fieldsAsRecord(outline: Outline): Field[] {
  const { root } = outline;
  const survey = new FieldSurvey([]);
  if (root.end - root.offset <= MOST_RECORD_BYTES) survey.add(shapeRecord(outline.parse(root), undefined));
  return survey.fields;
}

/** Whether the object has what is asked for as one record, and not merely because this table is in it. */
function isRecordDespite({ outline, named }: Site, { table, fields, matches }: Candidate): boolean {
  if (named.length === 0) {
    const lists = table.list || table.isDeclared ? [] : fieldsAsRecord(outline).filter(({ list }) => list);
    return lists.length === 1 && !lists[0].object && !isWithin(lists[0].name, table.path);
  }
  const hasOwnNames = fields.some(({ name }) => name !== ITEMS_COLUMN) || named.some((n) => isWithin(n, table.path));
  return !(matches === named.length && hasOwnNames) && hasAll(fieldsAsRecord(outline), named);
}

/** `{"id": 7, "lines": [{"sku": "tea"}]}` is one basket under --items lines.sku, as it is in JSON Lines. */
function asOneOrder({ outline, request, members, named }: Site, candidate: Candidate): Choice | undefined {
  const { table, fields, throughPath } = candidate;
  const column = withoutPath(named[0] ?? '', table.path);
  const hasOwnFields = members.some((member) => isFilled(member) && !isNested(member));
  const isOneItemEach = !fields.some(({ name, list }) => list && isWithin(column, name));
  if (request.layout !== 'column' || !table.list || !throughPath.includes(named[0])) return undefined;
  if (!hasOwnFields || !isOneItemEach || !hasAll(fieldsAsRecord(outline), named)) return undefined;
  return { doubt: `it is read as one basket. If each of ${table.path} is a basket, use ${option('items', column)}.` };
}

function refuseSeveral({ outline, named }: Site, candidates: Candidate[]): never {
  const lines = candidates.slice(0, MOST_LISTED).map(({ table: { path }, fields }) => {
    const names = fields.slice(0, MOST_LISTED).map(({ name }) => name);
    return printable(`  ${path}: ${names.join(', ')}`);
  });
  const [{ table, fields }] = candidates.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  const column = (fields.find(({ name }) => name === named[0]) ?? fields.find(({ list }) => list) ?? fields.at(-1))
    ?.name;
  const path =
    column === undefined || (fields.length === 1 && column === ITEMS_COLUMN) ? table.path : `${table.path}.${column}`;
  const cure = `Name the columns with the path to one of them, as in ${option('items', path)}.`;
  throw new UsageError([`${outline.file.name} holds ${candidates.length} tables. ${cure}`, ...lines].join('\n'));
}

function refuseUnevenColumns({ outline, request, members, named }: Site): void {
  const lists = namedAmong(members, named).filter(({ kind }) => kind === 'list');
  if (request.layout !== 'rows' || new Set(lists.map(({ length }) => length)).size < 2) return;
  const lengths = lists.map(({ key, length }) => `${key} has ${length}`).join(', ');
  throw new UsageError(`${outline.file.name} has columns of different lengths: ${lengths}. Give each a cell a row.`);
}

export function chooseTable(outline: Outline, request: ColumnRequest): Choice {
  const site = siteOf(outline, request, outline.root, '');
  const { members, named } = site;
  const hasNamed = (table: JsonTable): boolean =>
    named.length === 0 || examine(table, request).matches === named.length;
  const own = ownTable(site);
  const examined = (tables: JsonTable[]): Candidate[] => tables.map((table) => examine(table, request));
  const all = examined(own && hasNamed(own) ? [own] : [...(own ? [own] : []), ...innerTables(site, hasNamed)]);
  const most = Math.max(0, ...all.map(({ matches }) => matches));
  const fitting = all.filter(({ matches }) => matches === most);
  // What merely has the shape of a table is metadata beside a longer list of records.
  const isMetadata = (each: Candidate): boolean =>
    !each.table.list && fitting.some((other) => other.table.list && sizeOf(other) > sizeOf(each));
  const best = fitting[0]?.table === own ? fitting.slice(0, 1) : fitting.filter((each) => !isMetadata(each));

  if (best.every((candidate) => isRecordDespite(site, candidate))) {
    refuseUnevenColumns(site);
    // A page of results may have none.
    const lists = members.filter(({ kind }) => kind === 'list');
    const isEmptyPage = best.length === 0 && lists.length > 0 && lists.every(({ length }) => length === 0);
    return isEmptyPage && !hasAll(fieldsAsRecord(outline), named) ? { table: listedIn(site, lists[0]) } : {};
  }
  if (best.length > 1) refuseSeveral(site, best);
  const [{ table, throughPath }] = best;
  return asOneOrder(site, best[0]) ?? { table, throughPath, doubt: table.doubt };
}

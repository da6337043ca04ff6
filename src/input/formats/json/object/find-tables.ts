// The tables that a JSON object is, or holds.

import type { Value } from '../../../json-parser.js';
import { foldCase, ITEMS_COLUMN, isWithin } from '../../fields.js';
import { isKeyColumn, type JsonTable, namedAmong, type Site, siteOf, subjectOf } from './json-table.js';
import {
  areColumnWords,
  labelRank,
  type Orientation,
  orientLists,
  orientObjects,
  SAMPLED_MEMBERS,
} from './orientation.js';
import { isFilled, isNested, MOST_COLUMNS, type Part } from './outline.js';
import { labelledRows, type Row, rowsAcross, rowsIn, rowsInGroups } from './rows.js';

const MOST_WRAPPERS = 8;
const MOST_WRAPPER_MEMBERS = 200;
/** So many members of one kind may be rows, whatever their keys. */
const MANY_ROWS = 8;

function byKey({ outline, object, path }: Site, doubt?: string): JsonTable {
  const assumed = `Each key of ${subjectOf(path)} is a row.`;
  return { path, part: object, rows: () => rowsIn(outline.file, object), assumed, doubt };
}

function byColumn({ outline, request, object, path, named }: Site, columns: Part[], doubt?: string): JsonTable {
  const isRead = (column: string): boolean => !request.columns || named.some((name) => isWithin(name, column));
  const assumed = `Each key of ${subjectOf(path)} is a column.`;
  return { path, part: object, rows: () => rowsAcross(outline.file, columns, isRead), assumed, doubt };
}

function oriented(site: Site, orient: (site: Site) => Orientation): JsonTable {
  const { members, doubt } = site.object.length > MOST_COLUMNS ? { members: 'rows', doubt: undefined } : orient(site);
  return members === 'rows' ? byKey(site, doubt) : byColumn(site, site.members.filter(isFilled), doubt);
}

export function listedIn({ outline, path }: Site, list: Part): JsonTable {
  const inner = path === '' ? list.key : `${path}.${list.key}`;
  const assumed = `The records are the list ${JSON.stringify(inner)}.`;
  return { path: inner, part: list, list, rows: () => labelledRows(outline.file, list, undefined), assumed };
}

/** Objects make a table if they are alike, or have labels for keys. */
function tableOfObjects(site: Site, objects: Part[]): JsonTable | undefined {
  const keys = objects
    .slice(0, SAMPLED_MEMBERS)
    .flatMap((object) => site.outline.partsOf(object, SAMPLED_MEMBERS).map(({ key }) => key));
  const areAlike = keys.length > 0 && 3 * new Set(keys).size <= 2 * keys.length;
  const isTable = areAlike || objects.length >= MANY_ROWS || labelRank(objects) > 0;
  return isTable ? oriented(site, orientObjects) : undefined;
}

const areOfOneLength = (lists: Part[]): boolean => lists.every(({ length }) => length === lists[0].length);

function tableOfLists(site: Site, lists: Part[]): JsonTable | undefined {
  const { outline, object, path, named } = site;
  const holding = (kind: 'object' | 'list'): boolean =>
    lists.slice(0, SAMPLED_MEMBERS).some((list) => outline.holds(list, kind));
  if (lists.length < 2) return undefined;
  if (holding('object')) {
    if (labelRank(lists) === 0 && !named.some(isKeyColumn)) return undefined;
    const assumed = `Each key of ${subjectOf(path)} has a list of records.`;
    return { path, part: object, rows: () => rowsInGroups(outline.file, object), assumed };
  }
  const isEven = areOfOneLength(lists) && lists.length === site.members.length;
  if (holding('list') && !(isEven && lists.some((list) => !outline.holds(list, 'list')))) return undefined;
  if (isEven) return oriented(site, orientLists);
  return areColumnWords(lists) || namedAmong(lists, named).length > 0 ? undefined : byKey(site);
}

/** Scalars are the fields of a record, unless they are texts under labels, or so many that they must be rows. */
function tableOfScalars(site: Site): JsonTable | undefined {
  const { request, path, members, named } = site;
  if (namedAmong(members, named).length > 0 || !members.some(({ kind }) => kind === 'text')) return undefined;
  const rank = labelRank(members);
  const couldBeRows = rank > 0 || (members.length >= MANY_ROWS && !areColumnWords(members));
  const isAsked = path === '' ? named.some((name) => foldCase(name) === ITEMS_COLUMN) : request.columns?.includes(path);
  const isNumbered = rank === 3 && (request.layout === 'open' || request.columns);
  return isNumbered || (isAsked && couldBeRows) ? byKey(site) : undefined;
}

const HEADINGS = /^(col(umn)?s|column_?names|headers?|fields)$/i;

/** A heading is a name, the levels of one, or an object that has one. */
function nameOf(heading: Value | undefined): string {
  if (heading instanceof Map) return nameOf(heading.get('name'));
  return Array.isArray(heading) ? heading.map(nameOf).filter(Boolean).join('.') : (heading ?? '');
}

const namesOf = (headings: Value | undefined): string[] => [headings ?? []].flat().map(nameOf);

function* underName(rows: Iterable<Row>, name: string): Generator<Row> {
  for (const row of rows) yield row.value instanceof Error ? row : { ...row, value: new Map([[name, row.value]]) };
}

/** An object that describes the list of rows that it holds: pandas' split and table layouts, and their like. */
function headedTable({ outline, request, object, path, members, named }: Site): JsonTable | undefined {
  const { file } = outline;
  const member = (key: string): Part | undefined => members.find((each) => each.key === key);
  const lists = members.filter(({ kind }) => kind === 'list');
  const data = lists.find(({ key }) => key === 'data');
  const indexOf = (rows: Part): Part | undefined =>
    lists.find(({ key, length }) => key === 'index' && length === rows.length);
  const table = (list: Part, assumed: string): JsonTable => ({
    ...{ path, part: object, list, assumed, isDeclared: true },
    rows: () => labelledRows(file, list, indexOf(list)),
  });

  const schemaPart = member('schema');
  const schema = data && schemaPart && !outline.holds(data, 'list') ? outline.parse(schemaPart) : undefined;
  if (data && schema instanceof Map && schema.has('fields'))
    return { ...table(data, 'The records are the list "data".'), indexColumns: namesOf(schema.get('primaryKey')) };

  const headings = lists.find(({ key }) => HEADINGS.test(key));
  const bodies = headings ? lists.filter((list) => list !== headings && list.key !== 'index') : [];
  const body = bodies.find((list) => outline.holds(list, 'list') || (list === data && list.length === 0));
  if (headings && body && outline.partsOf(body, 1).every(({ length }) => length === headings.length)) {
    const cellNames = namesOf(outline.parse(headings));
    const assumed = `${JSON.stringify(headings.key)} names the cells of the rows in ${JSON.stringify(body.key)}.`;
    const isBeyondCells = (name: string): boolean => !cellNames.some((cell) => isWithin(name, cell));
    const needsIndex = indexOf(body) && (request.layout === 'record' || named.some(isBeyondCells));
    if (cellNames.every(Boolean)) return { ...table(body, assumed), cellNames, list: needsIndex ? undefined : body };
  }

  const title = member('name');
  if (!data || !title || isNested(title) || members.length !== (indexOf(data) ? 3 : 2)) return undefined;
  const name = nameOf(outline.parse(title)) || ITEMS_COLUMN;
  const isSeries = indexOf(data) || outline.holds(data, 'list') || named.map(foldCase).includes(foldCase(name));
  if (!isSeries || outline.holds(data, 'object')) return undefined;
  const column = named.find((each) => ['data', ITEMS_COLUMN].includes(foldCase(each))) ?? name;
  const { rows, ...series } = table(data, `The list "data" is the column ${JSON.stringify(column)}.`);
  return { ...series, list: undefined, rows: () => underName(rows(), column) };
}

/** The table that the object itself is. */
export function ownTable(site: Site): JsonTable | undefined {
  const filled = site.members.filter(isFilled);
  const headed = headedTable(site);
  if (headed || filled.length === 0) return headed;
  if (filled.every(({ kind }) => kind === 'object')) return tableOfObjects(site, filled);
  if (!filled.some(isNested)) return tableOfScalars(site);
  const lists = filled.filter(({ kind }) => kind === 'list');
  const table = lists.length === filled.length ? tableOfLists(site, lists) : undefined;
  if (table) return table;
  // Whatever stands beside them, lists of one length that the flags name together are columns.
  const asked = namedAmong(lists, site.named);
  return asked.length > 1 && areOfOneLength(asked) ? byColumn(site, asked) : undefined;
}

/** The tables that are wrapped in the object. `isWanted` says when a table need not be searched for further ones. */
export function innerTables(site: Site, isWanted: (table: JsonTable) => boolean, depth = 1): JsonTable[] {
  const { outline, request, object, path, members } = site;
  if (depth > MOST_WRAPPERS || object.length > MOST_WRAPPER_MEMBERS) return [];
  return members.flatMap((member) => {
    if (outline.holds(member, 'object') || outline.holds(member, 'list')) return [listedIn(site, member)];
    if (member.kind !== 'object') return [];
    const inner = siteOf(outline, request, member, path === '' ? member.key : `${path}.${member.key}`);
    const own = ownTable(inner);
    return own && isWanted(own) ? [own] : [...(own ? [own] : []), ...innerTables(inner, isWanted, depth + 1)];
  });
}

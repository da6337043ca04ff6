// Shows ids by the names that another table gives them.

import type { Context } from '../../../engine/index.js';
import { timesOfEach } from '../../../model/arrays.js';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { withoutPointZero } from '../../cell-values.js';
import { findColumn, indexOfColumn, isUnnamed } from '../../detect/columns.js';
import { cleanItem, textAt } from '../../item-text.js';
import { type InputOptions, type KnownNames, listOf, type ReadingOptions } from '../../options.js';
import type { Source } from '../../sources/sources.js';
import { isDelimited, type Table, type TableRange } from '../../table.js';
import { ValueSet } from '../rows/coders.js';
import { readRows } from '../rows/rows.js';
import { recovering, Tables } from '../tables.js';
import { decodedSources, flatJsonRows, sideOptions, type Warn } from './side-files.js';

/** Finds the name of each id that has one, with its place among the ids. */
type LookUp = (ids: string[]) => Promise<[place: number, name: string][]>;

export function findNames(
  partition: Iterable<TableRange>,
  ids: string[],
  lowercase: boolean,
  skipBadRows: boolean,
): Promise<Iterable<[number, string]>> {
  return readRows(partition, { skipBadRows }, function* (cursor, ranges): Generator<[number, string]> {
    const wanted = new ValueSet(cursor.kernel, ids, lowercase);
    for (const rows of cursor.over(ranges)) {
      const { keys, columns } = rows.table.layout as { keys: number[]; columns: number[] };
      const places = wanted.placesOf(rows.scalars(keys[0]), rows.list);
      const names = rows.column(columns[0]);
      for (let index = 0; index < places.length; index++)
        if (places[index] >= 0) yield [places[index], textAt(rows.kernel, names, rows.list.at(index))];
    }
  });
}

/** The number of a column in the input says nothing about this table. */
const idNames = ({ items }: InputOptions): string[] => listOf(items).filter((name) => /\D/.test(name));

function withNameColumns(range: TableRange, options: InputOptions): TableRange {
  const { nameColumn } = options;
  const { columns, storage } = range.table;
  // An index, or the keys of a JSON object, hold the ids only if no other column does.
  const isIndex = (name: string, column: number): boolean =>
    isUnnamed(name) || (column === 0 && name === 'key' && storage.format === 'packed' && /id$/i.test(columns[1]));
  const own = [...columns.keys()].filter((column) => !isIndex(columns[column], column));
  const usable = own.length > 1 ? own : [...columns.keys()];
  const id =
    idNames(options)
      .map((name) => indexOfColumn(columns, name))
      .find((column) => column >= 0) ?? usable[0];
  const name =
    nameColumn === undefined
      ? usable.find((column) => column !== id)
      : findColumn(range.file.name, columns, nameColumn);
  if (name === undefined)
    throw new UsageError(
      `${option('names')} needs two columns, an item and its name, and ${range.file.name} has fewer.`,
    );
  const table: Table = { ...range.table, layout: { kind: 'rows', keys: [id], columns: [name] } };
  if (isDelimited(table)) table.storage = { ...table.storage, leastCells: Math.max(id, name) + 1 };
  return { ...range, table };
}

async function lookUpInTables(context: Context, sources: Source[], options: InputOptions, warn: Warn): Promise<LookUp> {
  const { lowercase = false, skipBadRows = false } = options;
  const lookupColumns = [...idNames(options), ...listOf(options.nameColumn).filter((name) => /\D/.test(name))];
  const tables = await Tables.open(context, sources, { ...sideOptions(options), asRecords: true, lookupColumns });
  const ranges = (): TableRange[] => tables.ranges.map((range) => withNameColumns(range, options));
  ranges();
  const known = tables.guesses;
  return async (ids) => {
    const found = await recovering([tables], async () =>
      (await tables.partitions(ranges()))
        .mapPartitions(findNames, await context.broadcast(ids), lowercase, skipBadRows)
        .named('look up names')
        .collect(),
    );
    for (const guess of tables.guesses) if (!known.includes(guess)) warn(guess);
    return found;
  };
}

function lookUpInPairs(pairs: string[][], { names, lowercase = false }: InputOptions): LookUp {
  if (pairs.some(({ length }) => length < 2))
    throw new UsageError(`${option('names')} needs pairs of an item and its name, and ${names} has single values.`);
  return lookUpInRows(pairs.map(([id, name]) => [cleanItem(id, lowercase), cleanItem(name, false)]));
}

function lookUpInRows(rows: KnownNames['rows']): LookUp {
  return async (ids) => {
    const places = new Map(ids.map((id, place) => [id, place]));
    return rows.filter(([id]) => places.has(id)).map(([id, name]) => [places.get(id) as number, name]);
  };
}

async function openLookUp(context: Context, path: string, options: ReadingOptions, warn: Warn): Promise<LookUp> {
  if (options.knownNames) {
    for (const warning of options.knownNames.warnings) warn(warning);
    return lookUpInRows(options.knownNames.rows);
  }
  const sources = await decodedSources(context, path, options, warn);
  const pairs = sources.length === 1 ? flatJsonRows(sources[0]) : undefined;
  return pairs ? lookUpInPairs(pairs, options) : lookUpInTables(context, sources, options, warn);
}

/** A data frame may have saved the id 2 as 2.0. */
function withFloats(items: string[]): string[] {
  const floats = items.filter((item) => /^-?\d+$/.test(item)).map((item) => `${item}.0`);
  return [...new Set([...items, ...floats])];
}

/** All that the table at `path` has to say of these items. */
export async function readNames(
  context: Context,
  path: string,
  options: InputOptions,
  items: string[],
): Promise<KnownNames> {
  const warnings: string[] = [];
  const ids = withFloats(items);
  const found = await (await openLookUp(context, path, options, (warning) => warnings.push(warning)))(ids);
  return { rows: found.map(([place, name]) => [ids[place], name]), warnings };
}

export type Namer = (items: string[]) => Promise<string[]>;

export const withId = (name: string, id: string): string => `${name} (${id})`;

/** Items that would look the same get their id in brackets, and stay apart. */
export function keptApart(names: string[], items: string[]): string[] {
  const uses = timesOfEach(names);
  return names.map((name, index) =>
    uses.get(name) === 1 || name === items[index] ? name : withId(name, items[index]),
  );
}

export async function openNames(context: Context, options: InputOptions, warn: Warn): Promise<Namer> {
  const namesOf = await openPlainNames(context, options, warn);
  return options.names === undefined ? namesOf : async (items) => keptApart(await namesOf(items), items);
}

/** An item without a name keeps its id. Several may have one name. */
export async function openPlainNames(context: Context, options: InputOptions, warn: Warn): Promise<Namer> {
  if (options.names === undefined) return async (items) => items;
  const lookUp = await openLookUp(context, options.names, options, warn);
  return async (items) => {
    const places = new Map(items.map((item, place) => [item, place]));
    const ids = withFloats(items);
    const found = await lookUp(ids);
    const names = [...items];
    for (const [place, name] of found.reverse()) {
      if (name !== '')
        names[place < items.length ? place : (places.get(withoutPointZero(ids[place])) as number)] = name;
    }
    if (items.length > 0 && found.length === 0)
      warn(
        `${options.names} names none of the items, such as "${items[0]}". Their ids must be in its first column, or in one named like ${option('items')}.`,
      );
    return names;
  };
}

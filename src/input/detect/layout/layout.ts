// Turns the user's flags and a table's columns into the layout that tasks read it by.

import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { spellingsOf } from '../../cell-values.js';
import { type Condition, conditionsOf, notComparable, passes } from '../../conditions.js';
import { cleanItem } from '../../item-text.js';
import { binCounts, listOf, OTHER_COLUMNS, type ReadingOptions, rowColumns, valueColumns } from '../../options.js';
import { folderColumns, isNullWord } from '../../sources/folder-columns.js';
import type { Layout, Reading } from '../../table.js';
import { findColumn, indexOfColumn, isUnnamed, listColumns, namesIn } from '../columns.js';
import { areUnique, type Sample } from '../sample.js';
import { openLayout, UNNAMED_COLUMNS } from './open-layout.js';

const binnedColumns = (options: ReadingOptions): string[] =>
  [...binCounts(options).map(([name]) => name), ...Object.keys(options.cuts ?? {})].filter(
    (name) => name !== OTHER_COLUMNS,
  );

/** The file's own columns that the flags name, as typed. */
export function namedColumns(options: ReadingOptions): string[] {
  const { items, basket, where = {}, ignore, constants = [] } = options;
  const names = [items, basket, Object.keys(where), ignore, rowColumns(options), binnedColumns(options)].flatMap(
    listOf,
  );
  const isConstant = (name: string): boolean => constants.some(([constant]) => constant === name);
  return names
    .flatMap((name) => (name.split(',').some(isConstant) ? name.split(',') : [name]))
    .filter((name) => !isConstant(name));
}

export const hasColumns = (options: ReadingOptions): boolean =>
  Boolean(options.asRecords || options.oneHot || options.categorical || options.items) ||
  namedColumns(options).length > 0;

/** The folders' columns that the flags name, under the names as typed. */
export function namedFolderColumns(fileName: string, options: ReadingOptions): Reading['constants'] {
  const found = folderColumns(fileName);
  const names = found.map(([name]) => name);
  const typed = namedColumns({ ...options, ignore: undefined }).flatMap((name) => name.split(','));
  const conditions = new Map(conditionsOf(options.where));
  return [...new Set(typed)].flatMap((name) => {
    const index = indexOfColumn(names, name);
    if (index < 0) return [];
    const text = cleanItem(found[index][1], false);
    // A condition such as shop!=NULL spells the folder's name as it stands.
    const isSpelled = conditions.get(name)?.some((each) => 'values' in each && each.values.flat().includes(text));
    return [[name, isNullWord(text) && !isSpelled ? '' : text]];
  });
}

/** The options for a file that has these constants, and whether --where leaves any of its rows. */
export function withConstants(
  options: ReadingOptions,
  constants: Reading['constants'],
): [options: ReadingOptions, isWanted: boolean] {
  const texts = new Map(constants);
  const isMet = ([name, conditions]: [string, Condition[]]): boolean =>
    conditions.every((condition) => {
      const text = texts.get(name);
      const verdict = text === undefined || passes(text, condition);
      if (verdict !== undefined || listOf(options.missing).includes(text as string)) return verdict === true;
      throw new UsageError(
        `In the name of a folder, ${notComparable(text as string, name, condition as { bound: string })}`,
      );
    });
  const where = Object.fromEntries(Object.entries(options.where ?? {}).filter(([name]) => !texts.has(name)));
  return [{ ...options, constants, where }, conditionsOf(options.where, options.dateOrder).every(isMet)];
}

/** A column without a name gets the one that Spark gives it. */
function fieldsOf({ name: fileName, columns }: Sample, ignored: number[]): (string | null)[] {
  const fields = columns.map((name, index) => (ignored.includes(index) ? null : name || `_c${index}`));
  // It refuses a name that two columns have.
  if (!areUnique(columns)) for (const name of columns) if (fields.includes(name)) findColumn(fileName, columns, name);
  return fields;
}

/** Among the file's own columns and those of its folders. */
function findAnyColumn({ name: fileName, columns, options }: Sample, name: string): number {
  const index = findColumn(fileName, [...columns, ...(options.constants ?? []).map(([constant]) => constant)], name);
  return index < columns.length ? index : columns.length - 1 - index;
}

function layoutOf(sample: Sample): Layout {
  const { name: fileName, columns, options } = sample;
  const find = (names: string[]): number[] => names.map((name) => findColumn(fileName, columns, name));
  const all = [...columns, ...(options.constants ?? []).map(([name]) => name)];
  const findAny = (names: string[]): number[] => names.map((name) => findAnyColumn(sample, name));
  const group = findAny(listOf(options.by));
  const items = [...new Set(findAny(listOf(options.items)))].filter((column) => !group.includes(column));
  if (items.length === 0 && group.length > 0 && options.items !== undefined)
    throw new UsageError(`The column of ${option('by')} gives no items. Name another with ${option('items')}.`);
  if (options.basket !== undefined)
    return { kind: 'rows', keys: findAny(namesIn(all, listOf(options.basket))), columns: items };
  if (items.length > 0) return { kind: options.categorical ? 'categories' : 'column', columns: items };

  const ignored = find([...namesIn(columns, listOf(options.ignore)), ...listOf(options.weight)]);
  ignored.push(...group.filter((column) => column >= 0 && !ignored.includes(column)));
  if (options.asRecords) return { kind: 'record', fields: options.lookupColumns ? columns : fieldsOf(sample, ignored) };
  if (!options.categorical) return openLayout(sample, ignored, find(Object.keys(options.where ?? {})));
  const unnamed = [...columns.keys()].filter((column) => isUnnamed(columns[column]));
  if (unnamed.length > 0) sample.assumed.push(UNNAMED_COLUMNS);
  const fields = fieldsOf(sample, [...ignored, ...unnamed]);
  const categories = [...fields.keys()].filter((column) => fields[column] !== null);
  if (categories.length === 0 && sample.rows.length > 0)
    throw new UsageError(`${fileName} has no column left to give items. Its columns are: ${listColumns(columns)}.`);
  return { kind: 'categories', columns: categories };
}

/** The layout is `given` for lines that have no columns. */
export function readingOf(sample: Sample, given?: Layout): Reading {
  const { columns, options } = sample;
  const find = (name: string): number => findColumn(sample.name, columns, name);
  const filters = conditionsOf(options.where, options.dateOrder).flatMap(([name, conditions]) =>
    conditions.map((condition) => ({ column: find(name), condition })),
  );
  const layout = given ?? layoutOf(sample);
  const idle =
    layout.kind === 'categories' && binnedColumns(options).find((name) => !layout.columns.includes(find(name)));
  if (idle) throw new UsageError(`The column ${idle} gives no items, so it can have no bins. Drop it from one option.`);
  const missing = listOf(options.missing).flatMap((cell) => (cell.trim() ? spellingsOf(cell.trim()) : []));
  const [weight] = listOf(options.weight).map(find);
  const [[group], value] = [listOf(options.by), valueColumns(options)].map((names) =>
    names.map((name) => findAnyColumn(sample, name)),
  );
  const [column, clock] = listOf(options.time).map((name) => findAnyColumn(sample, name));
  const time = column === undefined ? undefined : { column, clock, condition: { dateOrder: options.dateOrder } };
  return { columns, constants: options.constants ?? [], layout, filters, weight, group, value, time, missing };
}

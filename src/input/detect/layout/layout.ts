// Turns the user's flags and a table's columns into the layout that tasks read it by.

import { UsageError } from '../../../model/errors.js';
import { spellingsOf } from '../../cell-values.js';
import { type Condition, conditionsOf, notComparable, passes } from '../../conditions.js';
import { cleanItem } from '../../item-text.js';
import { binCounts, listOf, OTHER_COLUMNS, type ReadingOptions } from '../../options.js';
import { folderColumns, isNullWord } from '../../sources/folder-columns.js';
import type { Layout, Reading } from '../../table.js';
import { findColumn, findColumns, indexOfColumn, listColumns } from '../header.js';
import { isUnnamed } from '../text/data-frames.js';
import type { HeadRow } from '../text/head.js';
import { openLayout, UNNAMED_COLUMNS } from './open-layout.js';

const binnedColumns = (options: ReadingOptions): string[] =>
  [...binCounts(options).map(([name]) => name), ...Object.keys(options.cuts ?? {})].filter(
    (name) => name !== OTHER_COLUMNS,
  );

/** The file's own columns that the flags name, as typed. */
export function namedColumns(options: ReadingOptions): string[] {
  const { items, basket, where = {}, ignore, weight, constants = [] } = options;
  const names = [items, basket, Object.keys(where), ignore, weight, binnedColumns(options)].flatMap(listOf);
  const isConstant = (name: string): boolean => constants.some(([constant]) => constant === name);
  return names
    .flatMap((name) => (name.split(',').some(isConstant) ? name.split(',') : [name]))
    .filter((name) => !isConstant(name));
}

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

export const missingCells = ({ missing }: ReadingOptions): string[] =>
  listOf(missing)
    .map((cell) => cell.trim())
    .filter(Boolean)
    .flatMap(spellingsOf);

/** `body` is a sample of the rows, for a table whose layout the flags leave open. What is assumed is added to the list. */
export function readingOf(
  fileName: string,
  columns: string[],
  body: HeadRow[],
  options: ReadingOptions,
  assumed: string[],
): Reading {
  const filters = conditionsOf(options.where, options.dateOrder).flatMap(([name, conditions]) => {
    const column = findColumn(fileName, columns, name);
    return conditions.map((condition) => ({ column, condition }));
  });
  const weight = options.weight === undefined ? undefined : findColumn(fileName, columns, options.weight);
  const layout = layoutOf(fileName, columns, body, options, assumed);
  for (const name of binnedColumns(options)) {
    if (layout.kind === 'categories' && !layout.columns.includes(findColumn(fileName, columns, name)))
      throw new UsageError(`The column ${name} gives no items, so it can have no bins. Drop it from one option.`);
  }
  return { columns, constants: options.constants ?? [], layout, filters, weight, missing: missingCells(options) };
}

/** A column without a name gets the one that Spark gives it. */
function fieldsOf(fileName: string, columns: string[], ignored: number[]): (string | null)[] {
  const fields = columns.map((name, index) => (ignored.includes(index) ? null : name || `_c${index}`));
  // It refuses a name that two columns have.
  if (new Set(columns).size < columns.length)
    for (const name of columns) if (name !== '' && fields.includes(name)) findColumn(fileName, columns, name);
  return fields;
}

function layoutOf(
  fileName: string,
  columns: string[],
  body: HeadRow[],
  options: ReadingOptions,
  assumed: string[],
): Layout {
  const { constants = [] } = options;
  const all = [...columns, ...constants.map(([name]) => name)];
  const numbered = (index: number): number => (index < columns.length ? index : columns.length - 1 - index);
  const items = [...new Set(listOf(options.items).map((name) => numbered(findColumn(fileName, all, name))))];
  if (options.basket !== undefined)
    return { kind: 'rows', keys: findColumns(fileName, all, listOf(options.basket)).map(numbered), columns: items };
  if (items.length > 0) return { kind: options.categorical ? 'categories' : 'column', columns: items };

  const ignored = findColumns(fileName, columns, listOf(options.ignore));
  if (options.lookupColumns) return { kind: 'record', fields: columns };
  if (options.asRecords) return { kind: 'record', fields: fieldsOf(fileName, columns, ignored) };
  const weights = listOf(options.weight).map((name) => findColumn(fileName, columns, name));
  if (!options.categorical) {
    const filtered = findColumns(fileName, columns, Object.keys(options.where ?? {}));
    return openLayout({ fileName, columns, body, options, assumed, filtered, ignored: [...ignored, ...weights] });
  }
  const unnamed = [...columns.keys()].filter((column) => isUnnamed(columns[column]));
  if (unnamed.length > 0) assumed.push(UNNAMED_COLUMNS);
  const fields = fieldsOf(fileName, columns, [...ignored, ...weights, ...unnamed]);
  const categories = [...fields.keys()].filter((column) => fields[column] !== null);
  if (categories.length === 0 && body.length > 0)
    throw new UsageError(`${fileName} has no column left to give items. Its columns are: ${listColumns(columns)}.`);
  return { kind: 'categories', columns: categories };
}

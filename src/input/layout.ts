// Turns the user's flags and a table's columns into the layout that tasks read it by.
import { UsageError } from '../engine/errors.js';
import { printable, shellWord } from '../output/text.js';
import type { HeadRow } from './head.js';
import { findColumn, findColumns, listColumns, nonBooleanColumns } from './header.js';
import { cleanItem } from './item-text.js';
import { type InputOptions, listOf } from './options.js';
import type { Layout, Table } from './table.js';

type Reading = Pick<Table, 'columns' | 'leastCells' | 'layout' | 'filters'>;

/** The columns that the flags name, as typed. */
export function namedColumns({ items, basket, where = {}, ignore }: InputOptions): string[] {
  return [...listOf(items), ...listOf(basket), ...Object.keys(where), ...listOf(ignore)];
}

/** `body` is a sample of the rows, for a table whose layout the flags leave open. */
export function readingOf(fileName: string, columns: string[], body: HeadRow[], options: InputOptions): Reading {
  const filters = Object.entries(options.where ?? {}).map(([name, values]) => ({
    column: findColumn(fileName, columns, name),
    values: listOf(values).map((value) => cleanItem(value, false)),
  }));
  const layout = layoutOf(fileName, columns, body, options);
  const used = [...filters.map(({ column }) => column), ...('keys' in layout ? layout.keys : [])];
  if ('column' in layout && layout.column !== undefined) used.push(layout.column);
  // Some exports drop a row's empty last cells. In the others, a short row is a broken one.
  const fullRows = body.filter(({ cells }) => cells.length >= columns.length).length;
  if (layout.kind === 'one-hot' && fullRows >= 0.9 * body.length) used.push(columns.length - 1);
  return { columns, leastCells: Math.max(0, ...used) + 1, layout, filters };
}

function layoutOf(fileName: string, columns: string[], body: HeadRow[], options: InputOptions): Layout {
  const column = options.items === undefined ? undefined : findColumn(fileName, columns, options.items);
  if (options.basket !== undefined)
    return { kind: 'rows', keys: findColumns(fileName, columns, listOf(options.basket)), column };
  if (column !== undefined) return { kind: 'column', column };

  const ignored = findColumns(fileName, columns, listOf(options.ignore));
  const filtered = findColumns(fileName, columns, Object.keys(options.where ?? {}));
  const oneHot = (left: number[]): Layout => ({
    kind: 'one-hot',
    // A column without a name is the index that pandas and R write.
    items: columns.map((name, index) => (/^(Unnamed: \d+)?$/.test(name) || left.includes(index) ? null : name)),
  });
  const others = nonBooleanColumns(columns, body).filter(
    (index) => !ignored.includes(index) && !/^(Unnamed: \d+)?$/.test(columns[index]),
  );
  const filteredText = filtered.filter((index) => others.includes(index));
  if (options.oneHot) return oneHot([...ignored, ...filteredText]);
  const unexplained = others.filter((index) => !filtered.includes(index));
  const isId =
    unexplained.length === 1 && unexplained[0] === 0 && new Set(body.map(({ cells }) => cells[0])).size === body.length;
  const booleans = columns.length - others.length - ignored.length;
  if (body.length > 0 && booleans >= 2 && (unexplained.length === 0 || isId)) return oneHot([...ignored, ...others]);
  if (!options.tokenize && (options.header || ignored.length > 0)) return { kind: 'cells', ignored };
  throw needsColumns(fileName, columns, body);
}

/** The message for a table that was given without column flags, with the command that most likely suits it. */
export function needsColumns(fileName: string, columns: string[], body: HeadRow[]): UsageError {
  const named = columns.filter(Boolean);
  const lengths = columns.map((_, index) => body.reduce((sum, { cells }) => sum + (cells[index]?.length ?? 0), 0));
  const longest = lengths.indexOf(Math.max(...lengths));
  const find = (...patterns: RegExp[]): string | undefined =>
    patterns.map((pattern) => named.find((name) => pattern.test(name))).find(Boolean);
  const items =
    find(/item|product|skill|tag|text|tweet/i, /description|name/i) ?? (columns[longest] || named.at(-1) || 'COLUMN');
  const key =
    find(/transaction|invoice|order(?!ing)|basket|receipt/i, /user|member|customer/i) ??
    named.find((name) => name !== items);
  const word = (name: string): string => printable(shellWord(name));
  const choices = [
    ...(key && key !== items ? [[`--basket ${word(key)} --items ${word(items)}`, 'if a row holds one item']] : []),
    [`--items ${word(items)}`, 'if a cell holds a list (add --tokenize words or hashtags for text)'],
    [`--one-hot${key ? ` --ignore ${word(key)}` : ''}`, 'if each column is an item (add --at-least X for ratings)'],
    ['--header', 'if every cell below the header is an item, or --no-header if the first row is a basket too'],
  ];
  const width = Math.max(...choices.map(([flags]) => flags.length));
  return new UsageError(
    `${fileName} is a table with the columns ${listColumns(columns)}. Add the flags that say where its baskets are:\n` +
      choices.map(([flags, when]) => `  ${flags.padEnd(width)}  ${when}`).join('\n'),
  );
}

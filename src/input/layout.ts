// Turns the user's flags and a table's columns into the layout that tasks read it by.
import type { HeadRow } from './head.js';
import { findColumn, findColumns, nonBooleanColumns } from './header.js';
import { cleanItem } from './item-text.js';
import { needsColumns } from './layout-hints.js';
import { listOf, type ReadingOptions } from './options.js';
import type { Layout, Table } from './table.js';

type Reading = Pick<Table, 'columns' | 'leastCells' | 'layout' | 'filters'>;

/** The columns that the flags name, as typed. */
export function namedColumns({ items, basket, where = {}, ignore }: ReadingOptions): string[] {
  return [...listOf(items), ...listOf(basket), ...Object.keys(where), ...listOf(ignore)];
}

/** `body` is a sample of the rows, for a table whose layout the flags leave open. */
export function readingOf(fileName: string, columns: string[], body: HeadRow[], options: ReadingOptions): Reading {
  const filters = Object.entries(options.where ?? {}).map(([name, values]) => ({
    column: findColumn(fileName, columns, name),
    values: listOf(values).map((value) => cleanItem(value, false)),
  }));
  const layout = layoutOf(fileName, columns, body, options);
  const used = [...filters.map(({ column }) => column), ...('keys' in layout ? layout.keys : [])];
  if ('column' in layout && layout.column !== undefined) used.push(layout.column);
  // Some exports drop a row's empty last cells. In the others, a short row is a broken one.
  const fullRows = body.filter(({ cells }) => cells.length >= columns.length).length;
  if ((layout.kind === 'one-hot' || layout.kind === 'record') && fullRows >= 0.9 * body.length)
    used.push(columns.length - 1);
  return { columns, leastCells: Math.max(0, ...used) + 1, layout, filters };
}

/** A column without a name gets the one that Spark gives it. */
function fieldsOf(fileName: string, columns: string[], ignored: number[]): (string | null)[] {
  const fields = columns.map((name, index) => (ignored.includes(index) ? null : name || `_c${index}`));
  // It refuses a name that two columns have.
  if (new Set(columns).size < columns.length)
    for (const name of columns) if (name !== '' && fields.includes(name)) findColumn(fileName, columns, name);
  return fields;
}

function layoutOf(fileName: string, columns: string[], body: HeadRow[], options: ReadingOptions): Layout {
  const column = options.items === undefined ? undefined : findColumn(fileName, columns, options.items);
  if (options.basket !== undefined)
    return { kind: 'rows', keys: findColumns(fileName, columns, listOf(options.basket)), column };
  if (column !== undefined) return { kind: 'column', column };

  const ignored = findColumns(fileName, columns, listOf(options.ignore));
  if (options.asRecords) return { kind: 'record', fields: fieldsOf(fileName, columns, ignored) };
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

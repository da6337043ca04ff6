// Where a table of baskets goes: to a file or a stream, or to the caller as values.
import { type Output, type Runtime, withOutput } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import { formatCount } from '../../model/text.js';
import { chooseFormat } from '../../output/choose-format.js';
import type { Writing } from '../../output/files/pieces.js';
import { type Cell, firstCells } from '../../output/first-cells.js';
import { TABLE_FORMATS, type TableFormat } from '../../output/formats.js';
import type { Column, Table } from '../../output/tables/table.js';
import { writeTable } from '../../output/tables/write-table.js';
import type { OptionKinds } from '../options/option-names.js';
import { MOST_RETURNED } from './delivery.js';
import type { BasketKey, TableOptions } from './table-types.js';

export const TABLE_OPTIONS: OptionKinds<TableOptions> = { output: 'other', format: 'other' };

export interface Destination {
  take(table: Table): Promise<void>;
  warnings: string[];
  /** For a table that has a way of its own to write some formats. */
  file?: { output: Output; format: TableFormat; gzip: boolean; how: Writing };
}

/** Where a table goes. The `work` of making it starts only once that place has proved usable. */
export type TableSink = <R>(runtime: Runtime, work: (destination: Destination) => Promise<R>) => Promise<R>;

export function fileSink({ output: target, format }: TableOptions): TableSink {
  if (target === undefined) throw new UsageError('Name the output: a path or a stream.');
  const { warnings, ...chosen } = chooseFormat<TableFormat>(target, format, { formats: TABLE_FORMATS, usual: 'csv' });
  const how = { ordered: true, areEven: true, stage: 'write rows' };
  return (runtime, work) =>
    withOutput(runtime, target, (output) =>
      work({ take: (table) => writeTable(table, output, chosen, how), warnings, file: { output, how, ...chosen } }),
    );
}

export interface FirstRows {
  columns: Column[];
  rows: Cell[][];
}

export async function firstRows<S>(
  wanted: number,
  run: (sink: TableSink) => Promise<S>,
): Promise<FirstRows & { summary: S }> {
  let first: FirstRows = { columns: [], rows: [] };
  const take = async (table: Table): Promise<void> => {
    first = { columns: table.columns, rows: await firstCells(table, wanted) };
  };
  const summary = await run((_, work) => work({ take, warnings: [] }));
  return { ...first, summary };
}

/** Each row's key, and its last `others` cells. `writer` is the function to use for more than fit. */
export async function keyedRows<S extends { rows: number }>(
  run: (sink: TableSink) => Promise<S>,
  others: number,
  writer: string,
): Promise<{ rows: [BasketKey, Cell[]][]; summary: S }> {
  const { columns, rows, summary } = await firstRows(MOST_RETURNED, run);
  if (summary.rows > rows.length)
    throw new UsageError(`There are more than ${formatCount(MOST_RETURNED)} rows to return. Use ${writer}.`);
  const keyOf = (cells: Cell[]): BasketKey =>
    Object.fromEntries(columns.slice(0, -others).map(({ name }, column) => [name, cells[column] as string | number]));
  return { rows: rows.map((cells) => [keyOf(cells), cells.slice(-others)]), summary };
}

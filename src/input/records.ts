// A table's rows as objects, for a user's job.
import type { Context, Dataset } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { Kernel } from '../wasm/kernel.js';
import { LIST_MARK } from './formats/converted.js';
import type { RecordOptions } from './options.js';
import type { RecordBatch } from './record-batch.js';
import { RecordReader } from './record-reader.js';
import type { Source } from './sources.js';
import type { Table, TableRange } from './table.js';
import { tableRecords } from './table-records.js';
import { recovering, Tables, tableWarnings } from './tables.js';

type Cell = string | string[];

export function countSkippedRows(ranges: Iterable<TableRange>, skipBadRows: boolean): number[] {
  return Kernel.use((kernel) => {
    const reader = new RecordReader(kernel, skipBadRows);
    for (const _ of tableRecords(reader, ranges));
    return [reader.skippedRows];
  });
}

/** Makes the objects of one table's rows. */
function rowMaker({ layout, converted }: Table): (batch: RecordBatch, record: number) => Record<string, Cell> {
  const named = [...(layout.kind === 'record' ? layout.fields : []).entries()];
  const fields = named.filter((field): field is [number, string] => field[1] !== null);
  // A copy of it has every field as its own, even one named __proto__.
  const blank: Record<string, Cell> = Object.fromEntries(fields.map(([, name]) => [name, '']));
  const withLists = (cell: string, name: string): Cell => {
    if (cell.startsWith(`${LIST_MARK}[`)) return JSON.parse(cell.slice(LIST_MARK.length));
    return name === converted?.basketColumn && cell !== '' ? JSON.parse(cell) : cell;
  };
  return (batch, record) => {
    const row = { ...blank };
    const cells = batch.cellCount(record);
    for (const [column, name] of fields) {
      if (column < cells)
        row[name] = converted ? withLists(batch.cell(record, column), name) : batch.cell(record, column);
    }
    return row;
  };
}

export function* readRecords(ranges: Iterable<TableRange>, skipBadRows: boolean): Generator<Record<string, Cell>> {
  const kernel = Kernel.acquire();
  try {
    const reader = new RecordReader(kernel, skipBadRows);
    for (const range of ranges) {
      const makeRow = rowMaker(range.table);
      for (const batch of tableRecords(reader, [range])) {
        for (let record = 0; record < batch.count; record++) yield makeRow(batch, record);
      }
    }
  } finally {
    kernel.release();
  }
}

/** It reads the input through once, so that a wrong cut or encoding is put right before any row reaches the job. */
export async function openRecords<Row>(
  context: Context,
  sources: Source[],
  options: RecordOptions,
): Promise<{ dataset: Dataset<Row>; warnings: string[] }> {
  const { skipBadRows = false } = options;
  const tables = await Tables.open(context, sources, { ...options, asRecords: true });
  return recovering([tables], async () => {
    const pieces = await tables.partitions();
    const skipped = await pieces.mapPartitions(countSkippedRows, skipBadRows).named('check rows').collect();
    const skippedRows = sumOf([...skipped, ...tables.opened.map((table) => table.skippedRows)]);
    return {
      dataset: pieces.mapPartitions(readRecords, skipBadRows) as Dataset<Row>,
      warnings: tableWarnings(tables.opened, skippedRows),
    };
  });
}

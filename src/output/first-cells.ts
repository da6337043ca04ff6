// The first rows of a table as plain values, on the driver.
import { type Rows, rowAt } from '../model/rows.js';
import type { TextList } from '../wasm/write/table-rows.js';
import { type Batch, rowsInBatch, type Table, textAt } from './tables/table.js';

export type Cell = string | number | string[];

/** It goes on through the rest, so that the steps before it count all rows. */
export function* firstBatches(batches: Iterable<Batch>, wanted: number): Generator<Batch> {
  let rows = 0;
  for (const batch of batches) {
    if (rows < wanted) yield batch;
    rows += rowsInBatch(batch);
  }
}

export async function firstCells({ columns, batches, names }: Table, wanted: number): Promise<Cell[][]> {
  const cellAt = (values: Batch[number], column: number, row: number): Cell => {
    if (columns[column].type === 'text') return textAt(values as TextList, row);
    if (columns[column].type === 'items') return Array.from(rowAt(values as Rows, row), (item) => names[item]);
    return (values as Float64Array)[row];
  };
  const rows: Cell[][] = [];
  for await (const batch of batches.mapPartitions(firstBatches, wanted))
    for (let row = 0; row < rowsInBatch(batch) && rows.length < wanted; row++)
      rows.push(batch.map((values, column) => cellAt(values, column, row)));
  return rows;
}

// A table's rows as objects, for a user's job.

import type { Context, Counters, Dataset } from '../../engine/index.js';
import { sumOf } from '../../model/arrays.js';
import { cellAt } from '../../wasm/read/columns/columns.js';
import { textOfCell } from '../item-text.js';
import type { RecordOptions } from '../options.js';
import type { Source } from '../sources/sources.js';
import type { Layout, TableRange } from '../table.js';
import type { BatchRows } from './rows/batch-rows.js';
import { readRows } from './rows/rows.js';
import { recovering, Tables, tableWarnings } from './tables.js';

type TextRow = Record<string, string | string[]>;

export function countSkippedRows(
  partition: Iterable<TableRange>,
  skipBadRows: boolean,
  tallies: Counters,
): Promise<Iterable<number>> {
  return readRows(partition, { skipBadRows, tallies }, (cursor, ranges) => {
    for (const _ of cursor.over(ranges));
    return [cursor.badRows.skipped];
  });
}

function objectsOf(rows: BatchRows): TextRow[] {
  const { kernel, list, table } = rows;
  const { fields } = table.layout as Extract<Layout, { kind: 'record' }>;
  // A copy of it has every field as its own, even one named __proto__.
  const blank: TextRow = Object.fromEntries(fields.flatMap((name) => (name === null ? [] : [[name, '']])));
  const objects = Array.from({ length: list.count }, () => ({ ...blank }));
  for (const [index, name] of fields.entries()) {
    if (name === null) continue;
    const column = rows.column(index);
    for (let place = 0; place < objects.length; place++) {
      const cell = cellAt(kernel, column, list.at(place));
      objects[place][name] = Array.isArray(cell) ? cell : textOfCell(cell);
    }
  }
  return objects;
}

export function readRecords(partition: Iterable<TableRange>, skipBadRows: boolean): Promise<Iterable<TextRow>> {
  return readRows(partition, { skipBadRows }, function* (cursor, ranges) {
    for (const rows of cursor.over(ranges)) yield* objectsOf(rows);
  });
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
    const tallies = context.counters();
    const skipped = await pieces.mapPartitions(countSkippedRows, skipBadRows, tallies).named('check rows').collect();
    const skippedRows = sumOf(skipped) + tables.skippedRows;
    return {
      dataset: pieces.mapPartitions(readRecords, skipBadRows) as Dataset<Row>,
      warnings: [...tableWarnings(tables.opened, skippedRows, tallies), ...tables.unmatched(tallies)],
    };
  });
}

// Writes any table in any of the formats that hold one.

import type { Output } from '../../engine/index.js';
import type { Writing } from '../files/pieces.js';
import { writeText } from '../files/text-file.js';
import type { TableFormat } from '../formats.js';
import { writeArrow } from './arrow.js';
import { writeParquet } from './parquet.js';
import type { Table } from './table.js';
import { spelledNames } from './text-rows.js';
import { framing, syntaxOf, textTableChunks } from './text-table.js';
import { writeWorkbook } from './workbook.js';

/** `chooseFormat` gives the format, and whether to gzip it. */
export async function writeTable(
  table: Table,
  output: Output,
  { format, gzip }: { format: TableFormat; gzip: boolean },
  how: Writing = { ordered: true },
): Promise<void> {
  if (format === 'xlsx') return writeWorkbook(table, output, how);
  if (format === 'parquet') return writeParquet(table, output, how);
  if (format === 'arrow' || format === 'arrows') return writeArrow(table, output, format === 'arrow', how);
  const { batches, columns } = table;
  const spelled = await batches.context.broadcast(spelledNames(table, syntaxOf(format)));
  const chunks = batches.mapPartitions(textTableChunks, columns, spelled, format);
  await writeText(chunks, output, { ...framing(format, columns), gzip }, how);
}

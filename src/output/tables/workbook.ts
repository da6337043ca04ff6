// A table as an Excel workbook with one sheet.
import type { Output } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import { formatCount } from '../../model/text.js';
import { type Container, type Writing, writePieces } from '../files/pieces.js';
import { ZipWriter } from '../files/zip.js';
import { headingRow, sheetNames, sheetPieces } from './sheet.js';
import { type Batch, rowsInBatch, type Table } from './table.js';
import { aroundRows, otherParts, SHEET_PATH } from './workbook-parts.js';

/** Below the headings. */
export const MOST_SHEET_ROWS = 2 ** 20 - 1;
/** What a zip archive holds, less room for the foot. */
const MOST_SHEET_BYTES = 2 ** 32 - 2 ** 20;

/** `fewer` says how to get fewer rows. */
export function tooManyForSheet(fewer = 'ask for fewer'): UsageError {
  return new UsageError(
    `There are more than ${formatCount(MOST_SHEET_ROWS)} rows, which is all that a sheet of a workbook holds. ` +
      `Write .parquet or .csv instead, or ${fewer}.`,
  );
}

export function countSheetRows(batches: Iterable<Batch>): number[] {
  let rows = 0;
  for (const batch of batches) {
    rows += rowsInBatch(batch);
    if (rows > MOST_SHEET_ROWS) break;
  }
  return [rows];
}

async function countRows({ batches }: Table): Promise<number> {
  let total = 0;
  for await (const rows of batches.mapPartitions(countSheetRows).named('count rows')) {
    total += rows;
    if (total > MOST_SHEET_ROWS) break;
  }
  return total;
}

function workbookContainer({ title, columns }: Table, rows: number): Container {
  const zip = new ZipWriter();
  const others = otherParts(title, columns, rows).flatMap(([path, xml]) => zip.file(path, xml));
  const { parts, stream, close } = zip.open(SHEET_PATH);
  const [head, foot] = aroundRows(columns, rows);
  return {
    head: () => [...others, ...parts, stream.addText(head + headingRow(columns))],
    add(piece) {
      const bytes = stream.add(piece);
      if (stream.length <= MOST_SHEET_BYTES) return [bytes];
      throw new UsageError('The sheet would have more than 4 GiB of text. Write .parquet or .csv instead.');
    },
    foot: () => [stream.addText(foot), ...close(), ...zip.end()],
  };
}

export async function writeWorkbook(table: Table, output: Output, how: Writing): Promise<void> {
  const { batches, columns, names } = table;
  const rows = table.rows ?? (await countRows(table));
  if (rows > MOST_SHEET_ROWS) throw tooManyForSheet();
  const pieces = batches.mapPartitions(sheetPieces, columns, await batches.context.broadcast(sheetNames(names)));
  await writePieces(pieces, output, workbookContainer(table, rows), how);
}

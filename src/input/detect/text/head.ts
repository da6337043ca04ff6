// The lines of a file that the driver looks at: its start, and a few from elsewhere.

import { Kernel } from '../../../wasm/kernel.js';
import { Records } from '../../../wasm/read/text/records.js';
import { HEAD_BYTES, type InputFile, MAX_RECORD_BYTES, readBytes } from '../../sources/files.js';
import type { Dialect } from '../../table.js';

export const PROBED_BYTES = 1 << 12;

/** Its cells, the byte of the text at which the next row starts, and whether broken quotes were taken for text. */
export type Row = string[] & { end: number; isBroken: boolean };

const wholeLines = (text: string): string =>
  text.slice(0, Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1);

/** The first whole lines: a few, even if they are very long. Of a line that is over the limit, its start. */
export function readHead(file: InputFile, start = 0): string {
  for (let length = HEAD_BYTES; ; length *= 16) {
    const text = readBytes(file, start, length).toString();
    if (start + length >= file.size) return text;
    const lines = wholeLines(text);
    if (lines.split(/[\r\n]+/, 5).length === 5) return lines;
    if (length >= MAX_RECORD_BYTES) return lines || text.slice(0, HEAD_BYTES).replace(/\uFFFD+$/, '');
  }
}

/** Whole lines from the middle and the end, since a sorted file's start is unlike the rest. */
export function probeLines(file: InputFile, seen: number): string {
  const linesFrom = (offset: number): string => readBytes(file, offset, PROBED_BYTES).toString().replace(/^.*/, '');
  if (file.isPartial || seen >= file.size) return '';
  if (file.size - seen <= 2 * PROBED_BYTES) return readBytes(file, seen, 2 * PROBED_BYTES).toString();
  return wholeLines(linesFrom(Math.floor((seen + file.size - PROBED_BYTES) / 2))) + linesFrom(file.size - PROBED_BYTES);
}

/** Whether these rows, of this many cells in all, are as good a sample as more would be. Long rows say enough sooner. */
export const isHeadFull = (rows: number, cells: number): boolean => rows >= 200 || (cells >= 1500 && rows >= 25);

/** The first rows that are not blank: so many, or enough for a sample. */
export function splitHead(text: string, dialect: Dialect, most?: number): Row[] {
  using kernel = Kernel.acquire();
  const [bytes, records] = [Buffer.from(text), new Records(kernel)];
  const rows: Row[] = [];
  for (let position = 0, seen = 0, isBroken = false; position < bytes.length; position += records.length) {
    const rest = bytes.subarray(position);
    records.reserve(rest.length).set(rest);
    const shape = { ...dialect, quotes: dialect.quotes && !isBroken, leastCells: 0, mostCells: 0 };
    const { reason } = records.split(rest.length, true, isBroken ? 1 : rest.length, shape);
    for (let record = 0; record < records.count; record++) {
      const cells = records.cells(record).map((cell) => cell.trim());
      const end = Math.min(bytes.length, position + records.endOf(record));
      if (cells.some(Boolean)) rows.push(Object.assign(cells, { end, isBroken }));
      seen += cells.length;
      if (most ? rows.length >= most : isHeadFull(rows.length, seen)) return rows;
    }
    isBroken = reason !== 'needs more text';
  }
  return rows;
}

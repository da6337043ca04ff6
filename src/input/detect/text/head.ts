// The lines of a file that the driver looks at: its start, and a few from elsewhere.

import { Kernel } from '../../../wasm/kernel.js';
import { Records } from '../../../wasm/read/text/records.js';
import { HEAD_BYTES, type InputFile, MAX_RECORD_BYTES, readBytes } from '../../sources/files.js';
import type { Dialect } from '../../table.js';

const MOST_HEAD_ROWS = 200;
/** Long rows say enough sooner. */
const MOST_HEAD_CELLS = 1500;
const LEAST_HEAD_ROWS = 25;
export const PROBED_BYTES = 1 << 12;

export interface HeadRow {
  cells: string[];
  /** The byte of the text at which the next row starts. */
  end: number;
  /** Whether its quotes are broken, and were taken for text. */
  isBroken?: boolean;
}

export const cellsOf = (rows: HeadRow[]): string[][] => rows.map(({ cells }) => cells);

const afterLastBreak = (text: string): number => Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1;

/** The first whole lines: a few, even if they are very long. Of a line that is over the limit, its start. */
export function readHead(file: InputFile, start = 0): string {
  for (let length = HEAD_BYTES; ; length *= 16) {
    const text = readBytes(file, start, length).toString();
    if (start + length >= file.size) return text;
    const lines = text.slice(0, afterLastBreak(text));
    if (lines.split(/[\r\n]+/, 5).length === 5) return lines;
    if (length >= MAX_RECORD_BYTES) return lines || text.slice(0, HEAD_BYTES).replace(/\uFFFD+$/, '');
  }
}

/** Whole lines from the middle and the end, since a sorted file's start is unlike the rest. */
export function probeLines(file: InputFile, seen: number): string {
  const linesAt = (offset: number): string => {
    const text = readBytes(file, offset, PROBED_BYTES).toString().replace(/^.*/, '');
    return offset + PROBED_BYTES < file.size ? text.slice(0, afterLastBreak(text)) : text;
  };
  if (file.isPartial || seen >= file.size) return '';
  if (file.size - seen <= 2 * PROBED_BYTES) return readBytes(file, seen, 2 * PROBED_BYTES).toString();
  return linesAt(Math.floor((seen + file.size - PROBED_BYTES) / 2)) + linesAt(file.size - PROBED_BYTES);
}

/** Whether these rows, of this many cells in all, are as good a sample as more would be. */
export const isHeadFull = (rows: number, cells: number, mostRows: number = MOST_HEAD_ROWS): boolean =>
  rows >= mostRows || (mostRows <= MOST_HEAD_ROWS && cells >= MOST_HEAD_CELLS && rows >= LEAST_HEAD_ROWS);

/** The first rows that are not blank. In a line whose quotes are broken, they are taken for text. */
export function splitHead(text: string, dialect: Dialect, mostRows?: number): HeadRow[] {
  const bytes = Buffer.from(text);
  return Kernel.use((kernel) => {
    const records = new Records(kernel);
    const rows: HeadRow[] = [];
    let seen = 0;
    for (let position = 0, isBroken = false; position < bytes.length; ) {
      const rest = bytes.subarray(position);
      records.reserve(rest.length).set(rest);
      const quotes = dialect.quotes && !isBroken;
      const shape = { ...dialect, quotes, leastCells: 0, mostCells: 0 };
      const { reason } = records.split(rest.length, true, isBroken ? 1 : rest.length, shape);
      for (let record = 0; record < records.count; record++) {
        const cells = records.cells(record).map((cell) => cell.trim());
        if (cells.some(Boolean))
          rows.push({ cells, end: Math.min(bytes.length, position + records.endOf(record)), isBroken });
        seen += cells.length;
        if (isHeadFull(rows.length, seen, mostRows)) return rows;
      }
      position += records.length;
      isBroken = reason !== 'needs more text';
    }
    return rows;
  });
}

export const splitAll = (text: string, dialect: Dialect): HeadRow[] =>
  splitHead(text, dialect, Number.POSITIVE_INFINITY);

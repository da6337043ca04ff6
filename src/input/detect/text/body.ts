// Where the rows of delimited text that are data start and end, and a sample of them.

import { option } from '../../../model/options/spelling.js';
import type { Dialect } from '../../../wasm/read/text/records.js';
import { type InputFile, readBytes } from '../../sources/files.js';
import type { DelimitedStorage, Table } from '../../table.js';
import { type LeftOut, leftOutWarning } from '../../tallies.js';
import { rowsBelow } from './find-header.js';
import { cellsOf, type HeadRow, PROBED_BYTES, splitAll, splitHead } from './head.js';
import { isNoteRow, isTotalLabel, isTotalsRow, unitRows } from './other-rows.js';
import type { Outline } from './outline.js';

export interface Body {
  /** The first rows of data. */
  rows: HeadRow[];
  /** In bytes of the file. */
  start: number;
  end: number;
  doubts: string[];
}

const TAIL_BYTES = 1 << 16;

/** The rows below the header and its units, which can be told before the layout is known. */
export function findTop(
  { rows, header }: Outline,
  repairs: boolean,
): { rows: HeadRow[]; units: HeadRow[]; doubts: string[] } {
  if (header === undefined || !repairs) return { rows: rows.slice((header ?? -1) + 1), units: [], doubts: [] };
  const below = rowsBelow(rows, header);
  const { count, doubtful } = unitRows(cellsOf(below));
  const shown = below[count]?.cells.join(', ').slice(0, 60);
  const doubt = `the row "${shown}" is read as data, but may hold units. If so, delete it. ${option('verbatim')} says that it is data.`;
  return { rows: below.slice(count), units: below.slice(0, count), doubts: doubtful ? [doubt] : [] };
}

/** A file's lines after `start`, the last first, each with its offset. */
function* lastRows(file: InputFile, start: number, end: number, dialect: Dialect): Generator<[HeadRow, number]> {
  const from = Math.max(start, end - TAIL_BYTES);
  const tail = readBytes(file, from, end - from);
  for (let lineEnd = tail.length; lineEnd > 0; ) {
    const lastBreak = Math.max(tail.lastIndexOf('\n', lineEnd - 1), tail.lastIndexOf('\r', lineEnd - 1));
    if (lastBreak < 0) return;
    for (const row of splitHead(tail.toString('utf8', lastBreak + 1, lineEnd), dialect))
      yield [row, from + lastBreak + 1];
    lineEnd = lastBreak;
  }
}

export function findBody(
  file: InputFile,
  { dialect, rows, header, skipped, text, later, comments }: Outline,
  top: ReturnType<typeof findTop>,
  { layout, storage }: Table<DelimitedStorage>,
  dropsTotals: boolean,
): Body {
  const sample = cellsOf(rows.slice((header ?? -1) + 1));
  const leftOut = new Map<LeftOut, string[]>();
  const leaveOut = (kind: LeftOut, texts: string[]): unknown =>
    texts.length > 0 && leftOut.set(kind, [...(leftOut.get(kind) ?? []), ...texts]);
  const textsOf = (some: HeadRow[]): string[] => some.map(({ cells }) => cells.filter(Boolean).join(' '));
  const isTotals = ({ cells }: HeadRow): boolean => dropsTotals && isTotalsRow(cells, layout, sample);

  const above = top.units.at(-1) ?? rows[header ?? -1];
  const totals = above
    ? rows
        .slice(rows.indexOf(above) + 1)
        .slice(0, 1)
        .filter(isTotals)
    : [];
  const start = skipped + ((totals[0] ?? above)?.end ?? 0);
  const beforeStart = Buffer.from(text)
    .toString('utf8', 0, start - skipped)
    .split(/[\r\n]+/);
  leaveOut(
    'comments',
    beforeStart.filter((line) => comments.lines.includes(line)),
  );
  leaveOut('titles', textsOf(rows.slice(0, header ?? 0)));
  leaveOut('units', textsOf(top.units));
  leaveOut('totals', textsOf(totals));

  const ending = dropsTotals && !file.isPartial ? (text + later).slice(-256) : '';
  // DOS programs end a file with Ctrl-Z.
  let end = file.size - Number(/[\r\n]\cZ$/.test(ending));
  // Most files end in a basket, and every run would pay for a closer look.
  const mayEndSo = ending !== '' && (header !== undefined || ending.split(/[\r\n\t;,|"]/).some(isTotalLabel));
  for (const [row, offset] of mayEndSo ? lastRows(file, start, end, dialect) : []) {
    const kind = isTotals(row) ? 'totals' : header !== undefined && isNoteRow(row.cells, layout, sample) && 'notes';
    if (row.isBroken || !kind) break;
    leaveOut(kind, textsOf([row]));
    end = offset;
  }
  const cut = storage.separator === dialect.separator ? top.rows : splitHead(text, storage);
  return {
    ...{ start, end },
    rows: cut.filter((row) => skipped + row.end > start && skipped + row.end <= end),
    doubts: [...Array.from(leftOut, ([kind, texts]) => leftOutWarning(kind, texts.length, texts[0])), ...top.doubts],
  };
}

/** Rows from the middle and the end, since a file may be sorted so that its first rows show no gaps. */
export function laterRows(
  { text, later, rows, header }: Outline,
  body: Body,
  size: number,
  dialect: Dialect,
): HeadRow[] {
  const unseen = Buffer.from(text + later).subarray(
    (body.rows.at(-1) ?? rows.at(-1))?.end,
    body.end - size || undefined,
  );
  const lines = unseen
    .subarray(-2 * PROBED_BYTES)
    .toString()
    .replace(/^.*/, '');
  const sound = splitAll(lines, dialect).filter(({ isBroken }) => !isBroken);
  return header === undefined ? sound : rowsBelow([rows[header], ...sound], 0);
}

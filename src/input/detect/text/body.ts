// Where the rows of delimited text that are data start and end, and a sample of them.

import { option } from '../../../model/options/spelling.js';
import { type InputFile, readBytes } from '../../sources/files.js';
import type { DelimitedStorage, Dialect, Table } from '../../table.js';
import { rowsBelow } from './find-header.js';
import { type HeadRow, splitHead } from './head.js';
import { isNoteRow, isTotalLabel, isTotalsRow, leftOutRows, unitRows } from './other-rows.js';
import type { Outline } from './outline.js';

export interface Top {
  /** The first rows of data. */
  rows: HeadRow[];
  /** The last row that is above them, if any is. */
  above: HeadRow | undefined;
  doubts: string[];
}

export interface Body extends Omit<Top, 'above'> {
  /** In bytes of the file. */
  start: number;
  end: number;
}

const TAIL_BYTES = 1 << 16;
const PROBED_BYTES = 1 << 12;

/** What can be told before the layout is known: the header, and the rows of units below it. */
export function findTop({ rows, header }: Outline, repairs: boolean): Top {
  if (header === undefined || !repairs)
    return { rows: rows.slice((header ?? -1) + 1), above: rows[header ?? -1], doubts: [] };
  const below = rowsBelow(rows, header);
  const { count, doubtful } = unitRows(below.map(({ cells }) => cells));
  const doubts = count > 0 ? [leftOutRows(count, 'units')] : [];
  if (doubtful) {
    const shown = below[count].cells.join(', ').slice(0, 60);
    doubts.push(
      `the row "${shown}" is read as data, but may hold units. If so, delete it. ${option('verbatim')} says that it is data.`,
    );
  }
  return { rows: below.slice(count), above: below[count - 1] ?? rows[header], doubts };
}

/** The kinds of the rows that end a file and are no data, none of them before `start`, and where the first is. */
function othersAtEnd(
  file: InputFile,
  [start, size]: number[],
  dialect: Dialect,
  kindOf: (cells: string[]) => string | undefined,
): [kinds: string[], offset: number] {
  const from = Math.max(start, size - TAIL_BYTES);
  const tail = readBytes(file, from, TAIL_BYTES).subarray(0, size - from);
  const kinds: string[] = [];
  let offset = size;
  for (let end = tail.length, lineStart = end; end > 0; end = lineStart - 1) {
    lineStart = 1 + Math.max(tail.lastIndexOf('\n', end - 1), tail.lastIndexOf('\r', end - 1));
    const [row] = splitHead(tail.toString('utf8', lineStart, end), dialect);
    if (!row) continue;
    const kind = lineStart === 0 || row.isBroken ? undefined : kindOf(row.cells);
    if (!kind) break;
    kinds.push(kind);
    offset = from + lineStart;
  }
  return [kinds, offset];
}

export function findBody(
  file: InputFile,
  outline: Outline,
  top: Top,
  { layout, storage }: Table<DelimitedStorage>,
  dropsTotals: boolean,
): Body {
  const { dialect, rows, header, skipped, text, ending } = outline;
  const sample = rows.slice((header ?? -1) + 1).map(({ cells }) => cells);
  const isTotals = (cells: string[]): boolean => dropsTotals && isTotalsRow(cells, layout, sample);
  const first = top.above && rows[rows.indexOf(top.above) + 1];
  const startsWithTotals = first !== undefined && isTotals(first.cells);
  const start = skipped + ((startsWithTotals ? first : top.above)?.end ?? 0);
  // Most files end in a basket, and every run would pay for a closer look.
  const mayEndSo = header !== undefined || ending.split(/[\r\n\t;,|"]/).some(isTotalLabel);
  const kindOf = (cells: string[]): string | undefined =>
    isTotals(cells) ? 'totals' : header !== undefined && isNoteRow(cells, layout, sample) ? 'notes' : undefined;
  // DOS programs end a file with Ctrl-Z.
  const size = file.size - Number(dropsTotals && /[\r\n]\cZ$/.test(ending));
  const [kinds, end] =
    dropsTotals && mayEndSo && ending ? othersAtEnd(file, [start, size], dialect, kindOf) : [[], size];
  if (startsWithTotals) kinds.push('totals');
  const cut = storage.separator === dialect.separator ? top.rows : splitHead(text, storage);
  return {
    ...{ start, end },
    rows: cut.filter((row) => skipped + row.end > start && skipped + row.end <= end),
    doubts: [
      ...top.doubts,
      ...[...new Set(kinds)].map((kind) => leftOutRows(kinds.filter((own) => own === kind).length, kind)),
    ],
  };
}

/** Some whole lines from the middle and the end, since a file may be sorted so that its first rows show no gaps. */
export function laterLines(file: InputFile, { rows, end }: Body, { skipped }: Outline): string {
  const seen = skipped + (rows.at(-1)?.end ?? 0);
  if (file.isPartial || end - seen < 2) return '';
  const linesAt = (offset: number): string => {
    const text = readBytes(file, offset, Math.min(PROBED_BYTES, end - offset)).toString();
    const cut =
      offset + PROBED_BYTES < end ? Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1 : text.length;
    return `${text.slice(0, cut).replace(/^.*/, '')}\n`;
  };
  return linesAt(Math.floor((seen + end) / 2)) + linesAt(Math.max(seen, end - PROBED_BYTES));
}

export function laterRows(lines: string, { rows, header }: Outline, dialect: Dialect): HeadRow[] {
  if (lines === '') return [];
  const sound = splitHead(lines, dialect, Number.POSITIVE_INFINITY).filter(({ isBroken }) => !isBroken);
  return header === undefined ? sound : rowsBelow([rows[header], ...sound], 0);
}

// Where the rows of delimited text that are data start and end.

import { option } from '../../../model/options/spelling.js';
import { type FileRange, type InputFile, readBytes } from '../../sources/files.js';
import { lastLineBreak } from '../../sources/lines.js';
import type { Layout } from '../../table.js';
import { type LeftOut, leftOutWarning } from '../../tallies.js';
import type { Rows } from '../sample.js';
import { type Row, splitHead } from './head.js';
import { isNoteRow, isTotalLabel, isTotalsRow, rowsBelow, unitRows } from './other-rows.js';
import type { Outline } from './outline.js';

const TAIL_BYTES = 1 << 16;

/** The rows of units below a header, which can be told before the layout is known. */
export function findUnits({ head, header, doubts }: Outline): Row[] {
  const below = rowsBelow(head, header);
  const { count, doubtful } = unitRows(below);
  const cure = `If so, delete it. ${option('verbatim')} says that it is data.`;
  if (doubtful)
    doubts.push(`the row "${below[count].join(', ').slice(0, 60)}" is read as data, but may hold units. ${cure}`);
  return below.slice(0, count);
}

/** In bytes of the file. Without a `layout`, totals and notes are data. What is left out gets a warning. */
export function findBody(file: InputFile, outline: Outline, units: Row[], layout?: Layout): FileRange {
  const { dialect, head, header, skipped, text, later, comments, doubts } = outline;
  const sample = head.slice(header + 1);
  const above = units.at(-1) ?? head[header];
  const top = above && head[head.indexOf(above) + 1];
  const totals = layout && top && isTotalsRow(top, layout, sample) ? [top] : [];
  const start = (totals[0] ?? above)?.end ?? 0;

  const ending = layout && !file.isPartial ? (text + later).slice(-256) : '';
  // DOS programs end a file with Ctrl-Z.
  let end = file.size - Number(/[\r\n]\cZ$/.test(ending));
  // Most files end in a basket, and every run would pay for a closer look.
  const mayEndSo = ending !== '' && (header >= 0 || ending.split(/[\r\n\t;,|"]/).some(isTotalLabel));
  const from = mayEndSo ? Math.max(skipped + start, end - TAIL_BYTES) : end;
  const [tail, notes] = [readBytes(file, from, end - from), [] as Rows];
  for (let cut = tail.length; layout && cut > 0; ) {
    const lastBreak = lastLineBreak(tail.subarray(0, cut));
    const [row] = lastBreak < 0 ? [] : splitHead(tail.toString('utf8', lastBreak + 1, cut), dialect);
    cut = lastBreak;
    if (!row) continue;
    const kind = isTotalsRow(row, layout, sample) ? totals : header >= 0 && isNoteRow(row, layout, sample) && notes;
    if (row.isBroken || !kind) break;
    kind.push(row);
    end = from + lastBreak + 1;
  }

  const skippedLines = Buffer.from(text)
    .toString('utf8', 0, start)
    .split(/[\r\n]+/);
  const commented = skippedLines.filter((line) => comments.lines.includes(line)).map((line) => [line]);
  const titles = head.slice(0, Math.max(0, header));
  for (const [kind, rows] of Object.entries({ comments: commented, titles, units, totals, notes }))
    if (rows.length > 0) doubts.push(leftOutWarning(kind as LeftOut, rows.length, rows[0].filter(Boolean).join(' ')));
  return { file, start: skipped + start, end };
}

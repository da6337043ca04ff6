// Ends a stream at a line that is over the limit, so that the rest of that line is neither inflated nor stored.

import { UsageError } from '../../model/errors.js';
import { badRow } from '../bad-rows.js';
import {
  type InputFile,
  MAX_RECORD_BYTES,
  RECORD_TOO_LONG,
  ROW_TOO_LONG,
  readBytes,
  readChunks,
} from '../sources/files.js';
import { placeInText } from '../sources/lines.js';
import { SPOOL_HEAD_BYTES, type Spool } from '../sources/spool.js';
import { detectBinaryFormat, detectCompression, detectTextFormat } from './format.js';

/** A record has one of its `ends` at least every `limit` bytes. */
const LINES = { ends: '\r\n', limit: MAX_RECORD_BYTES };

function ruleFor(file: InputFile): typeof LINES {
  const head = readBytes(file);
  if (detectCompression(head, file.name) || detectBinaryFormat(head, file.name)) return { ...LINES, limit: Infinity };
  // UTF-16 and UTF-32 take up to four bytes for what UTF-8 has in one.
  if (head.includes(0)) return { ...LINES, limit: 4 * MAX_RECORD_BYTES };
  if (detectTextFormat(head.toString(), file.name) !== 'json') return LINES;
  // A JSON document may be a single line of many records, and an object may have columns of any length.
  return { ...LINES, ends: /^\s*\{/.test(head.toString()) ? '\r\n]},' : '\r\n]}' };
}

export function refuseLongLines(spool: Spool): void {
  let rule: typeof LINES | undefined;
  let unended = 0;
  const see = (chunk: Buffer, stored: InputFile): void => {
    if (stored.size >= SPOOL_HEAD_BYTES) rule ??= ruleFor(stored);
    const last = Math.max(...Array.from((rule ?? LINES).ends, (end) => chunk.lastIndexOf(end.charCodeAt(0))));
    unended = last < 0 ? unended + chunk.length : chunk.length - 1 - last;
    if (!rule || unended <= rule.limit) return;
    const place = placeInText(stored, stored.size - unended);
    throw rule.ends === LINES.ends
      ? badRow(place, ROW_TOO_LONG)
      : new UsageError(`${place}: ${RECORD_TOO_LONG}. Split it.`);
  };
  const file = spool.stored;
  for (const chunk of readChunks({ file, start: 0, end: file.size })) see(chunk, file);
  spool.watch = see;
}

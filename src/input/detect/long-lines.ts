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
import { CARRIAGE_RETURN, LINE_FEED, placeInText } from '../sources/lines.js';
import { SPOOL_HEAD_BYTES, type Spool } from '../sources/spool.js';
import { detectBinaryFormat, detectCompression, detectTextFormat } from './format.js';

const COMMA = 0x2c;
const CLOSE_LIST = 0x5d;
const CLOSE_OBJECT = 0x7d;

/** The bytes of which a record must have one at least every `limit` bytes, and what it is if it does not. */
interface Rule {
  ends: number[];
  limit: number;
  refusal(place: string): UsageError;
}

const LINES: Rule = {
  ends: [LINE_FEED, CARRIAGE_RETURN],
  limit: MAX_RECORD_BYTES,
  refusal: (place) => badRow(place, ROW_TOO_LONG),
};

/** Nothing for a format that has no lines. */
function ruleFor(file: InputFile): Rule | undefined {
  const head = readBytes(file);
  if (detectCompression(head, file.name) || detectBinaryFormat(head, file.name)) return undefined;
  // UTF-16 and UTF-32 take up to four bytes for what UTF-8 has in one.
  if (head.includes(0)) return { ...LINES, limit: 4 * MAX_RECORD_BYTES };
  if (detectTextFormat(head.toString(), file.name) !== 'json') return LINES;
  // A JSON document may be a single line of many records, and an object may have columns of any length.
  return {
    ends: [...LINES.ends, CLOSE_LIST, CLOSE_OBJECT, ...(/^\s*\{/.test(head.toString()) ? [COMMA] : [])],
    limit: MAX_RECORD_BYTES,
    refusal: (place) => new UsageError(`${place}: ${RECORD_TOO_LONG}. Split it.`),
  };
}

export function refuseLongLines(spool: Spool): void {
  const start = spool.stored;
  let rule: Rule | undefined;
  let isChosen = false;
  let unended = 0;
  const see = (chunk: Buffer, stored: InputFile): void => {
    if (!isChosen && stored.size >= SPOOL_HEAD_BYTES) [rule, isChosen] = [ruleFor(stored), true];
    const last = Math.max(...(rule ?? LINES).ends.map((byte) => chunk.lastIndexOf(byte)));
    unended = last < 0 ? unended + chunk.length : chunk.length - 1 - last;
    if (rule && unended > rule.limit) throw rule.refusal(placeInText(stored, stored.size - unended));
  };
  for (const chunk of readChunks({ file: start, start: 0, end: start.size })) see(chunk, start);
  spool.watch = see;
}

// The lines of a byte range, each with its offset, so that a broken one can be named or skipped.
import { isUtf8 } from 'node:buffer';
import { currentTask } from '../../engine/index.js';
import { CARRIAGE_RETURN, type FileRange, LINE_FEED, MAX_RECORD_BYTES, readChunks } from '../files.js';
import { BadRecord } from './part-writer.js';

export interface TextRecord {
  offset: number;
  /** Absent when the record is over the limit. */
  bytes: Buffer | undefined;
}

export const RECORD_TOO_LONG = `the record is longer than ${MAX_RECORD_BYTES >> 20} MiB`;

export function textOf({ offset, bytes }: TextRecord): string {
  if (!bytes) throw new BadRecord(RECORD_TOO_LONG, 'Split it');
  const text = bytes.toString();
  if (text.includes('\uFFFD') && !isUtf8(bytes)) throw new BadRecord('the text is not UTF-8', 'Save the file as UTF-8');
  return offset === 0 && text.startsWith('\uFEFF') ? text.slice(1) : text;
}

/** Gathers a record that spans chunks, and stops keeping its bytes once it is over the limit. */
export class RecordBuffer {
  private pieces: Buffer[] = [];
  length = 0;

  add(piece: Buffer): void {
    this.length += piece.length;
    if (this.length <= MAX_RECORD_BYTES && piece.length > 0) this.pieces.push(piece);
  }

  take(offset: number): TextRecord {
    const { pieces, length } = this;
    this.pieces = [];
    this.length = 0;
    if (length > MAX_RECORD_BYTES) return { offset, bytes: undefined };
    return { offset, bytes: pieces.length === 1 ? pieces[0] : Buffer.concat(pieces) };
  }
}

/** Empty lines are left out, which also makes one break of a CRLF. */
export function* linesOf(range: FileRange): Generator<TextRecord> {
  const task = currentTask();
  const line = new RecordBuffer();
  let offset = range.start;
  for (const chunk of readChunks(range)) {
    task.countInput(0, chunk.length);
    const find = (byte: number, from: number): number => {
      const index = chunk.indexOf(byte, from);
      return index < 0 ? chunk.length : index;
    };
    for (let start = 0, feed = -1, carriage = -1; start < chunk.length; ) {
      if (feed < start) feed = find(LINE_FEED, start);
      if (carriage < start) carriage = find(CARRIAGE_RETURN, start);
      const end = Math.min(feed, carriage);
      line.add(chunk.subarray(start, end));
      if (end === chunk.length) break;
      const { length } = line;
      if (length > 0) yield line.take(offset);
      offset += length + 1;
      start = end + 1;
    }
  }
  if (line.length > 0) yield line.take(offset);
}

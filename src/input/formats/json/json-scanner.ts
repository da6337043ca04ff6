// Finds the records of a JSON document by its brackets and quotes alone, holding one record at a time.
// The document is an array of records, or objects one after another.

import { currentTask } from '../../../engine/index.js';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { MAX_JSON_DEPTH } from '../../../wasm/kernels.generated.js';
import { isCutShort } from '../../json-parser.js';
import { type InputFile, MAX_RECORD_BYTES, RECORD_TOO_LONG, readChunks } from '../../sources/files.js';
import { CARRIAGE_RETURN, LINE_FEED, placeInText } from '../../sources/lines.js';
import type { TextRecord } from '../text-records.js';

type Expecting = 'document' | 'first record' | 'record' | 'comma' | 'end';

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');
const BYTE_ORDER_MARK = [0xef, 0xbb, 0xbf];
/** Bounds the scanner's memory. Up to here, a record that is nested too deeply can still be skipped. */
const MOST_OPEN_BRACKETS = 1 << 16;

export const isSpace = (byte: number): boolean =>
  byte === 0x20 || byte === LINE_FEED || byte === CARRIAGE_RETURN || byte === 9;

export function refuseDocument(file: InputFile, offset: number, problem: string): never {
  const cure = `Correct the JSON: ${option('skipBadRows')} cannot tell where the next record starts.`;
  throw new UsageError(`${placeInText(file, offset)}: ${problem}. ${cure}`);
}

/** A record of `length` bytes, from the pieces that it had in each chunk. Past the limit they are no longer kept. */
function joined(offset: number, pieces: Buffer[], length: number): TextRecord {
  if (length > MAX_RECORD_BYTES) return { offset, bytes: undefined };
  return { offset, bytes: pieces.length === 1 ? pieces[0] : Buffer.concat(pieces) };
}

export class JsonScanner {
  private expecting: Expecting;
  /** The brackets that the current record still has to close. */
  private readonly closers: number[] = [];
  private inString = false;
  private afterBackslash = false;
  /** Where the current record starts, or -1 between records. */
  private recordStart = -1;

  /** `start` is the first byte of the document, and then `inArray` is found out, or that of a record. */
  constructor(
    private readonly file: InputFile,
    private readonly start = 0,
    public inArray = false,
    private readonly end: number = file.size,
  ) {
    this.expecting = start > 0 && inArray ? 'record' : 'document';
  }

  *records(): Generator<TextRecord> {
    const { file, start, end } = this;
    let pieces: Buffer[] = [];
    let length = 0;
    let offset = start;
    for (const chunk of readChunks({ file, start, end })) {
      currentTask().countInput(0, chunk.length);
      let index = offset === 0 && BYTE_ORDER_MARK.every((byte, i) => chunk[i] === byte) ? BYTE_ORDER_MARK.length : 0;
      while (index < chunk.length) {
        if (this.recordStart < 0 && !this.startsRecord(chunk[index], offset + index)) {
          index++;
          continue;
        }
        const recordEnd = this.findRecordEnd(chunk, index, offset);
        const piece = chunk.subarray(index, recordEnd);
        length += piece.length;
        if (length <= MAX_RECORD_BYTES) pieces.push(piece);
        if (recordEnd === undefined) break;
        yield joined(this.recordStart, pieces, length);
        pieces = [];
        length = 0;
        this.recordStart = -1;
        this.expecting = this.inArray ? 'comma' : 'record';
        index = recordEnd;
      }
      offset += chunk.length;
    }

    if (this.recordStart >= 0) {
      const last = joined(this.recordStart, pieces, length);
      if (!last.bytes) refuseDocument(file, last.offset, `${RECORD_TOO_LONG} and never ends`);
      // A download that stopped early loses one record. A bracket left open has swallowed many.
      if (!isCutShort(last.bytes.toString().trimEnd())) refuseDocument(file, last.offset, 'the record is never closed');
      yield last;
    } else if (this.inArray && this.expecting !== 'end') {
      refuseDocument(file, end - 1, 'the file ends before the array is closed with ]');
    }
  }

  /** Takes one byte between records. */
  private startsRecord(byte: number, offset: number): boolean {
    const { expecting, file } = this;
    if (isSpace(byte)) return false;
    if (expecting === 'document' && byte === OPEN_LIST) {
      this.inArray = true;
      this.expecting = 'first record';
    } else if (byte === CLOSE_LIST && (expecting === 'first record' || expecting === 'comma')) this.expecting = 'end';
    else if (byte === COMMA && expecting === 'comma') this.expecting = 'record';
    else if (expecting === 'comma') refuseDocument(file, offset, 'expected a comma or ] after the record');
    else if (expecting === 'end') refuseDocument(file, offset, 'there is more text after the end of the array');
    else if (this.inArray ? [COMMA, CLOSE_LIST, CLOSE_OBJECT].includes(byte) : byte !== OPEN_OBJECT) {
      refuseDocument(file, offset, 'expected the start of a record');
    } else this.recordStart = offset;
    return this.recordStart >= 0;
  }

  /** The index after the current record's last byte, if that is in this chunk. */
  private findRecordEnd(chunk: Buffer, from: number, offset: number): number | undefined {
    const { closers, file } = this;
    for (let index = from; index < chunk.length; index++) {
      const byte = chunk[index];
      if (this.inString) {
        if (this.afterBackslash) this.afterBackslash = false;
        else if (byte === QUOTE) this.inString = false;
        else if (byte === BACKSLASH) this.afterBackslash = true;
        else if (byte === LINE_FEED && offset + index + 1 < file.size) {
          refuseDocument(file, offset + index, 'a string is not closed on its line');
        }
      } else if (byte === QUOTE) this.inString = true;
      else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
        if (closers.push(byte === OPEN_LIST ? CLOSE_LIST : CLOSE_OBJECT) > MOST_OPEN_BRACKETS) {
          refuseDocument(file, offset + index, `the JSON is nested more than ${MAX_JSON_DEPTH} levels deep`);
        }
      } else if (closers.length === 0) {
        if (byte === COMMA || byte === CLOSE_LIST) return index;
      } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
        if (closers.pop() !== byte) refuseDocument(file, offset + index, 'the brackets do not match');
        if (closers.length === 0) return index + 1;
      }
    }
    return undefined;
  }
}

import { isUtf8 } from 'node:buffer';
import { currentTask } from '../engine/index.js';
import { UsageError } from '../model/errors.js';
import { CARRIAGE_RETURN, type FileRange, LINE_FEED, lineNumberAt, MAX_RECORD_BYTES, readChunks } from './files.js';

/** The UTF-8 lines of a range, without their line breaks. */
export function* readLines(range: FileRange): Generator<string> {
  const task = currentTask();
  const { file } = range;
  let position = range.start;
  let pending: Buffer = Buffer.alloc(0);
  for (const chunk of readChunks(range)) {
    task.countInput(0, chunk.length);
    pending = pending.length > 0 ? Buffer.concat([pending, chunk]) : chunk;
    // A final CR may be half of a CRLF, so it waits for the next chunk.
    const lastBreak = Math.max(pending.lastIndexOf(LINE_FEED), pending.subarray(0, -1).lastIndexOf(CARRIAGE_RETURN));
    const whole = pending.subarray(0, position + pending.length === range.end ? pending.length : lastBreak + 1);
    if (pending.length - whole.length > MAX_RECORD_BYTES) {
      const where = `${file.name}, line ${lineNumberAt(file, position + whole.length)}`;
      throw new UsageError(
        `${where}: the line is longer than 16 MiB. Check that this is a text file with line breaks.`,
      );
    }
    if (!isUtf8(whole)) {
      const where = `${file.name}, line ${lineNumberAt(file, position + firstInvalidUtf8(whole))}`;
      throw new UsageError(`${where}: the text is not UTF-8. Save the file as UTF-8.`);
    }
    const text = whole.toString();
    const lines = (position === 0 ? text.replace(/^\uFEFF/, '') : text).split(/\r\n?|\n/);
    if (lines.at(-1) === '') lines.pop();
    task.countInput(lines.length, 0);
    yield* lines;
    position += whole.length;
    pending = pending.subarray(whole.length);
  }
}

/** An offset in the first line of `bytes` that is not UTF-8. */
export function firstInvalidUtf8(bytes: Uint8Array): number {
  const repaired = Buffer.from(Buffer.from(bytes).toString());
  const offset = bytes.findIndex((byte, i) => byte !== repaired[i]);
  return offset < 0 ? bytes.length - 1 : Math.max(0, offset - Number(bytes[offset] < 0x80));
}

import { isUtf8 } from 'node:buffer';
import { type Counters, currentTask } from '../engine/index.js';
import { UsageError } from '../model/errors.js';
import {
  CARRIAGE_RETURN,
  type FileRange,
  type InputFile,
  LINE_FEED,
  lineNumberAt,
  MAX_RECORD_BYTES,
  readChunks,
} from './files.js';
import { findForeignText, firstInvalidUtf8, westernText } from './legacy-text.js';

function checkWestern(file: InputFile, offset: number, western: Counters | undefined): void {
  if (!western) {
    throw new UsageError(
      `${file.name}, line ${lineNumberAt(file, offset)}: the text is not UTF-8. Name its true encoding.`,
    );
  }
  const foreign = findForeignText(file);
  if (foreign) throw foreign.refusal('windows-1251');
  western.add(file.name);
}

/**
 * The lines of a range, without their line breaks. With `western`, a file that only now proves not to be UTF-8 may be
 * read as Western text, and is counted there under its name.
 */
export function* readLines(range: FileRange, western: Counters | undefined): Generator<string> {
  const task = currentTask();
  const { file } = range;
  let position = range.start;
  let isWestern = false;
  let pending: Buffer = Buffer.alloc(0);
  for (const chunk of readChunks(range, 1 << 16)) {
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
    if (!isWestern && !isUtf8(whole)) {
      checkWestern(file, position + firstInvalidUtf8(whole), western);
      isWestern = true;
    }
    let text = isWestern ? westernText(whole) : whole.toString();
    if (position === 0) text = text.replace(/^\uFEFF/, '');
    if (whole.includes(CARRIAGE_RETURN)) text = text.replace(/\r\n?/g, '\n');
    let lines = 0;
    // An array of all the lines would outlive many collections.
    for (let start = 0; start < text.length; lines++) {
      const end = text.indexOf('\n', start);
      yield text.slice(start, end < 0 ? text.length : end);
      start = end < 0 ? text.length : end + 1;
    }
    task.countInput(lines, 0);
    position += whole.length;
    pending = pending.subarray(whole.length);
  }
}

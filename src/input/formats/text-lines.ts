import { isUtf8 } from 'node:buffer';
import { type Counters, currentTask } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import { westernText } from '../sources/encodings/code-pages.js';
import { checkWestern, firstInvalidUtf8 } from '../sources/encodings/legacy-text.js';
import { type FileRange, type InputFile, MAX_RECORD_BYTES, readChunks } from '../sources/files.js';
import { CARRIAGE_RETURN, LINE_FEED, lineNumberAt } from '../sources/lines.js';

function admitWestern(file: InputFile, offset: number, western: Counters | undefined): void {
  if (!western) {
    throw new UsageError(
      `${file.name}, line ${lineNumberAt(file, offset)}: the text is not UTF-8. Name its true encoding.`,
    );
  }
  checkWestern(file);
  western.add(file.name);
}

/** A range as runs of whole lines, in which each line break is a line feed. */
function* readText(range: FileRange, western: Counters | undefined): Generator<string> {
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
      admitWestern(file, position + firstInvalidUtf8(whole), western);
      isWestern = true;
    }
    let text = isWestern ? westernText(whole) : whole.toString();
    if (position === 0) text = text.replace(/^\uFEFF/, '');
    if (whole.includes(CARRIAGE_RETURN)) text = text.replace(/\r\n?/g, '\n');
    yield text;
    position += whole.length;
    pending = pending.subarray(whole.length);
  }
}

/** A generator would cost as much for each line as cutting it out does. V8 inlines this into the loop that reads it. */
class Lines implements IterableIterator<string> {
  private text = '';
  private start = 0;
  private uncounted = 0;

  constructor(private readonly texts: Generator<string>) {}

  [Symbol.iterator](): this {
    return this;
  }

  next(): IteratorResult<string> {
    const done = this.start >= this.text.length && !this.readMore();
    return { done, value: done ? undefined : this.cutLine() } as IteratorResult<string>;
  }

  /** Closes the file. */
  return(): IteratorResult<string> {
    currentTask().countInput(this.uncounted, 0);
    return this.texts.return(undefined);
  }

  private cutLine(): string {
    const { text, start } = this;
    const lineFeed = text.indexOf('\n', start);
    const end = lineFeed < 0 ? text.length : lineFeed;
    this.start = end + 1;
    this.uncounted++;
    return text.slice(start, end);
  }

  private readMore(): boolean {
    currentTask().countInput(this.uncounted, 0);
    this.uncounted = this.start = 0;
    let next = this.texts.next();
    while (next.value === '') next = this.texts.next();
    this.text = next.value ?? '';
    return !next.done;
  }
}

/**
 * The lines of a range, without their line breaks. With `western`, a file that only now proves not to be UTF-8 may be
 * read as Western text, and is counted there under its name.
 */
export function readLines(range: FileRange, western: Counters | undefined): Iterable<string> {
  return new Lines(readText(range, western));
}

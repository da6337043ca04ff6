import { isUtf8 } from 'node:buffer';
import { type Counters, currentTask } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import { iconv, notUtf8Error } from '../sources/encodings/encodings.js';
import { legacyEncoding } from '../sources/encodings/legacy-text.js';
import { type FileRange, type InputFile, MAX_RECORD_BYTES, readChunks } from '../sources/files.js';
import { CARRIAGE_RETURN, LINE_FEED, placeInText } from '../sources/lines.js';

/** Finding it takes a pass over the file, so a worker's tasks share that. */
let lastFound: { version: string; encoding: string; warning?: string } | undefined;

/** A job's earlier lines cannot be called back, so a file that proves late not to be UTF-8 is decoded from there on. */
function lateEncoding(file: InputFile, warnings: Counters): string {
  const version = JSON.stringify(file);
  if (lastFound?.version !== version) lastFound = { version, ...legacyEncoding(file) };
  if (lastFound.warning) warnings.add(lastFound.warning);
  return lastFound.encoding;
}

/** A range as runs of whole lines, in which each line break is a line feed. */
function* readText(range: FileRange, warnings: Counters | undefined): Generator<string> {
  const task = currentTask();
  const { file } = range;
  let position = range.start;
  let encoding: string | undefined;
  let pending: Buffer = Buffer.alloc(0);
  for (const chunk of readChunks(range, 1 << 16)) {
    task.countInput(0, chunk.length);
    pending = pending.length > 0 ? Buffer.concat([pending, chunk]) : chunk;
    // A final CR may be half of a CRLF, so it waits for the next chunk.
    const lastBreak = Math.max(pending.lastIndexOf(LINE_FEED), pending.subarray(0, -1).lastIndexOf(CARRIAGE_RETURN));
    const whole = pending.subarray(0, position + pending.length === range.end ? pending.length : lastBreak + 1);
    if (pending.length - whole.length > MAX_RECORD_BYTES) {
      const place = placeInText(file, position + whole.length);
      throw new UsageError(
        `${place}: the line is longer than 16 MiB. Check that this is a text file with line breaks.`,
      );
    }
    if (!encoding && !isUtf8(whole)) {
      if (!warnings) throw notUtf8Error(file, position, whole);
      encoding = lateEncoding(file, warnings);
    }
    let text = encoding ? iconv().decode(whole, encoding) : whole.toString();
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

/** The lines of a range, without their line breaks. Without `warnings` to add to, no encoding is guessed. */
export function readLines(range: FileRange, warnings: Counters | undefined): Iterable<string> {
  return new Lines(readText(range, warnings));
}

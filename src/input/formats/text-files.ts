// The files and the lines of `textFile`. It must say at once how many partitions it has, and may decode them only later.

import { isUtf8 } from 'node:buffer';
import { type Context, type Counters, currentTask, expectReads } from '../../engine/index.js';
import { sumOf } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { redactUrl } from '../../model/urls.js';
import { detectBinaryFormat } from '../detect/format.js';
import { refuseLongLines } from '../detect/long-lines.js';
import { decodeFiles } from '../detect/plain-files.js';
import { iconv, legacyEncoding, notUtf8Error } from '../sources/encodings/encodings.js';
import {
  expectSamples,
  type FileRange,
  guessesAbout,
  type InputFile,
  MAX_RECORD_BYTES,
  readBytes,
  readChunks,
} from '../sources/files.js';
import { CARRIAGE_RETURN, LINE_FEED, placeInText } from '../sources/lines.js';
import { isMongoUrl } from '../sources/mongo/mongo-url.js';
import { listInput } from '../sources/paths.js';
import { openPipe } from '../sources/sources.js';
import { Spool, wholeFile } from '../sources/spool.js';

const TYPICAL_COMPRESSION = 4;
/** What a pipe is taken to hold. */
const TYPICAL_STREAM_BYTES = 64 << 20;

/** A file, or the name of a pipe. */
export type TextSource = InputFile | string;

const notText = (name: string): UsageError =>
  new UsageError(`${name} has no lines of text. Read it with await context.records(...) or context.baskets(...).`);

export function listTextSources(paths: readonly string[]): TextSource[] {
  for (const path of paths) {
    if (typeof path !== 'string') throw new UsageError(`The path of a file must be a string, not ${path}.`);
    if (isMongoUrl(path)) throw notText(redactUrl(path));
  }
  return listInput(paths).flat();
}

const isCompressed = (file: InputFile): boolean =>
  /^(1f8b|504b0304|28b52ffd)/.test(readBytes(file, 0, 4).toString('hex'));

export function guessTextBytes(sources: TextSource[]): number {
  const bytesOf = (file: InputFile): number => file.size * (isCompressed(file) ? TYPICAL_COMPRESSION : 1);
  expectSamples(sources.filter((source) => typeof source !== 'string'));
  return sumOf(sources.map((source) => (typeof source === 'string' ? TYPICAL_STREAM_BYTES : bytesOf(source))));
}

/** The sources as UTF-8 files. */
export async function openTextSources(
  context: Context,
  sources: TextSource[],
  encoding: string | undefined,
): Promise<{ ranges: FileRange[]; warnings: string[] }> {
  const files: InputFile[] = [];
  for (const source of sources) {
    const opened = typeof source === 'string' ? await openPipe(context, source) : source;
    if (opened instanceof Spool) refuseLongLines(opened);
    files.push(await wholeFile(opened));
  }
  const plain = await decodeFiles(context, files, { encoding, allowsNuls: true });
  for (const file of expectSamples(plain)) if (detectBinaryFormat(readBytes(file), file.name)) throw notText(file.name);
  return {
    ranges: plain.map((file) => ({ file, start: 0, end: file.size })),
    warnings: [...files.flatMap(({ warnings = [] }) => warnings), ...guessesAbout(plain)],
  };
}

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
  expectReads([[range]]);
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

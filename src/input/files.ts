// Input files as tasks see them: a snapshot that every read is checked against, and byte ranges cut at line breaks.
import { closeSync, fstatSync, openSync, type Stats, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { readFully } from '../engine/index.js';
import { errorCode, explainFileError, UsageError } from '../model/errors.js';
import { redactUrl } from './formats/mongo-url.js';

export interface InputFile {
  path: string;
  /** What messages call the file. */
  name: string;
  size: number;
  modified: number;
}

export interface FileRange {
  file: InputFile;
  start: number;
  end: number;
}

export const LINE_FEED = 0x0a;
export const CARRIAGE_RETURN = 0x0d;
/** The longest line or record, in bytes. */
export const MAX_RECORD_BYTES = 16 << 20;

export function snapshotFile(path: string, name: string = path): InputFile {
  if (typeof path !== 'string') throw new UsageError(`The path of a file must be a string, not ${path}.`);
  let stats: Stats;
  try {
    stats = statSync(path);
    if (stats.isFile()) closeSync(openSync(path, 'r'));
  } catch (error) {
    throw explainFileError(error, 'read', redactUrl(name));
  }
  if (!stats.isFile()) throw new UsageError(`Cannot read ${name}: it is not a regular file.`);
  return { path: resolve(path), name, size: stats.size, modified: stats.mtimeMs };
}

/** Reads a file by position, and fails rather than return bytes of another version of it. */
export class FileReader {
  private readonly fd: number;

  constructor(readonly file: InputFile) {
    try {
      this.fd = openSync(file.path, 'r');
    } catch (error) {
      if (errorCode(error) !== 'ENOENT') throw explainFileError(error, 'read', file.name);
      throw new UsageError(
        `A worker cannot find ${file.path}. It was moved during the run, or is on storage that not every node sees.`,
        'INPUT_MISSING',
      );
    }
  }

  /** Returns how many bytes it read, which is less than `into.length` only at the end of the file. */
  read(into: Uint8Array, position: number): number {
    const read = readFully(this.fd, into, position);
    const { size, mtimeMs } = fstatSync(this.fd);
    if (size !== this.file.size || mtimeMs !== this.file.modified) {
      const cure = 'Run again when nothing writes to it, or on a copy.';
      throw new UsageError(`${this.file.name} changed while it was being read. ${cure}`, 'INPUT_CHANGED');
    }
    return read;
  }

  close(): void {
    closeSync(this.fd);
  }
}

/** The bytes of a range, in fresh buffers of at most `chunkBytes`. */
export function* readChunks({ file, start, end }: FileRange, chunkBytes = 1 << 18): Generator<Buffer> {
  const reader = new FileReader(file);
  try {
    for (let position = start; position < end; position += chunkBytes) {
      const chunk = Buffer.allocUnsafe(Math.min(chunkBytes, end - position));
      yield chunk.subarray(0, reader.read(chunk, position));
    }
  } finally {
    reader.close();
  }
}

/** The offsets at which lines start after `start`. LF, CRLF and CR each end a line. */
function* lineStarts(file: InputFile, start: number, end: number, chunkBytes: number): Generator<number> {
  let position = start;
  let previous = 0;
  for (const chunk of readChunks({ file, start, end }, chunkBytes)) {
    for (let i = 0; i < chunk.length; i++) {
      const byte = chunk[i];
      if (previous === LINE_FEED || (previous === CARRIAGE_RETURN && byte !== LINE_FEED)) yield position + i;
      previous = byte;
    }
    position += chunk.length;
  }
}

/** The number of the line that holds `offset`, from 1. It reads up to there, so it is for error messages. */
export function lineNumberAt(file: InputFile, offset: number): number {
  let line = 1;
  for (const _ of lineStarts(file, 0, Math.min(file.size, offset + 1), 1 << 20)) line++;
  return line;
}

/** The first offset at or after `offset` at which a line starts, or the end of the file. */
export function nextLineStart(file: InputFile, offset: number): number {
  if (offset <= 0) return 0;
  for (const start of lineStarts(file, offset - 1, file.size, 1 << 12)) return start;
  return file.size;
}

/** Deals whole ranges out into `partitions` runs of about equal size, cutting them only where a line starts. */
export function splitAtLines<R extends FileRange>(ranges: R[], partitions: number): R[][] {
  const total = ranges.reduce((sum, { start, end }) => sum + end - start, 0);
  const split: R[][] = Array.from({ length: partitions }, () => []);
  let passed = 0;
  for (const range of ranges) {
    for (let start = range.start; start < range.end; ) {
      const partition = Math.min(partitions - 1, Math.floor((passed * partitions) / total));
      const wanted = Math.max(1, Math.ceil((total * (partition + 1)) / partitions) - passed);
      const end =
        start + wanted >= range.end ? range.end : Math.min(range.end, nextLineStart(range.file, start + wanted));
      split[partition].push({ ...range, start, end });
      passed += end - start;
      start = end;
    }
  }
  return split;
}

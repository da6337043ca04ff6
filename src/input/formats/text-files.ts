// Opens text files for `textFile`, which must say at once how many partitions it has, and may decode them only later.

import type { Context } from '../../engine/index.js';
import { sumOf } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { redactUrl } from '../../model/urls.js';
import { detectBinaryFormat } from '../detect/format.js';
import { refuseLongLines } from '../detect/long-lines.js';
import { decodeFiles } from '../detect/plain-files.js';
import { type FileRange, guessesAbout, type InputFile, readBytes } from '../sources/files.js';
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
  for (const file of plain) if (detectBinaryFormat(readBytes(file), file.name)) throw notText(file.name);
  return {
    ranges: plain.map((file) => ({ file, start: 0, end: file.size })),
    warnings: [...files.flatMap(({ warnings = [] }) => warnings), ...guessesAbout(plain)],
  };
}

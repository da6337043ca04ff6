// Opens text files for `textFile`, which must say at once how many partitions it has, and may decode them only later.
import { statSync } from 'node:fs';
import type { Context } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { UsageError } from '../model/errors.js';
import { detectEncoding, isGzip } from './decode.js';
import { type FileRange, type InputFile, snapshotFile } from './files.js';
import { detectBinaryFormat, isMongoUrl, redactUrl } from './formats/index.js';
import { readBytes } from './head.js';
import { readAsWestern, WESTERN } from './legacy-text.js';
import { decodeFiles } from './open-tables.js';
import { gatherSources, listPath } from './sources.js';

const TYPICAL_COMPRESSION = 4;
/** What a pipe is taken to hold. */
const TYPICAL_STREAM_BYTES = 64 << 20;

/** A file, or the name of a pipe. */
export type TextSource = InputFile | string;

const notText = (name: string): UsageError =>
  new UsageError(`${name} has no lines of text. Read it with await context.records(...) or context.baskets(...).`);

export function listTextSources(paths: readonly string[]): TextSource[] {
  return paths.flatMap((path): TextSource[] => {
    if (typeof path !== 'string') throw new UsageError(`The path of a file must be a string, not ${path}.`);
    if (isMongoUrl(path)) throw notText(redactUrl(path));
    return path === '-' ? [path] : listPath(path).map((each) => (statSync(each).isFile() ? snapshotFile(each) : each));
  });
}

export function guessTextBytes(sources: TextSource[]): number {
  const bytesOf = (file: InputFile): number => file.size * (isGzip(readBytes(file, 0, 2)) ? TYPICAL_COMPRESSION : 1);
  return sumOf(sources.map((source) => (typeof source === 'string' ? TYPICAL_STREAM_BYTES : bytesOf(source))));
}

/** Such a file is read whatever else it looks like, NUL characters and all. */
function isUtf8Text(file: InputFile): boolean {
  const head = readBytes(file);
  return detectEncoding(head, head.length === file.size) === undefined;
}

/** The sources as UTF-8 files. */
export async function openTextSources(
  context: Context,
  sources: TextSource[],
  encoding: string | undefined,
): Promise<{ ranges: FileRange[]; warnings: string[] }> {
  const files: InputFile[] = [];
  for (const source of sources) {
    files.push(...(typeof source === 'string' ? ((await gatherSources(context, source)) as InputFile[]) : [source]));
  }
  const encoded = files.filter((file) => encoding !== undefined || !isUtf8Text(file));
  const decoded = await decodeFiles(context, encoded, encoding);
  const plainOf = new Map(encoded.map((file, index) => [file, decoded[index].file]));
  const plain = files.map((file) => plainOf.get(file) ?? file);
  for (const file of plain) if (detectBinaryFormat(readBytes(file), file.name)) throw notText(file.name);
  const guessed = decoded.filter(({ traits }) => encoding === undefined && traits.includes(WESTERN));
  return {
    ranges: plain.map((file) => ({ file, start: 0, end: file.size })),
    warnings: guessed.map(({ file }) => readAsWestern(file.name)),
  };
}

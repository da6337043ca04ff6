// Makes plain UTF-8 files of compressed ones and of those in other encodings, so that they can be read by range.
import { isAscii, isUtf8 } from 'node:buffer';
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { errorCode, UsageError } from '../model/errors.js';
import { uniqueName } from '../model/unique-name.js';
import { type InputFile, lineNumberAt, readChunks } from './files.js';
import { firstInvalidUtf8 } from './text-lines.js';

export interface Decoded {
  path: string;
  /** The encoding that was read. */
  encoding?: string;
}

/** Stands for an encoding that is not UTF-8 and has no mark, so that it must be guessed. */
export const LEGACY = 'legacy';

export const isGzip = (head: Uint8Array): boolean => head[0] === 0x1f && head[1] === 0x8b;

/** The encoding that the start of a file shows, or nothing for UTF-8. */
export function detectEncoding(head: Buffer, isWhole: boolean): string | undefined {
  if (head.subarray(0, 4).equals(Buffer.from([0xff, 0xfe, 0, 0]))) return 'utf-32le';
  if (head[0] === 0xff && head[1] === 0xfe) return 'utf-16le';
  if (head[0] === 0xfe && head[1] === 0xff) return 'utf-16be';
  if (head.includes(0)) {
    const zeros = [0, 0];
    for (let i = 0; i < head.length; i++) if (head[i] === 0) zeros[i % 2]++;
    if (zeros[1] > 20 * zeros[0] && zeros[1] > 1 + head.length / 50) return 'utf-16le';
    if (zeros[0] > 20 * zeros[1] && zeros[0] > 1 + head.length / 50) return 'utf-16be';
  }
  return isUtf8(isWhole ? head : withoutCutCharacter(head)) ? undefined : LEGACY;
}

/** Real text files have the odd stray NUL, and binary ones have many. */
export function looksBinary(head: Buffer): boolean {
  return head.includes(0) && head.filter((byte) => byte === 0).length > 1 + head.length / 1000;
}

function withoutCutCharacter(bytes: Buffer): Buffer {
  let end = bytes.length;
  while (end > 0 && bytes.length - end < 4 && bytes[end - 1] >= 0x80) if (bytes[--end] >= 0xc0) break;
  return bytes.subarray(0, end);
}

async function pipeToFile(file: InputFile, transforms: NodeJS.ReadWriteStream[], folder: string): Promise<string> {
  const [{ Readable }, { pipeline }] = await Promise.all([import('node:stream'), import('node:stream/promises')]);
  const path = join(folder, uniqueName());
  await pipeline([
    Readable.from(readChunks({ file, start: 0, end: file.size })),
    ...transforms,
    createWriteStream(path),
  ]);
  return path;
}

export async function* gunzipFiles(files: Iterable<InputFile>, folder: string): AsyncGenerator<Decoded> {
  const { createGunzip } = await import('node:zlib');
  for (const file of files) {
    try {
      yield { path: await pipeToFile(file, [createGunzip({ chunkSize: 1 << 18 })], folder) };
    } catch (error) {
      if (!errorCode(error)?.startsWith('Z_')) throw error;
      throw new UsageError(
        `${file.name} is a damaged or incomplete gzip file (${(error as Error).message}). Download it again.`,
      );
    }
  }
}

/** Western text is by far the likeliest. A file that is plainly something else is refused, not guessed at. */
async function guessEncoding(file: InputFile): Promise<string> {
  const lines: Buffer[] = [];
  let firstFault = -1;
  let position = 0;
  let hasUtf8 = false;
  for (const chunk of readChunks({ file, start: 0, end: file.size })) {
    for (let start = 0, end = 0; start < chunk.length && !isAscii(chunk.subarray(start)); start = end) {
      end = chunk.indexOf(0x0a, start) + 1 || chunk.length;
      const line = chunk.subarray(start, end);
      const isCut = (start === 0 && position > 0) || (end === chunk.length && position + end < file.size);
      if (isAscii(line) || (isCut && line.length < chunk.length)) continue;
      if (isUtf8(line)) hasUtf8 = true;
      else if (lines.push(line) === 1) firstFault = position + start + firstInvalidUtf8(line);
    }
    position += chunk.length;
    if (lines.length > 500) break;
  }
  const refuse = (reason: string): UsageError =>
    new UsageError(
      `${file.name}, line ${lineNumberAt(file, Math.max(0, firstFault))}: the text is not UTF-8, ${reason}`,
    );
  const sample = Buffer.concat(lines).subarray(0, 1 << 16);
  // Accents come singly in Western words, while other scripts are long runs of high bytes.
  const runs = sample.toString('latin1').match(/[\x80-\xff]+/g) ?? [];
  const isWestern = runs.join('').length < 1.5 * runs.length + 2;
  if (hasUtf8 && isWestern)
    throw refuse('though other lines are. Repair the line, or force one reading with --encoding.');
  if (isWestern) return 'windows-1252';
  const guess = (await import('chardet')).default.detect(sample) ?? 'windows-1251';
  throw refuse(`nor does it look Western. Name its encoding, as in --encoding ${guess}.`);
}

export async function* transcodeFiles(files: Iterable<[InputFile, string]>, folder: string): AsyncGenerator<Decoded> {
  const { default: iconv } = await import('iconv-lite');
  for (const [file, named] of files) {
    const encoding: string = named === LEGACY ? await guessEncoding(file) : named;
    if (!iconv.encodingExists(encoding))
      throw new UsageError(`--encoding ${encoding} is unknown. Try windows-1252 or utf-16le.`);
    yield { path: await pipeToFile(file, [iconv.decodeStream(encoding) as NodeJS.ReadWriteStream], folder), encoding };
  }
}

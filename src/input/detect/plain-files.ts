// Finds out how files are compressed and encoded, and undoes both, so that they can be read by range.

import { isUtf8 } from 'node:buffer';
import { type Context, keepForTasks, shareWithTasks, taskFolder } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import type { InputOptions } from '../options.js';
import { type Compression, decompress } from '../sources/compression/compression.js';
import { legacyEncoding, transcode, wideEncoding } from '../sources/encodings/encodings.js';
import { expectSamples, type InputFile, readBytes } from '../sources/files.js';
import { Spool, type Stream, startSpool, storedPart } from '../sources/spool.js';
import { detectBinaryFormat, detectCompression } from './format.js';
import { refuseLongLines } from './long-lines.js';

/** Such as a gzip file in a zip archive. An archive that holds itself would go on for ever. */
const MOST_LAYERS = 3;
/** Stands for an encoding that is not Unicode, and has yet to be found out. */
const LEGACY = 'legacy';
const WIDE = /^(utf-?(16|32)|ucs)/i;

/** By their first bytes, in hexadecimal. */
const OTHER_PACKERS = {
  xz: /^fd377a585a00/,
  '7z': /^377abcaf271c/,
  bzip2: /^425a683\d314159265359/,
  tar: /^.{514}7573746172/,
};

export interface DecodingOptions extends Pick<InputOptions, 'encoding' | 'skipBadRows' | 'limit'> {
  /** The names of files that proved not to be UTF-8 after their first bytes. */
  notUtf8?: Set<string>;
  /** How many bytes those are, if not the usual head. */
  checkedBytes?: number;
  /** For a side file that is not Unicode, in place of a guess. */
  fallbackEncoding?: string;
  /** Whether UTF-8 is text however many NULs it has. */
  allowsNuls?: boolean;
}

function compressionOf(source: InputFile | Spool): Compression | undefined {
  const file = storedPart(source);
  const head = readBytes(file, 0, 4096);
  const compression = detectCompression(head, file.name);
  if (file.member !== undefined && compression !== 'zip' && detectBinaryFormat(head, file.name) !== 'xlsx') {
    const problem = `${file.name} is not a folder, a zip archive or a workbook`;
    throw new UsageError(`Cannot read ${file.name}/${file.member}: ${problem}. End the path at the file.`);
  }
  return (file.traits?.length ?? 0) < MOST_LAYERS ? compression : undefined;
}

/** Starts to undo a source's compression. The result is a spool if there is more to come. */
export async function startUnpacking(context: Context, source: InputFile | Spool): Promise<InputFile | Spool> {
  const compression = compressionOf(source);
  if (!compression) return source;
  return startUnpacking(context, await startSpool(context, await decompress(source, compression)));
}

/** The encoding to convert a file from, or nothing if it is UTF-8 or not meant to be text. */
export function foreignEncoding(file: InputFile, options: DecodingOptions): string | undefined {
  const head = readBytes(file);
  if (detectBinaryFormat(head, file.name) || file.traits?.some((trait) => WIDE.test(trait))) return undefined;
  for (const [packer, magic] of Object.entries(OTHER_PACKERS))
    if (magic.test(head.toString('hex', 0, 262)))
      throw new UsageError(`${file.name} is packed with ${packer}. Unpack it, or pipe it in as "-".`);
  const start = options.checkedBytes ? readBytes(file, 0, options.checkedBytes) : head;
  // The last character may be cut, and only its first byte is not of the form 10xxxxxx.
  const end = start.length < file.size ? start.findLastIndex((byte) => byte >> 6 !== 2) : undefined;
  const isLegacy = options.notUtf8?.has(file.name) || !isUtf8(start.subarray(0, end));
  const encoding = options.encoding ?? wideEncoding(head) ?? (isLegacy ? LEGACY : undefined);
  // Real text files have the odd stray NUL, and binary ones have many.
  const isBinary = head.includes(0) && head.filter((byte) => byte === 0).length > 1 + head.length / 1000;
  if (isBinary && !(encoding === undefined ? options.allowsNuls : WIDE.test(encoding)))
    throw new UsageError(`${file.name} is not text, nor a format that can be read. Export it as CSV.`);
  return /^utf-?8$/i.test(encoding ?? '') ? undefined : encoding;
}

export async function decodeFile([packed]: Iterable<InputFile>, options: DecodingOptions): Promise<InputFile[]> {
  const store = (stream: Stream): Promise<InputFile> => {
    const spool = new Spool(stream, taskFolder());
    // A line that is to be skipped, or lies beyond --limit, does no harm.
    if (!options.skipBadRows && options.limit === undefined) refuseLongLines(spool);
    return spool.whole();
  };
  let file = packed;
  for (let compression = compressionOf(file); compression; compression = compressionOf(file))
    file = await store(await decompress(file, compression));
  const shown = foreignEncoding(file, options);
  if (shown === undefined) return [keepForTasks(file)];
  // A fallback that is itself Unicode cannot be right for a file that is not.
  const usual = /^(utf|ucs)/i.test(options.fallbackEncoding ?? '') ? undefined : options.fallbackEncoding;
  const { encoding, warning } = shown === LEGACY ? legacyEncoding(file, usual) : { encoding: shown };
  return [{ ...keepForTasks(await store(transcode(file, encoding))), guess: warning }];
}

/** The files as plain ones that tasks can read, and in UTF-8 if they are text. Each that needs decoding gets a task. */
export async function decodeFiles(
  context: Context,
  given: InputFile[],
  options: DecodingOptions = {},
): Promise<InputFile[]> {
  const files = await Promise.all(given.map((file) => shareWithTasks(context, file)));
  const coded = expectSamples(files).filter((file) => compressionOf(file) ?? foreignEncoding(file, options));
  if (coded.length === 0) return files;
  const { encoding, skipBadRows, limit, notUtf8, checkedBytes, fallbackEncoding, allowsNuls } = options;
  const sent = { encoding, skipBadRows, limit, notUtf8, checkedBytes, fallbackEncoding, allowsNuls };
  const tasks = context.parallelize(coded, coded.length).mapPartitions(decodeFile, sent);
  const made = await tasks.named(coded.some(compressionOf) ? 'decompress' : 'convert to UTF-8').collect();
  const plainOf = new Map(coded.map((file, index) => [file, made[index]]));
  return files.map((file) => plainOf.get(file) ?? file);
}

// Finds out how files are compressed and encoded, and undoes both, so that they can be read by range.

import type { Context, Dataset } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import type { InputOptions } from '../options.js';
import { type Compression, decompress } from '../sources/compression/compression.js';
import { detectEncoding, LEGACY, looksBinary, transcode } from '../sources/encodings/encodings.js';
import { isAllUtf8 } from '../sources/encodings/legacy-text.js';
import { type InputFile, readBytes } from '../sources/files.js';
import { Spool, type Stream, startSpool, storedPart } from '../sources/spool.js';
import { detectBinaryFormat, detectCompression } from './format.js';
import { refuseLongLines } from './long-lines.js';

/** Such as a gzip file in a zip archive. An archive that holds itself would go on for ever. */
const MOST_LAYERS = 3;

const OTHER_COMPRESSION: [name: string, magic: string][] = [
  ['xz', 'fd377a585a00'],
  ['7z', '377abcaf271c'],
  ['bzip2', '425a683\\d314159265359'],
  ['tar', '.{514}7573746172'],
];

export interface DecodingOptions extends Pick<InputOptions, 'encoding' | 'skipBadRows' | 'limit'> {
  /** The names of files that proved not to be UTF-8 after their first bytes. */
  notUtf8?: Set<string>;
  /** For a side file that has no byte-order mark and is neither UTF-16 nor UTF-8, in place of a guess. */
  fallbackEncoding?: string;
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
  return compression
    ? startUnpacking(context, await startSpool(context, await decompress(source, compression)))
    : source;
}

function store(stream: Stream, folder: string, refusesLongLines: boolean): Promise<InputFile> {
  const spool = new Spool(stream, folder);
  if (refusesLongLines) refuseLongLines(spool);
  return spool.whole();
}

export async function unpackFile(
  [packed]: Iterable<InputFile>,
  folder: string,
  refusesLongLines: boolean,
): Promise<InputFile[]> {
  let file = packed;
  for (let compression = compressionOf(file); compression; compression = compressionOf(file))
    file = await store(await decompress(file, compression), folder, refusesLongLines);
  return [file];
}

export async function transcodeFile(
  [[file, encoding]]: Iterable<[InputFile, string]>,
  folder: string,
  refusesLongLines: boolean,
): Promise<InputFile[]> {
  return [await store(await transcode(file, encoding), folder, refusesLongLines)];
}

function unnamedEncoding(
  file: InputFile,
  head: Buffer,
  { notUtf8, fallbackEncoding }: DecodingOptions,
): string | undefined {
  const shown = notUtf8?.has(file.name) ? LEGACY : detectEncoding(head, head.length === file.size);
  const hasUtf8Mark = head.toString('hex', 0, 3) === 'efbbbf';
  // A fallback that is itself Unicode cannot be right for a file that is not.
  if (fallbackEncoding === undefined || /^(utf|ucs)/i.test(fallbackEncoding) || hasUtf8Mark) return shown;
  // A caller without `notUtf8` will not come back when the rest proves not to be UTF-8.
  return shown === LEGACY || (shown === undefined && !notUtf8 && !isAllUtf8(file)) ? fallbackEncoding : shown;
}

/** The encoding to convert a file from, or nothing if it is UTF-8 or not meant to be text. */
export function foreignEncoding(file: InputFile, options: DecodingOptions): string | undefined {
  const head = readBytes(file);
  if (detectBinaryFormat(head, file.name)) return undefined;
  const compression = OTHER_COMPRESSION.find(([, magic]) => new RegExp(`^${magic}`).test(head.toString('hex', 0, 262)));
  if (compression)
    throw new UsageError(`${file.name} is packed with ${compression[0]}. Unpack it, or pipe it in as "-".`);
  const encoding = options.encoding ?? unnamedEncoding(file, head, options);
  if (looksBinary(head) && !/^utf-?(16|32)|^ucs/i.test(encoding ?? ''))
    throw new UsageError(`${file.name} is not text, nor a format that can be read. Export it as CSV.`);
  return encoding === undefined || /^utf-?8$/i.test(encoding) ? undefined : encoding;
}

/** Replaces the files for which `jobOf` gives a job by what the workers make of them, a task for each. */
async function replaceSome<Job>(
  context: Context,
  files: InputFile[],
  jobOf: (file: InputFile) => Job | undefined,
  run: (jobs: Dataset<Job>) => Dataset<InputFile>,
): Promise<InputFile[]> {
  const jobs = files.map(jobOf);
  const partitions = jobs.flatMap((job) => (job === undefined ? [] : [[job]]));
  if (partitions.length === 0) return files;
  const made = (await run(context.fromPartitions('files', partitions)).collect()).values();
  return files.map((file, index) => (jobs[index] === undefined ? file : (made.next().value as InputFile)));
}

/** The files as plain ones, and in UTF-8 if they are text. */
export async function decodeFiles(
  context: Context,
  files: InputFile[],
  options: DecodingOptions = {},
): Promise<InputFile[]> {
  // A line that is to be skipped, or lies beyond --limit, does no harm.
  const refusesLongLines = !options.skipBadRows && options.limit === undefined;
  const unpacked = await replaceSome(
    context,
    files,
    (file) => compressionOf(file) && file,
    (jobs) => jobs.mapPartitions(unpackFile, context.scratchFolder(), refusesLongLines).named('decompress'),
  );
  return replaceSome(
    context,
    unpacked,
    (file): [InputFile, string] | undefined => {
      const encoding = foreignEncoding(file, options);
      return encoding === undefined ? undefined : [file, encoding];
    },
    (jobs) => jobs.mapPartitions(transcodeFile, context.scratchFolder(), refusesLongLines).named('convert to UTF-8'),
  );
}

// Input files as tasks see them: a snapshot that every read is checked against.
import { absolutePath, expectReads, type FileVersion, kindAt, openFile, storeOf } from '../../engine/index.js';
import { errorCode, explainFileError, isDiskFull, STORE_FAILED, UsageError } from '../../model/errors.js';
import { isRemote, isWebUrl, redactUrl } from '../../model/urls.js';

export interface InputFile extends FileVersion {
  /** What was undone to get this file, such as "gzip" and "utf-16le". */
  traits?: string[];
  /** The warning that its encoding was guessed. */
  guess?: string;
  /** What is wanted of it: a file of a zip archive, or a sheet of a workbook. */
  member?: string;
  /** How many times larger unpacking has made it, all layers together. */
  inflation?: number;
  /** About the folders of the input that it is the first file of. */
  warnings?: string[];
}

export interface FileRange {
  file: InputFile;
  start: number;
  end: number;
}

/** The longest line or record, in bytes. */
export const MAX_RECORD_BYTES = 16 << 20;
export const ROW_TOO_LONG = 'the row is longer than 16 MiB. Check that the file has line breaks.';
export const RECORD_TOO_LONG = 'the record is longer than 16 MiB';
export const HEAD_BYTES = 1 << 16;

/** What a file manager does not show. Excel keeps ~$book.xlsx beside a workbook that is open. */
export const isHiddenName = (name: string): boolean => /^\.|^~\$|^(thumbs\.db|desktop\.ini)$/i.test(name);

/** As for Spark, a name that starts with _ is not data, unless it gives a column, as _day=1 does. */
export const isDataFolder = (name: string): boolean => !isHiddenName(name) && !/^_[^=]*$/.test(name);

/** A licence is a document, while License fees.csv is a table. */
const NOTE =
  /^readme\b|^licen[cs]e\b(?!.*\.([ct]sv|dat|jsonl?|ndjson|parquet|arrows?|feather|arff|xls[xm]|gz|zst|zip)$)/i;

export const isDataFile = (name: string): boolean => isDataFolder(name) && !NOTE.test(name);

/** For a path inside an archive. */
export const isDataPath = (path: string): boolean =>
  path.split('/').every((name, index, names) => (index === names.length - 1 ? isDataFile : isDataFolder)(name));

/** What no reader may reword: a refusal, a run or a task that was told to stop, a full disk, and a server that fails. */
export const isAlreadyExplained = (error: unknown): boolean =>
  error instanceof UsageError ||
  Object(error).name === 'AbortError' ||
  isDiskFull(error) ||
  errorCode(error) === STORE_FAILED;

/** Any other error that a reader meets means that the file is damaged. */
export const isNotTheFilesFault = (error: unknown): boolean =>
  isAlreadyExplained(error) || Object.hasOwn(Object(error), 'syscall');

export const guessesAbout = (files: InputFile[]): string[] => files.flatMap(({ guess }) => guess ?? []);

export function snapshotFile(given: string, name: string = isWebUrl(given) ? redactUrl(given) : given): InputFile {
  if (typeof given !== 'string') throw new UsageError(`The path of a file must be a string, not ${given}.`);
  const path = absolutePath(given);
  try {
    const entry = storeOf(path).look(path);
    if (entry.kind !== 'file') throw new UsageError(`Cannot read ${name}: it is not a regular file.`);
    const file = { path, name, size: entry.size, version: entry.version };
    using _isReadable = openFile(file);
    return file;
  } catch (error) {
    throw explainFileError(error, 'read', name);
  }
}

/** The bytes of a range, in fresh buffers of at most `chunkBytes`. */
export function* readChunks({ file, start, end }: FileRange, chunkBytes = 1 << 18): Generator<Buffer> {
  using reader = openFile(file);
  for (let position = start; position < end; position += chunkBytes) {
    const chunk = Buffer.allocUnsafe(Math.min(chunkBytes, end - position));
    yield chunk.subarray(0, reader.read(chunk, position));
  }
}

export function readBytes(file: InputFile, position = 0, length: number = HEAD_BYTES): Buffer {
  const [bytes = Buffer.alloc(0)] = readChunks(
    { file, start: position, end: Math.min(file.size, position + length) },
    length,
  );
  return bytes;
}

/** Call before looking at each of these files in turn, so that those on a server are fetched side by side. */
export function expectSamples(files: InputFile[], where: ('head' | 'middle' | 'tail')[] = ['head']): InputFile[] {
  const samplesOf = (file: InputFile): FileRange[] => {
    const starts = { head: 0, middle: Math.floor(file.size / 2) - HEAD_BYTES / 4, tail: file.size - HEAD_BYTES };
    return where.map((place) => ({ file, start: starts[place], end: starts[place] + HEAD_BYTES }));
  };
  expectReads(files.filter(({ path }) => isRemote(path)).map(samplesOf));
  return files;
}

/** In lower case, and without that of the compression. */
export const extensionOf = (name: string): string =>
  /\.([a-z]+)$/i.exec(name.replace(/\.(gz(ip)?|zstd?)$/i, ''))?.[1].toLowerCase() ?? '';

/** A path that goes on inside a file: archive.zip/orders.csv, or book.xlsx/Sheet2. */
type ArchivePath = [archive: string, member: string];

/** Each way to cut a path after the name of a zip archive or a workbook, the shortest first. */
export function archiveCuts(given: string): ArchivePath[] {
  // What follows the path of a link is for its server, and may be a secret.
  const end = isWebUrl(given) ? given.search(/[?#]|$/) : given.length;
  const path = given.slice(0, end);
  return Array.from(path.matchAll(/(?<=\.zip|\.xls[xm])[/\\]/gi), ({ index }) => [
    path.slice(0, index) + given.slice(end),
    path.slice(index + 1).replaceAll('\\', '/'),
  ]);
}

/** The file on disk, and what is wanted of it. A path that ends with the slash wants nothing in particular. */
export function inArchive(path: string): [archive: string, member: string | undefined] | undefined {
  const cut = archiveCuts(path).find(([archive]) => kindAt(archive) === 'file');
  return cut && [cut[0], cut[1] || undefined];
}

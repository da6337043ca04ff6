// From what the user named to plain local files: folders are listed, and pipes and arrays are stored.
import {
  closeSync,
  createReadStream,
  createWriteStream,
  openSync,
  readdirSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import type { Context } from '../engine/index.js';
import { explainFileError, UsageError } from '../model/errors.js';
import { uniqueName } from '../model/unique-name.js';
import { type InputFile, snapshotFile } from './files.js';
import type { ConvertedTable } from './formats/converted.js';
import { isMongoUrl, redactUrl } from './formats/index.js';
import { readBytes } from './head.js';
import type { Input, InputOptions } from './options.js';

/** Hidden files, notes, and the markers that Spark and Hadoop leave, are not data. */
function listFolder(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => !/^[._]|^~\$|^(readme|licen[cs]e)\b/i.test(name));
  return names.sort().flatMap((name) => {
    const path = join(folder, name);
    return statSync(path).isDirectory() ? listFolder(path) : [path];
  });
}

async function spool(context: Context, stream: NodeJS.ReadableStream, name: string): Promise<InputFile> {
  const { pipeline } = await import('node:stream/promises');
  const path = join(context.scratchFolder(), uniqueName());
  await pipeline(stream, createWriteStream(path), { signal: context.signal });
  return snapshotFile(path, name);
}

export function listPath(path: string): string[] {
  let paths: string[];
  try {
    paths = statSync(path).isDirectory() ? listFolder(path) : [path];
  } catch (error) {
    if (/^\w+:\/\//.test(path))
      throw new UsageError(`Cannot read ${redactUrl(path)}: only mongodb:// URLs are read. Download the file first.`);
    if (path.includes('*'))
      throw new UsageError(
        `Cannot read ${path}: a pattern is not expanded here. Name the folder, or list the files.`,
        'ENOENT',
      );
    throw explainFileError(error, 'read', path);
  }
  if (paths.length === 0) throw new UsageError(`The folder ${path} has no files in it. Name a file of baskets.`);
  return paths;
}

async function localFiles(context: Context, path: string): Promise<InputFile[]> {
  if (path === '-') return [await spool(context, process.stdin, 'standard input')];
  const paths = listPath(path);
  if (paths[0] === path && !statSync(path).isFile()) return [await spool(context, createReadStream(path), path)];
  return paths.map((each) => snapshotFile(each));
}

export type Source = InputFile | { url: string } | { baskets: ConvertedTable };

/** The size of the sources, or infinity if one is compressed or on a server and so may be of any size. */
export function plainBytes(sources: Source[]): number {
  const files = sources.flatMap((source) =>
    'baskets' in source ? source.baskets.parts.map((part) => snapshotFile(part)) : [source],
  );
  const isPlain = (file: InputFile): boolean => !/^(1f8b|504b|50415231)/.test(readBytes(file, 0, 4).toString('hex'));
  return files.reduce((sum, file) => sum + ('path' in file && isPlain(file) ? file.size : Number.POSITIVE_INFINITY), 0);
}

function namesIn(input: Input): string[] | undefined {
  if (typeof input === 'string') return [input];
  if (!Array.isArray(input)) throw new UsageError('The input must be a path, a list of paths or a list of baskets.');
  return input.every((name) => typeof name === 'string') ? input : undefined;
}

export async function gatherSources(context: Context, input: Input): Promise<Source[]> {
  const names = namesIn(input);
  if (!names) return [{ baskets: storeBaskets(context, input as Iterable<string>[]) }];
  const sources: Source[] = [];
  for (const name of names) sources.push(...(isMongoUrl(name) ? [{ url: name }] : await localFiles(context, name)));
  return sources;
}

/** Every path that a job would read. A missing one is refused here, before any worker has started. */
export function pathsRead(input: Input, options: InputOptions): string[] {
  const stopwords = ['en', 'english'].includes(options.stopwords ?? '') ? undefined : options.stopwords;
  return [...(namesIn(input) ?? []), options.join, options.names, stopwords, options.aliases].flatMap((path) => {
    if (path === undefined || isMongoUrl(path)) return [];
    return path === '-' ? ['/dev/stdin'] : listPath(path);
  });
}

/** What to call the input in a title. */
export function describeInput(input: Input): string {
  const names = namesIn(input)?.map((name) =>
    isMongoUrl(name) ? redactUrl(name) : name === '-' ? 'standard input' : basename(name),
  );
  return names
    ? names.slice(0, 3).join(', ') + (names.length > 3 ? ` and ${names.length - 3} more` : '')
    : 'a list of baskets';
}

/** Stores baskets that were given in memory, so that any executor can read them. */
function storeBaskets(context: Context, baskets: readonly Iterable<string | number>[]): ConvertedTable {
  const path = join(context.scratchFolder(), uniqueName());
  const fd = openSync(path, 'wx');
  try {
    let text = '';
    for (const [index, basket] of baskets.entries()) {
      const items =
        typeof basket === 'object' && basket !== null && Symbol.iterator in basket ? [...basket] : undefined;
      if (!items?.every((item) => item == null || typeof item === 'string' || typeof item === 'number')) {
        throw new UsageError(`The basket at index ${index} is not a list of strings or numbers.`);
      }
      text += `${index + 1},"${JSON.stringify(items.map((item) => String(item ?? ''))).replaceAll('"', '""')}"\n`;
      if (text.length < 1 << 20 && index + 1 < baskets.length) continue;
      writeFileSync(fd, text);
      text = '';
    }
  } finally {
    closeSync(fd);
  }
  return { columns: ['items'], parts: [path], basketColumn: 'items', skippedRows: 0 };
}

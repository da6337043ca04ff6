// From what the user named to sources: folders are listed, and pipes begin to be stored.

import { createReadStream } from 'node:fs';
import { basename } from 'node:path';
import type { Readable } from 'node:stream';
import { type Context, download, STANDARD_INPUT } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import { isUrl, isWebUrl, redactUrl } from '../../model/urls.js';
import type { Input, InputOptions } from '../options.js';
import type { InputFile } from './files.js';
import { isMongoUrl } from './mongo/mongo-url.js';
import { listInput, pathsOpened } from './paths.js';
import { Spool, startSpool } from './spool.js';

async function* chunksAt(url: string, signal: AbortSignal): AsyncGenerator<Buffer> {
  for await (const chunk of download(url, signal)) yield Buffer.from(chunk.buffer);
}

async function spool(context: Context, pipe: Readable, name: string): Promise<InputFile | Spool> {
  const { addAbortSignal } = await import('node:stream');
  // Whoever is reading hears of an error. The context may also close while nobody is.
  const chunks = addAbortSignal(context.signal, pipe).on('error', () => {});
  return startSpool(context, { name, traits: [], chunks });
}

export function openPipe(context: Context, path: string): Promise<InputFile | Spool> {
  if (isWebUrl(path))
    return startSpool(context, { name: redactUrl(path), traits: [], chunks: chunksAt(path, context.signal) });
  return path === '-' ? spool(context, process.stdin, 'standard input') : spool(context, createReadStream(path), path);
}

export type Source = InputFile | Spool | { url: string } | { baskets: readonly Iterable<string | number>[] };

export const isLocal = (source: Source): source is InputFile | Spool => source instanceof Spool || 'size' in source;

function namesIn(input: Input): string[] | undefined {
  if (typeof input === 'string') return [input];
  if (!Array.isArray(input)) throw new UsageError('The input must be a path, a list of paths or a list of baskets.');
  return input.every((name) => typeof name === 'string') ? input : undefined;
}

export async function gatherSources(context: Context, input: Input): Promise<Source[]> {
  const names = namesIn(input);
  if (!names) return [{ baskets: input as Iterable<string>[] }];
  const sources: Source[] = [];
  const listed = listInput(names.filter((name) => !isMongoUrl(name))).values();
  for (const name of names) {
    for (const source of isMongoUrl(name) ? [{ url: name }] : (listed.next().value ?? []))
      sources.push(typeof source === 'string' ? await openPipe(context, source) : source);
  }
  return sources;
}

/** Every path that a job would read. A missing one is refused here, before any worker has started. */
export function pathsRead(input: Input, options: InputOptions): string[] {
  const stopwords = ['en', 'english'].includes(options.stopwords ?? '') ? undefined : options.stopwords;
  const sideFiles = [options.join, options.names, options.hierarchy, stopwords, options.aliases];
  return [...(namesIn(input) ?? []), ...sideFiles].flatMap((path) => {
    if (path === undefined || isMongoUrl(path)) return [];
    return path === '-' ? [STANDARD_INPUT] : pathsOpened(path);
  });
}

/** What to call the input in a title. `nameOf` shortens a path or a URL that has lost its secrets. */
export function describeInput(input: Input, nameOf = (name: string) => (isUrl(name) ? name : basename(name))): string {
  const names = namesIn(input)?.map((name) =>
    name === '-' ? 'standard input' : nameOf(isUrl(name) ? redactUrl(name) : name),
  );
  return names
    ? names.slice(0, 3).join(', ') + (names.length > 3 ? ` and ${names.length - 3} more` : '')
    : 'a list of baskets';
}

// Saved results: JSON Lines under a header line. docs/results.md describes the format.

import { type Context, shareWithTasks } from '../../engine/index.js';
import { kindOfOutput } from '../../input/detect/own-output.js';
import { decodeFiles, startUnpacking } from '../../input/detect/plain-files.js';
import { listOf } from '../../input/options.js';
import { wideEncoding } from '../../input/sources/encodings/encodings.js';
import { type InputFile, readBytes, readChunks } from '../../input/sources/files.js';
import { type Spool, storedPart, wholeFile } from '../../input/sources/spool.js';
import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import type { MineOptions } from '../../model/options/types.generated.js';
import type { Target } from '../../model/results/itemsets.js';
import type { Findings } from '../../model/results/results.js';

import { targetOf } from '../itemsets/mining-options.js';

const VERSION = 1;

export type SavedKind = 'itemsets' | 'rules';

/** Which of the frequent itemsets, or of their rules, a result was limited to. */
export interface SavedScope {
  basketmill: SavedKind;
  target: Target;
  minSize: number;
  maxSize: number | null;
  containing: string[];
  top: number | null;
  lowercase: boolean;
  /** Present if itemsets may be missing because they were rare in a sample, though the counts are exact. */
  sampled?: true;
}

interface SavedHeader extends SavedScope {
  version: number;
  baskets: number;
  minCount: number;
  rows: number;
  approximate: boolean;
}

export function scopeOf(kind: SavedKind, options: MineOptions): SavedScope {
  const { minSize = 1, maxSize = null, top = null, lowercase = false } = options;
  const [target, containing] = [targetOf(options), listOf(options.containing)];
  const scope = { basketmill: kind, target, minSize, maxSize, containing, top, lowercase };
  return options.verify ? { ...scope, sampled: true } : scope;
}

export function savedHeader(
  { basketmill, ...scope }: SavedScope,
  { baskets, minCount, approximate }: Findings,
  rows: number,
): string {
  const header: SavedHeader = { basketmill, version: VERSION, baskets, minCount, rows, approximate, ...scope };
  return `${JSON.stringify(header)}\n`;
}

export interface SavedFile {
  file: InputFile;
  kind: SavedKind;
  /** Absent for plain `jsonl` output. */
  header: SavedHeader | undefined;
}

/** Says whether a source is a result, and if so decodes it. Otherwise it gives what is to be read in its place. */
export async function openSaved(
  context: Context,
  raw: InputFile | Spool,
  kindOf: (head: string) => ReturnType<typeof kindOfOutput> = kindOfOutput,
): Promise<SavedFile | { source: InputFile | Spool; kind: undefined }> {
  const head = (file: InputFile): string =>
    readBytes(file)
      .toString()
      .replace(/^\uFEFF/, '');
  let source = await startUnpacking(context, raw);
  // PowerShell writes what a command prints in UTF-16.
  if (wideEncoding(readBytes(storedPart(source)))) [source] = await decodeFiles(context, [await wholeFile(source)]);
  const text = head(storedPart(source));
  const kind = kindOf(text);
  if (kind === undefined) return { source, kind };
  const file = await shareWithTasks(context, await wholeFile(source));
  if (kind === 'unreadable') {
    throw new UsageError(
      `${file.name} looks like results in a format that cannot be read back. Write them with ${option('save')}, or pass ${option('separator')} if it does hold baskets.`,
    );
  }
  if (kind !== 'saved') return { file, kind, header: undefined };
  const header = parseLine(file, text.split('\n', 1)[0], 1) as unknown as SavedHeader;
  if (header.version > VERSION)
    throw new UsageError(`${file.name} has format version ${header.version}. Upgrade basketmill to read it.`);
  const counts = [header.version, header.baskets, header.minCount, header.rows];
  if (!counts.every(Number.isInteger) || !['itemsets', 'rules'].includes(header.basketmill))
    throw damaged(file, 1, 'the header is incomplete');
  return { file, kind: header.basketmill, header };
}

export function damaged(file: InputFile, line: number, fault: string): UsageError {
  return new UsageError(`${file.name}, line ${line}: ${fault}. Save the result again.`);
}

function parseLine(file: InputFile, text: string, line: number): Record<string, unknown> {
  try {
    return Object(JSON.parse(text));
  } catch {
    throw damaged(file, line, 'this is not JSON');
  }
}

export const isItemList = (value: unknown): value is string[] =>
  Array.isArray(value) && value.length > 0 && value.every((item) => typeof item === 'string');

/** Each row after the header, with its line number. */
export async function* savedRows(
  { file, header }: SavedFile,
  signal: AbortSignal,
  parse: typeof parseLine = parseLine,
): AsyncGenerator<[Record<string, unknown>, number]> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  let [rest, line, rows] = ['', 0, 0];
  const textOf = (bytes: Buffer): string => {
    try {
      return decoder.decode(bytes, { stream: true });
    } catch {
      throw damaged(file, line + 1, 'the text from here on is not all UTF-8');
    }
  };
  for (const chunk of [readChunks({ file, start: 0, end: file.size }), [Buffer.from('\n')]].values()) {
    for (const bytes of chunk) {
      // A large file takes seconds, in which an abort must be heard.
      await new Promise(setImmediate);
      signal.throwIfAborted();
      const lines = (rest + textOf(bytes)).split('\n');
      rest = lines.pop() as string;
      for (const text of lines) {
        if ((++line === 1 && header) || text.trim() === '') continue;
        rows++;
        yield [parse(file, text, line), line];
      }
    }
  }
  if (header && rows !== header.rows)
    throw damaged(file, line, `the file has ${rows} rows, and its header says ${header.rows}`);
}

// One file of a zip archive, as a stream. The names in an archive are only compared and shown, never used as paths.

import { isUtf8 } from 'node:buffer';
import type { Entry } from 'yauzl';
import { openFile } from '../../../engine/index.js';
import { UsageError } from '../../../model/errors.js';
import { printable, shellWord } from '../../../model/text.js';
import { iconv, likelyEncodings } from '../encodings/encodings.js';
import { archiveCuts, type InputFile, isDataPath, readChunks } from '../files.js';
import { hasWildcard } from '../patterns.js';
import type { Stream } from '../spool.js';
import { inflate, type Unpacking } from './inflate.js';
import { checkInflation } from './zip-limit.js';

const MOST_LISTED = 20;
const UTF8_FLAG = 0x800;
const UNICODE_NAME_FIELD = 0x7075;
/** What comes with a data set: documents, pictures, code, and the .names and Index of the UCI repository. */
const COMPANION =
  /\.(pdf|docx?|pptx?|rtf|md|html?|bib|png|jpe?g|gif|svg|webp|bmp|tiff?|ipynb|py|r|sh|url|names|info)$|(^|\/)index$/i;

export interface Member {
  entry: Entry;
  name: string;
  /** The name in every encoding that it may be in, the likeliest first. */
  spellings: string[];
}

/** Without a drive, a leading slash or dots, and with the slashes and accents that a user would type. */
const tidy = (name: string): string =>
  name
    .normalize()
    .replace(/^[a-z]:(?=[/\\])/i, '')
    .split(/[/\\]/)
    .filter((part) => !['', '.', '..'].includes(part))
    .join('/');

/** `standardName` is what the format says that an entry is called. Many programs write their own encoding instead. */
function membersOf(entries: Entry[], standardName: (entry: Entry) => string): Member[] {
  const isMarked = ({ generalPurposeBitFlag, extraFields }: Entry): boolean =>
    (generalPurposeBitFlag & UTF8_FLAG) !== 0 || extraFields.some(({ id }) => id === UNICODE_NAME_FIELD);
  const legacy = entries.filter((entry) => !isMarked(entry) && !isUtf8(entry.fileNameRaw));
  const sample = Buffer.concat(legacy.flatMap(({ fileNameRaw }) => [fileNameRaw, Buffer.from('\n')]));
  const encodings = legacy.length > 0 ? likelyEncodings(sample).map(({ encoding }) => encoding) : [];
  return entries.flatMap((entry) => {
    const raw = entry.fileNameRaw;
    const guessed = (): string[] =>
      isUtf8(raw) ? [raw.toString()] : encodings.map((encoding) => iconv().decode(raw, encoding));
    const names = [...(isMarked(entry) ? [] : guessed()), standardName(entry)];
    const isLink = entry.externalFileAttributes >>> 28 === 0o12;
    const spellings = names.map(tidy);
    return /[/\\]$/.test(names[0]) || isLink ? [] : [{ entry, name: spellings[0], spellings }];
  });
}

function dataAmong(members: Member[]): Member[] {
  const visible = members.filter(({ name }) => isDataPath(name));
  const data = visible.filter(({ name }) => !COMPANION.test(name));
  return data.length > 0 ? data : visible;
}

/** The members with this whole name, or else with this end of one. Case counts only if that finds something. */
function called(members: Member[], wanted: string): Member[] {
  const lower = wanted.toLowerCase();
  const tests = [
    (name: string) => name === wanted,
    (name: string) => name.endsWith(`/${wanted}`),
    (name: string) => `/${name.toLowerCase()}`.endsWith(`/${lower}`),
  ];
  for (const test of tests) {
    const found = members.filter(({ spellings }) => spellings.some(test));
    if (found.length > 0) return found.length > 1 && dataAmong(found).length > 0 ? dataAmong(found) : found;
  }
  return [];
}

function askForOne(archive: string, problem: string, choices: Member[]): UsageError {
  if (choices.length === 0) return new UsageError(`${archive} has no data files in it. Name a file of baskets.`);
  const names = choices.slice(0, MOST_LISTED).map(({ name }) => printable(name));
  if (choices.length > 1 && choices.every(({ name }) => name === choices[0].name))
    return new UsageError(`${archive} holds several files called ${names[0]}. Unzip it first.`);
  const largest = choices.reduce((a, b) => (b.entry.uncompressedSize > a.entry.uncompressedSize ? b : a));
  const more = choices.length > MOST_LISTED ? ` and ${choices.length - MOST_LISTED} more` : '';
  const cure = `Name one, as in ${shellWord(`${archive}/${printable(largest.name)}`)}`;
  const together = choices.length > 1 ? ', or unzip it to read several' : '';
  return new UsageError(`${archive} ${problem}: ${names.join(', ')}${more}. ${cure}${together}.`);
}

/** The archive's `member`, or else its only data file. `inner` is what a path that goes on wants of that file. */
function chooseMember({ name, member }: InputFile, members: Member[]): Member & { inner?: string } {
  const data = dataAmong(members);
  if (member === undefined) {
    if (data.length === 1) return data[0];
    throw askForOne(name, 'holds several files', data);
  }
  const wanted = tidy(member);
  for (const [path, inner] of [[wanted], ...archiveCuts(wanted)]) {
    const found = called(members, path);
    if (found.length === 1) return { ...found[0], inner };
    if (found.length > 1) throw askForOne(name, `holds several files called "${path}"`, found);
  }
  if (hasWildcard(wanted))
    throw askForOne(name, `is a zip archive, in which a pattern such as "${member}" is not expanded. It holds`, data);
  const inFolder = data.filter((each) => `/${each.name}`.includes(`/${wanted}/`));
  if (inFolder.length > 0)
    throw askForOne(
      name,
      `is a zip archive, in which a folder such as "${wanted}" is not read whole. That holds`,
      inFolder,
    );
  throw askForOne(name, `has no file "${member}". It holds`, data);
}

const STORED = 0;

/** The library only finds the bytes. Its own streams do not say how many of them they have taken. */
async function locate(archive: InputFile): Promise<{ entry: Entry; name: string; inner?: string; start: number }> {
  const { default: yauzl } = await import('yauzl');
  using file = openFile(archive);
  class Bytes extends yauzl.RandomAccessReader {
    override read(
      into: Buffer,
      offset: number,
      length: number,
      position: number,
      done: (error: Error | null, read?: number) => void,
    ): void {
      Promise.resolve()
        .then(() => file.read(into.subarray(offset, offset + length), position))
        .then((read) => done(null, read), done);
    }
  }
  // The library would refuse a whole archive for one name such as ../x.
  const zip = await yauzl.fromRandomAccessReaderPromise(new Bytes(), archive.size, {
    autoClose: false,
    decodeStrings: false,
  });
  try {
    const entries: Entry[] = [];
    for await (const entry of zip.eachEntry()) entries.push(entry);
    const members = membersOf(entries, (entry) =>
      yauzl.getFileNameLowLevel(entry.generalPurposeBitFlag, entry.fileNameRaw, entry.extraFields, false),
    );
    const chosen = chooseMember(archive, members);
    const { fileDataStart } = await zip.readLocalFileHeaderPromise(chosen.entry, { minimal: true });
    return { ...chosen, name: `${archive.name}/${printable(chosen.name)}`, start: fileDataStart };
  } finally {
    zip.close();
  }
}

/** The archive's `member`, or else its only data file. */
export async function unzip(archive: InputFile): Promise<Omit<Stream, 'traits'> & Unpacking> {
  const { entry, name, inner, start } = await locate(archive);
  const { compressedSize, uncompressedSize: size } = entry;
  if (!entry.canDecodeFileData())
    throw new UsageError(`${name} is encrypted, or packed by another method than deflate. Unzip it first.`);
  checkInflation(name, size, ((archive.inflation ?? 1) * size) / compressedSize);

  const { crc32 } = await import('node:zlib');
  const packed = readChunks({ file: archive, start, end: start + compressedSize });
  const inflating =
    entry.compressionMethod === STORED || compressedSize === 0 ? undefined : await inflate(packed, 'none');
  let bytes = 0;
  async function* checked(): AsyncGenerator<Buffer> {
    let checksum = 0;
    for await (const chunk of inflating?.chunks ?? packed) {
      bytes += chunk.length;
      if (bytes > size) throw new Error('it holds more than its header says');
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (bytes < size) throw new Error('it holds less than its header says');
    if (checksum !== entry.crc32) throw new Error('incorrect data check');
  }
  const taken = inflating?.taken ?? (() => bytes);
  return { name, member: inner, size, chunks: checked(), taken, progress: () => bytes / size };
}

// One file of a zip archive, as a stream.

import type { Entry } from 'yauzl';
import { UsageError } from '../../../model/errors.js';
import { printable } from '../../../model/text.js';
import { type InputFile, readChunks } from '../files.js';
import type { Stream } from '../spool.js';
import { inflate, type Unpacking } from './inflate.js';
import { checkInflation } from './zip-limit.js';
import { chooseMember, membersOf } from './zip-names.js';

const STORED = 0;

/** The library only finds the bytes. Its own streams do not say how many of them they have taken. */
async function locate(archive: InputFile): Promise<{ entry: Entry; name: string; inner?: string; start: number }> {
  const { default: yauzl } = await import('yauzl');
  // The library would refuse a whole archive for one name such as ../x.
  const zip = await yauzl.openPromise(archive.path, { autoClose: false, decodeStrings: false });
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

// A pack is a list of blocks as one range of a file: their number, their lengths, and then the blocks. So the driver
// knows one place where there were many, and a reader needs one request.
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../model/errors.js';
import { uniqueName } from '../../model/unique-name.js';
import { isRemote } from '../../model/urls.js';
import type { Block, FileBlock, PackFile } from '../scheduling/task.js';
import { callService, type Pending } from '../stores/line.js';
import { type BlockWriter, LostBlockError, readBlock } from './blocks.js';
import { alignTo8 } from './frames.js';
import { removeScratch } from './remove-files.js';

const NUMBER_BYTES = 8;
const WRITE_BYTES = 1 << 20;
/** A pack on disk is read whole if it is this small, and otherwise a block at a time. */
const SMALL_PACK_BYTES = 1 << 12;
const REQUEST_BYTES = 2 << 20;
const MOST_BYTES_AHEAD = 12 << 20;
const MOST_REQUESTS_AHEAD = 32;

/** Returns where each ends. An empty list takes no bytes. */
function writePackFile(lists: Block[][], path: string): Float64Array {
  const fd = openSync(path, 'wx');
  const ends: number[] = [];
  const waiting: Uint8Array[] = [];
  let [length, written] = [0, 0];
  const flush = (): void => {
    writeFileSync(fd, Buffer.concat(waiting.splice(0)));
    written = length;
  };
  const add = (bytes: Uint8Array): void => {
    waiting.push(bytes, new Uint8Array(alignTo8(bytes.length) - bytes.length));
    length += alignTo8(bytes.length);
    if (length - written >= WRITE_BYTES) flush();
  };
  try {
    for (const blocks of lists) {
      if (blocks.length > 0) add(new Uint8Array(Float64Array.from([blocks, ...blocks], (each) => each.length).buffer));
      for (const block of blocks) add(readBlock(block, true));
      ends.push(length);
    }
    flush();
    return Float64Array.from(ends);
  } finally {
    closeSync(fd);
  }
}

/** Writes a pack for each list to one new file in `folder`, and with `bucketDir` moves that file there. */
export async function writePacks(lists: Block[][], folder: string, bucketDir?: string): Promise<PackFile> {
  const name = `${uniqueName()}.blocks`;
  const [draft, path] = [join(folder, name), bucketDir ? `${bucketDir}/${name}` : join(folder, name)];
  let file: PackFile | undefined;
  try {
    const ends = writePackFile(lists, draft);
    if (bucketDir) await callService('upload', path, draft).result();
    file = { path, offset: 0, length: ends.at(-1) ?? 0, ends };
    return file;
  } finally {
    if (bucketDir || !file) removeScratch(draft);
  }
}

/** The pack as a list of one, or of none if it is empty. */
export function packAt({ path, ends }: PackFile, index: number): FileBlock[] {
  const offset = index === 0 ? 0 : ends[index - 1];
  return ends[index] > offset ? [{ path, offset, length: ends[index] - offset, isPack: true }] : [];
}

const isPack = (block: Block): block is FileBlock => !(block instanceof Uint8Array) && block.isPack === true;

const partOf = (block: Block, offset: number, length: number): Block =>
  block instanceof Uint8Array
    ? block.subarray(offset, offset + length)
    : { path: block.path, offset: block.offset + offset, length };

function blocksIn(given: Block): Block[] {
  const pack = given.length <= SMALL_PACK_BYTES ? readBlock(given, true) : given;
  const numbers = (first: number, count: number): Float64Array => {
    const bytes = readBlock(partOf(pack, NUMBER_BYTES * first, NUMBER_BYTES * count), true);
    return new Float64Array(bytes.buffer, bytes.byteOffset, count);
  };
  const [count] = numbers(0, 1);
  let offset = NUMBER_BYTES * (1 + count);
  return Array.from(numbers(1, count), (length) => {
    offset += alignTo8(length);
    return partOf(pack, offset - alignTo8(length), length);
  });
}

/** The bytes of these packs in order, a request's worth at a time, with the next ones under way meanwhile. */
function* fetchParts(packs: FileBlock[]): Generator<Uint8Array, void> {
  const underWay: { path: string; length: number; request: Pending<Uint8Array> }[] = [];
  let bytes = 0;
  const oldest = (): Uint8Array => {
    const [{ path, length, request }] = underWay.splice(0, 1);
    bytes -= length;
    try {
      return request.wait();
    } catch (error) {
      throw ['ENOENT', 'CHANGED'].includes(errorCode(error) ?? '') ? new LostBlockError(path) : error;
    }
  };
  for (const { path, offset, length: whole } of packs) {
    for (let done = 0; done < whole; done += REQUEST_BYTES) {
      const [start, length] = [offset + done, Math.min(REQUEST_BYTES, whole - done)];
      underWay.push({ path, length, request: callService('read', path, start, start + length) });
      bytes += length;
      while (bytes > MOST_BYTES_AHEAD || underWay.length >= MOST_REQUESTS_AHEAD) yield oldest();
    }
  }
  while (underWay.length > 0) yield oldest();
}

/** The blocks, with those of each pack in its place. Packs in a bucket are fetched into `store`. */
export function unpack(blocks: Block[], store: BlockWriter): Block[] {
  if (!blocks.some(isPack)) return blocks;
  const isFar = (block: Block): block is FileBlock => isPack(block) && isRemote(block.path);
  const parts = fetchParts(blocks.filter(isFar));
  function* partsOf({ length }: FileBlock): Generator<Uint8Array> {
    for (let done = 0; done < length; done += REQUEST_BYTES) yield parts.next().value as Uint8Array;
  }
  return blocks.flatMap((block) => {
    if (!isPack(block)) return [block];
    return blocksIn(isFar(block) ? store.writeParts(partsOf(block), block.length) : block);
  });
}

// The pages of a Parquet column chunk, read one at a time and decompressed into a kernel's memory.

import type { CompressionCodec, PageHeader } from 'hyparquet';
import { currentTask, type FileReader, openFile } from '../../../engine/index.js';
import type { Kernel } from '../../../wasm/kernel.js';
import { KernelUser, Room } from '../../../wasm/read/columns/columns.js';
import { loadZstd } from '../../sources/compression/zstd.js';
import type { InputFile } from '../../sources/files.js';

export interface Chunk {
  start: number;
  end: number;
  codec: CompressionCodec;
  values: number;
  /** The work of reading it, in bytes of text. */
  plainBytes: number;
}

/** The start and the end of some bytes in a kernel's memory. */
export type Extent = [start: number, end: number];

type Decompressor = (packed: Uint8Array, length: number) => Uint8Array;

export type PageLibrary = Awaited<ReturnType<typeof loadPageLibrary>>;

export async function loadPageLibrary(codecs: Set<CompressionCodec>) {
  const [{ parquetHeader }, delta, { byteStreamSplit }, { alpDecode }] = await Promise.all([
    import('hyparquet/src/column.js'),
    import('hyparquet/src/delta.js'),
    import('hyparquet/src/encoding.js'),
    import('hyparquet/src/alp.js'),
  ]);
  // For the codecs that have no kernel.
  const decompressors: Partial<Record<CompressionCodec, Decompressor>> = {};
  if (codecs.has('ZSTD')) decompressors.ZSTD = (await loadZstd()).block;
  if (codecs.has('GZIP') || codecs.has('BROTLI')) {
    const { gunzipSync, brotliDecompressSync } = await import('node:zlib');
    const limits = (length: number) => ({ maxOutputLength: length, chunkSize: Math.max(64, length) });
    decompressors.GZIP = (packed, length) => gunzipSync(packed, limits(length));
    decompressors.BROTLI = (packed, length) => brotliDecompressSync(packed, limits(length));
  }
  return { parquetHeader, delta, byteStreamSplit, alpDecode, decompressors };
}

export interface Page {
  header: PageHeader;
  /** Reads what follows the header. */
  readInto(room: Room): Extent;
}

export const USUAL_HEADER_BYTES = 1 << 10;

/** A header does not say how long it is. One with statistics of long strings needs a second try. */
function readHeader(reader: FileReader, position: number, library: PageLibrary): [PageHeader, length: number] {
  for (let length = USUAL_HEADER_BYTES; ; length *= 16) {
    const bytes = new Uint8Array(Math.min(length, reader.file.size - position));
    const isAll = reader.read(bytes, position) < length;
    const cursor = { view: new DataView(bytes.buffer), offset: 0 };
    try {
      const header = library.parquetHeader(cursor);
      if (cursor.offset < bytes.length || isAll) return [header, cursor.offset];
    } catch (error) {
      if (isAll) throw error;
    }
  }
}

export function* pagesOf(file: InputFile, { start, end }: Chunk, library: PageLibrary): Generator<Page> {
  using reader = openFile(file);
  for (let position = start; position < Math.min(end, file.size); ) {
    const [header, headerBytes] = readHeader(reader, position, library);
    const [body, length] = [position + headerBytes, header.compressed_page_size];
    if (!(length >= 0 && header.uncompressed_page_size >= 0 && body + length <= file.size))
      throw new Error('a page lies outside the file');
    const readInto = (room: Room): Extent => {
      currentTask().countInput(0, reader.read(room.bytes(length), body));
      return [room.address, room.address + length];
    };
    yield { header, readInto };
    position = body + length;
  }
}

/** The older LZ4 codec is a bare block or, from Hadoop, blocks that each follow their two lengths. */
function unlz4Either({ call, bytes }: Kernel, [start, end]: Extent, [plain, plainEnd]: Extent): boolean {
  let [at, next] = [start, plain];
  while (next !== 0 && end - at > 8 && bytes.readUInt32BE(at + 4) <= end - at - 8) {
    const block = at + 8;
    at = block + bytes.readUInt32BE(at + 4);
    next = call.unlz4(block, at, plain, next, plainEnd);
  }
  return (at === end && next === plainEnd) || call.unlz4(start, end, plain, plain, plainEnd) === plainEnd;
}

export class PageDecoder extends KernelUser {
  /** For a page as it is stored, and decompressed. */
  protected readonly packed = new Room(this.kernel);
  private readonly decompressed = new Room(this.kernel);

  constructor(
    kernel: Kernel,
    protected readonly library: PageLibrary,
  ) {
    super(kernel);
  }

  /** Gives the `length` bytes that some stored ones stand for. */
  protected decompress(codec: CompressionCodec, [start, end]: Extent, length: number): Extent {
    const { kernel, library } = this;
    // A page without values may have no bytes, which no codec takes.
    if (codec === 'UNCOMPRESSED' || length === 0) return [start, end];
    const plain = this.decompressed.fit(length);
    let isSound: boolean;
    if (codec === 'SNAPPY') isSound = kernel.call.unsnappy(start, end, plain, plain + length) === 1;
    else if (codec === 'LZ4_RAW')
      isSound = kernel.call.unlz4(start, end, plain, plain, plain + length) === plain + length;
    else if (codec === 'LZ4') isSound = unlz4Either(kernel, [start, end], [plain, plain + length]);
    else {
      const bytes = library.decompressors[codec]?.(kernel.bytes.subarray(start, end), length);
      if (!bytes) throw new Error(`its codec ${codec} is not supported`);
      isSound = bytes.length === length;
      if (isSound) kernel.put(bytes, plain);
    }
    if (!isSound) throw damagedPage();
    return [plain, plain + length];
  }
}

export const damagedPage = (): Error => new Error('a page is damaged');

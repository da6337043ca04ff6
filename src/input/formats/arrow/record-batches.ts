// One record batch at a time, decoded by flechette. A buffer is decompressed only once it is asked for.

import type { Batch as ArrowBatch } from '@uwdata/flechette';
import { currentTask, openFile } from '../../../engine/index.js';
import type { Kernel } from '../../../wasm/kernel.js';
import { KernelUser, Room } from '../../../wasm/read/columns/columns.js';
import { cached } from '../../cached.js';
import type { Zstd } from '../../sources/compression/zstd.js';
import type { InputFile } from '../../sources/files.js';
import type { RecordBatchPlace } from './messages.js';

export type Flechette = typeof import('@uwdata/flechette');

/** One level of a column. flechette's types leave out what only some levels have. */
export type ArrowNode = ArrowBatch<unknown> & { data?: Uint8Array[]; dictionary?: { data: ArrowNode[] } };

type Filler = (packed: Uint8Array, into: Uint8Array) => void;

const ALIGNMENT = 8;

const LZ4_MAGIC = 0x184d2204;
// The flags of a frame.
const [HAS_DICTIONARY, HAS_CHECKSUM, HAS_SIZE, HAS_BLOCK_CHECKSUMS] = [1, 4, 8, 16];
const IS_STORED = 2 ** 31;

/** Feather files hold their buffers in LZ4 frames by default. */
class Lz4Frames extends KernelUser {
  private readonly packed = new Room(this.kernel);
  private readonly plain = new Room(this.kernel);

  /** Fills `into` exactly, or throws. */
  decompress(frames: Uint8Array, into: Uint8Array): void {
    const output = this.plain.fit(into.length);
    let at = this.packed.put(frames);
    const [end, outputEnd] = [at + frames.length, output + into.length];
    const { bytes, call } = this.kernel;
    let next = output;
    while (at < end && next !== 0 && bytes.readUInt32LE(at) === LZ4_MAGIC) {
      const flags = bytes[at + 4];
      at += 7 + (flags & HAS_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0);
      for (let size = bytes.readUInt32LE(at); size !== 0 && next !== 0; size = bytes.readUInt32LE(at)) {
        const [start, blockEnd] = [at + 4, at + 4 + (size % IS_STORED)];
        if (blockEnd > end) throw new Error('an LZ4 frame is cut off');
        if (size < IS_STORED) next = call.unlz4(start, blockEnd, output, next, outputEnd);
        else next = blockEnd - start <= outputEnd - next ? next + bytes.copy(bytes, next, start, blockEnd) : 0;
        at = blockEnd + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
      }
      at += flags & HAS_CHECKSUM ? 8 : 4;
    }
    if (next !== outputEnd) throw new Error('an LZ4 frame is damaged');
    into.set(bytes.subarray(output, outputEnd));
  }
}

export class RecordBatches {
  /** For each buffer that flechette has been given blank, what fills it. */
  private readonly blank = new WeakMap<ArrayBufferLike, () => void>();
  private readonly lz4: Lz4Frames;
  /** The dictionaries' messages, and what stands for their buffers, which must not be made anew for each batch. */
  private dictionaries = new Map<number, Uint8Array>();
  private readonly buffers = new WeakMap<ArrayBufferLike, Map<number, Uint8Array>>();
  /** Serves one batch after another, since fresh pages cost more than reading into them. */
  private memory = new ArrayBuffer(0);
  private last: { path: string; start: number; columns: ArrowNode[] } | undefined;

  constructor(
    kernel: Kernel,
    private readonly flechette: Flechette,
    private readonly zstd: Zstd | undefined,
  ) {
    this.lz4 = new Lz4Frames(kernel);
  }

  /** The top level of each column. */
  columnsOf(file: InputFile, schema: Uint8Array, batch: RecordBatchPlace): ArrowNode[] {
    if (this.last?.path === file.path && this.last.start === batch.start) return this.last.columns;
    const known = this.last?.path === file.path ? this.dictionaries : undefined;
    this.last = undefined;
    this.dictionaries = new Map(
      batch.dictionaries.map(({ start, length }) => [
        start,
        known?.get(start) ?? read(file, start, new Uint8Array(unfilled(length))),
      ]),
    );
    const body = read(file, batch.start, this.roomFor(batch.length));
    const columns = this.decode([schema, ...this.dictionaries.values(), body]);
    this.last = { path: file.path, start: batch.start, columns };
    return columns;
  }

  /** Call this on a node's buffer before reading it. */
  filled<T extends ArrayBufferView>(view: T): T {
    this.blank.get(view.buffer)?.();
    this.blank.delete(view.buffer);
    return view;
  }

  /** Aligned, and at the memory's end, so that a damaged batch cannot point past itself into an earlier one's bytes. */
  private roomFor(length: number): Uint8Array {
    this.buffers.delete(this.memory);
    if (this.memory.byteLength < length) this.memory = unfilled(length);
    return new Uint8Array(this.memory, (this.memory.byteLength - length) & -ALIGNMENT, length);
  }

  private decode(messages: Uint8Array[]): ArrowNode[] {
    const { Column, CompressionType, getCompressionCodec, setCompressionCodec, tableFromIPC } = this.flechette;
    const fillers = new Map<0 | 1, Filler>([
      [CompressionType.LZ4_FRAME, (packed, into) => this.lz4.decompress(packed, into)],
      [CompressionType.ZSTD, (packed, into) => into.set((this.zstd as Zstd).block(packed, into.length))],
    ]);
    // The codecs are global, and a user's job on this thread may use flechette too.
    const before = Array.from(fillers.keys(), (type) => [type, getCompressionCodec(type)] as const);
    for (const [type, fill] of fillers) {
      const decode = (packed: Uint8Array, length: number): Uint8Array => this.blankFor(packed, length, fill);
      setCompressionCodec(type, { decode, encode: (bytes: Uint8Array) => bytes } as never);
    }
    // It would make a value of each entry of a dictionary, for every batch anew.
    const { cache } = Column.prototype;
    Column.prototype.cache = () => [];
    try {
      return tableFromIPC(messages, { useBigInt: true }).children.map(({ data }) => data[0] as ArrowNode);
    } finally {
      Column.prototype.cache = cache;
      for (const [type, codec] of before) setCompressionCodec(type, codec as never);
    }
  }

  private blankFor(packed: Uint8Array, length: number, fill: Filler): Uint8Array {
    const made = this.buffers.get(packed.buffer) ?? new Map<number, Uint8Array>();
    this.buffers.set(packed.buffer, made);
    return cached(made, packed.byteOffset, () => {
      const blank = new Uint8Array(length);
      this.blank.set(blank.buffer, () => length === 0 || fill(packed, blank));
      return blank;
    });
  }
}

const unfilled = (length: number): ArrayBuffer => Buffer.allocUnsafeSlow(length).buffer as ArrayBuffer;

function read(file: InputFile, start: number, bytes: Uint8Array): Uint8Array {
  using reader = openFile(file);
  currentTask().countInput(0, reader.read(bytes, start));
  return bytes;
}

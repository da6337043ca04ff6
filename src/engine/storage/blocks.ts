// Writing and reading blocks: bytes stay in memory while the budget lasts and go to spill files after that.

import { closeSync, fstatSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import { uniqueName } from '../../model/unique-name.js';
import { copyBytes } from '../../wasm/copy-bytes.js';
import type { Block, FileBlock } from '../scheduling/task.js';
import { readFully } from '../stores/disk.js';
import { storeOf } from '../stores/paths.js';
import { encodeFrame } from './frames.js';
import type { GarbageMeter } from './garbage.js';
import { removeScratch } from './remove-files.js';

/** Gives `bytes` bytes of memory, or nothing once its budget is spent. */
export type Allocator = (bytes: number) => Uint8Array | undefined;

/** Hands out ordinary memory, up to `limit` bytes in all. */
export function privateAllocator(limit: number): Allocator {
  let left = limit;
  return (bytes) => {
    left -= bytes;
    return left >= 0 ? new Uint8Array(bytes) : undefined;
  };
}

let spillBuffer = new Uint8Array(0);

/** Writes blocks to memory or, when the allocator declines, to one spill file of its own. */
export class BlockWriter {
  bytesSpilled = 0;
  private file: { path: string; fd: number } | undefined;

  constructor(
    /** Makes the folder for spill files, and returns its path. */
    private readonly makeFolder: () => string,
    private readonly allocate: Allocator = () => undefined,
    private readonly garbage?: GarbageMeter,
  ) {}

  writeValue(value: unknown): Block {
    let inMemory: Uint8Array | undefined;
    const frame = encodeFrame(value, (bytes) => {
      inMemory = this.allocate(bytes);
      if (!inMemory && spillBuffer.length < bytes) spillBuffer = new Uint8Array(bytes);
      return inMemory ?? spillBuffer.subarray(0, bytes);
    });
    this.garbage?.add(frame.length);
    return inMemory ?? this.spill(frame);
  }

  writeBytes(bytes: Uint8Array): Block {
    const inMemory = this.allocate(bytes.length);
    inMemory?.set(bytes);
    return inMemory ?? this.spill(bytes);
  }

  /** One block of `length` bytes, which come in parts. */
  writeParts(parts: Iterable<Uint8Array>, length: number): Block {
    const inMemory = this.allocate(length);
    let [first, filled]: [FileBlock | undefined, number] = [undefined, 0];
    for (const part of parts) {
      if (inMemory) inMemory.set(part, filled);
      else if (first) this.spill(part);
      else first = this.spill(part);
      filled += part.length;
      this.garbage?.add(part.length);
    }
    return inMemory ?? { ...(first as FileBlock), length };
  }

  close(removeFile: boolean): void {
    if (!this.file) return;
    closeSync(this.file.fd);
    if (removeFile) removeScratch(this.file.path);
  }

  private spill(bytes: Uint8Array): FileBlock {
    if (!this.file) {
      const path = join(this.makeFolder(), `${uniqueName()}.blocks`);
      this.file = { path, fd: openSync(path, 'wx') };
    }
    writeFileSync(this.file.fd, bytes);
    const block = { path: this.file.path, offset: this.bytesSpilled, length: bytes.length };
    this.bytesSpilled += bytes.length;
    return block;
  }
}

export class LostBlockError extends Error {
  readonly code = 'LOST_BLOCK';

  constructor(readonly path: string) {
    super(
      `The spill file ${path} is gone or cut short. Use a ${option('workDir')} that nothing cleans up during the run.`,
    );
  }
}

function openSpillFile(path: string): number {
  try {
    return openSync(path, 'r');
  } catch (error) {
    throw errorCode(error) === 'ENOENT' ? new LostBlockError(path) : error;
  }
}

const unfilledBytes = (length: number): Uint8Array => new Uint8Array(Buffer.allocUnsafeSlow(length).buffer);

function privateCopy(block: Uint8Array): Uint8Array {
  const bytes = unfilledBytes(block.length);
  copyBytes(block, bytes);
  return bytes;
}

function readFileBlock(fd: number, { path, offset, length }: FileBlock): Uint8Array {
  const bytes = unfilledBytes(length);
  if (readFully(fd, bytes, offset) < length) throw new LostBlockError(path);
  return bytes;
}

/** The block's bytes, which are the reader's to change unless they are read `inPlace`. */
export function readBlock(block: Block, inPlace: boolean): Uint8Array {
  if (block instanceof Uint8Array) return inPlace ? block : privateCopy(block);
  const fd = openSpillFile(block.path);
  try {
    return readFileBlock(fd, block);
  } finally {
    closeSync(fd);
  }
}

/** Blocks whose files are held open, so that a loss shows before the first is read and not halfway. */
export class OpenBlocks {
  private readonly files = new Map<string, number>();

  constructor(
    private readonly blocks: Block[],
    private readonly garbage: GarbageMeter,
    /** What they were unpacked from, which is removed with them. */
    private readonly packs: Block[],
  ) {
    try {
      for (const block of blocks) {
        if (block instanceof Uint8Array) continue;
        const fd = this.files.get(block.path) ?? openSpillFile(block.path);
        this.files.set(block.path, fd);
        if (fstatSync(fd).size < block.offset + block.length) throw new LostBlockError(block.path);
      }
    } catch (error) {
      this[Symbol.dispose]();
      throw error;
    }
  }

  *[Symbol.iterator](): Generator<Uint8Array> {
    for (const block of this.blocks) {
      this.garbage.add(block.length);
      yield block instanceof Uint8Array ? block : readFileBlock(this.files.get(block.path) as number, block);
    }
  }

  /** @internal */
  [Symbol.dispose](): void {
    for (const fd of this.files.values()) closeSync(fd);
    removeSpillFiles([...this.blocks, ...this.packs]);
  }
}

export const totalBytes = (blocks: Block[]): number => blocks.reduce((sum, block) => sum + block.length, 0);

/** The blocks that hold the middles of `count` equal parts of their bytes, each once. */
export function evenlySpaced(blocks: Block[], count: number): Block[] {
  const step = totalBytes(blocks) / count;
  let position = step / 2;
  return blocks.filter(({ length }) => {
    const before = Math.floor(position / step);
    position += length;
    return Math.floor(position / step) > before;
  });
}

export function spillFiles(blocks: Block[]): Set<string> {
  return new Set(blocks.flatMap((block) => (block instanceof Uint8Array ? [] : [block.path])));
}

export function removeSpillFiles(blocks: Block[]): void {
  for (const path of spillFiles(blocks)) storeOf(path).remove(path);
}

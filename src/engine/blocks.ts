// The block store: bytes stay in memory while the budget lasts and go to spill files after that.
import { closeSync, mkdirSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from './errors.js';
import { alignTo8, decodeFrame, encodeFrame } from './frames.js';
import { noteGarbage } from './garbage.js';
import type { Block, FileBlock } from './task.js';

/** Gives `bytes` bytes of memory, or nothing once its budget is spent. */
export type Allocator = (bytes: number) => Uint8Array | undefined;

const LARGEST_SLAB = 1 << 20;

/**
 * Hands out shared memory against a balance that all threads draw on. Nothing is paid back, because a thread cannot
 * tell when the others' collectors have let a buffer go. Small blocks share slabs.
 */
export function sharedAllocator(balance: BigInt64Array | undefined): Allocator {
  let slab: Uint8Array = new Uint8Array(0);
  let handedOut = 0;
  return (bytes) => {
    if (bytes > slab.length) {
      const size = Math.max(alignTo8(bytes), Math.min(handedOut, bytes < LARGEST_SLAB / 8 ? LARGEST_SLAB : 0));
      if (!balance || Atomics.sub(balance, 0, BigInt(size)) < size) return undefined;
      slab = new Uint8Array(new SharedArrayBuffer(size));
    }
    const block = slab.subarray(0, bytes);
    slab = slab.subarray(alignTo8(bytes));
    handedOut += alignTo8(bytes);
    return block;
  };
}

/** Hands out ordinary memory, up to `limit` bytes in all. */
export function privateAllocator(limit: number): Allocator {
  let left = limit;
  return (bytes) => {
    left -= bytes;
    return left >= 0 ? new Uint8Array(bytes) : undefined;
  };
}

export function writeFully(fd: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) done += writeSync(fd, bytes, done);
}

/** Fills `into` from `position` on, and returns how many bytes the file had there. */
export function readFully(fd: number, into: Uint8Array, position: number): number {
  let done = 0;
  while (done < into.length) {
    const read = readSync(fd, into, done, into.length - done, position + done);
    if (read === 0) break;
    done += read;
  }
  return done;
}

/** A name that no other attempt of any task uses, so a file counts only once an outcome names it. */
export function uniqueName(): string {
  return `${process.pid.toString(36)}-${Math.random().toString(36).slice(2)}${Math.random().toString(36).slice(2)}`;
}

let spillBuffer = new Uint8Array(0);

/** Writes blocks to memory or, when the allocator declines, to one spill file of its own. */
export class BlockWriter {
  bytesWritten = 0;
  bytesSpilled = 0;
  private file: { path: string; fd: number } | undefined;

  constructor(
    private readonly workDir: string,
    private readonly allocate: Allocator,
  ) {}

  writeValue(value: unknown): Block {
    let inMemory: Uint8Array | undefined;
    const frame = encodeFrame(value, (bytes) => {
      inMemory = this.allocate(bytes);
      if (!inMemory && spillBuffer.length < bytes) spillBuffer = new Uint8Array(bytes);
      return inMemory ?? spillBuffer.subarray(0, bytes);
    });
    this.bytesWritten += frame.length;
    noteGarbage(frame.length);
    return inMemory ?? this.spill(frame);
  }

  writeBytes(bytes: Uint8Array): Block {
    const inMemory = this.allocate(bytes.length);
    inMemory?.set(bytes);
    this.bytesWritten += bytes.length;
    return inMemory ?? this.spill(bytes);
  }

  close(removeFile: boolean): void {
    if (!this.file) return;
    closeSync(this.file.fd);
    if (removeFile) rmSync(this.file.path, { force: true });
  }

  private spill(bytes: Uint8Array): FileBlock {
    if (!this.file) {
      mkdirSync(this.workDir, { recursive: true, mode: 0o700 });
      const path = join(this.workDir, `${uniqueName()}.blocks`);
      this.file = { path, fd: openSync(path, 'wx') };
    }
    writeFully(this.file.fd, bytes);
    const block = { path: this.file.path, offset: this.bytesSpilled, length: bytes.length };
    this.bytesSpilled += bytes.length;
    return block;
  }
}

const MOST_RECORDS_PER_FRAME = 4096;

/** Gathers records into frames of about `frameBytes`, learning from each frame how many records that is. */
export class RecordWriter {
  private readonly blocks: Block[] = [];
  private pending: unknown[] = [];
  private recordsPerFrame = 1;

  constructor(
    private readonly store: BlockWriter,
    private readonly frameBytes = 1 << 16,
  ) {}

  write(record: unknown): void {
    if (this.pending.push(record) >= this.recordsPerFrame) this.flush();
  }

  finish(): Block[] {
    if (this.pending.length > 0) this.flush();
    return this.blocks;
  }

  private flush(): void {
    const block = this.store.writeValue(this.pending);
    this.blocks.push(block);
    const fitting = Math.ceil((this.pending.length * this.frameBytes) / block.length);
    this.recordsPerFrame = Math.min(fitting, 8 * this.recordsPerFrame, MOST_RECORDS_PER_FRAME);
    this.pending = [];
  }
}

export class LostBlockError extends Error {
  readonly code = 'LOST_BLOCK';

  constructor(readonly path: string) {
    super(`The spill file ${path} is gone or cut short. Use a --work-dir that nothing cleans up during the run.`);
  }
}

export function readBlock(block: Block): Uint8Array {
  noteGarbage(block.length);
  if (block instanceof Uint8Array) return block;
  let fd: number;
  try {
    fd = openSync(block.path, 'r');
  } catch (error) {
    throw errorCode(error) === 'ENOENT' ? new LostBlockError(block.path) : error;
  }
  try {
    const bytes = new Uint8Array(Buffer.allocUnsafeSlow(block.length).buffer);
    if (readFully(fd, bytes, block.offset) < block.length) throw new LostBlockError(block.path);
    return bytes;
  } finally {
    closeSync(fd);
  }
}

export function* readRecords<T>(blocks: Block[]): Generator<T> {
  for (const block of blocks) yield* decodeFrame<T[]>(readBlock(block));
}

export const totalBytes = (blocks: Block[]): number => blocks.reduce((sum, block) => sum + block.length, 0);

export function spillFiles(blocks: Block[]): Set<string> {
  return new Set(blocks.flatMap((block) => (block instanceof Uint8Array ? [] : [block.path])));
}

export function removeSpillFiles(blocks: Block[]): void {
  for (const path of spillFiles(blocks)) rmSync(path, { force: true });
}

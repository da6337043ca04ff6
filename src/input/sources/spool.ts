// A stream on its way into a file, so that tasks can read its start while the rest is still arriving.

import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Context, driverFolder } from '../../engine/index.js';
import { uniqueName } from '../../model/unique-name.js';
import { checkRoom } from './compression/zip-limit.js';
import { type InputFile, readChunks, snapshotFile } from './files.js';
import { lastLineBreak } from './lines.js';

/** A stream that ends within this much is simply a file. It is enough to tell what a longer one holds. */
export const SPOOL_HEAD_BYTES = 4 << 20;
/** What a stream is taken to hold when nothing says. */
const USUAL_STREAM_BYTES = 256 << 20;

export interface Stream {
  name: string;
  /** What was undone to get these bytes, such as "gzip". */
  traits: string[];
  chunks: AsyncIterable<Buffer>;
  /** The share of the stream that its chunks so far make, if that is known. */
  progress?(): number;
  /** How many bytes it will hold, if it says. */
  size?: number;
  /** These two are passed on to its file. */
  member?: string;
  inflation?(): number;
}

export class Spool {
  bytes = 0;
  isWhole = false;
  /** Sees each chunk once it is stored, and may throw to end the stream. */
  watch: ((chunk: Buffer, stored: InputFile) => void) | undefined;
  private readonly path: string;
  private readonly chunks: AsyncIterator<Buffer>;
  private pulling: Promise<void> | undefined;
  /** Where the last whole line ends. */
  private linesEnd = 0;
  /** With --limit, only the start need fit on the disk. */
  private isAllWanted = false;
  private hasRoom = false;

  constructor(
    readonly stream: Stream,
    private readonly folder: string,
    private readonly signal?: AbortSignal,
  ) {
    this.path = join(folder, uniqueName());
    this.chunks = stream.chunks[Symbol.asyncIterator]();
    writeFileSync(this.path, '', { flag: 'wx' });
    signal?.addEventListener('abort', this.stop);
  }

  /** A guess until it is whole. */
  get expectedBytes(): number {
    const progress = this.isWhole ? 1 : this.stream.progress?.();
    return progress ? Math.ceil(this.bytes / progress) : Math.max(USUAL_STREAM_BYTES, 2 * this.bytes);
  }

  /** The file, or until it is whole its lines so far. */
  get file(): InputFile {
    const { isPartial: _, ...file } = this.stored;
    return this.isWhole ? { ...file, ...snapshotFile(this.path, file.name) } : this.upTo(this.linesEnd);
  }

  /** All that is stored, even if it ends inside a line. */
  get stored(): InputFile {
    return this.upTo(this.bytes);
  }

  /** Waits until this many bytes are stored, or all. Nothing more arrives unless someone waits for it. */
  async reach(bytes: number): Promise<void> {
    while (!this.isWhole && this.bytes < bytes) {
      // One that fails stays, so that every caller hears of it.
      this.pulling ??= this.pull();
      await this.pulling;
    }
  }

  async whole(): Promise<InputFile> {
    this.isAllWanted = true;
    await this.reach(Number.POSITIVE_INFINITY);
    return this.file;
  }

  /** Lets the rest arrive meanwhile. A failure shows to whoever next waits for more. */
  flow(): void {
    this.whole().catch(() => {});
  }

  /** All of its bytes, for a stream that is made of this one. Those that are still to come are not stored. */
  async *drain(): AsyncGenerator<Buffer> {
    yield* readChunks({ file: this.stored, start: 0, end: this.bytes });
    yield* { [Symbol.asyncIterator]: () => this.chunks };
  }

  /** Lets go of whatever the stream holds open. */
  private readonly stop = (): void => {
    this.signal?.removeEventListener('abort', this.stop);
    this.chunks.return?.().catch(() => {});
  };

  private upTo(size: number): InputFile {
    const { name, traits, member, inflation } = this.stream;
    return { path: this.path, name, traits, member, inflation: inflation?.(), size, version: 0, isPartial: true };
  }

  private async pull(): Promise<void> {
    // A stream that never waits would keep the driver from hearing its workers.
    await new Promise(setImmediate);
    try {
      const { name, size } = this.stream;
      if (this.isAllWanted && !this.hasRoom && size) checkRoom(name, size, this.folder, this.bytes);
      this.hasRoom = this.isAllWanted;
      const { done, value: chunk } = await this.chunks.next();
      this.signal?.throwIfAborted();
      if (done) this.isWhole = true;
      else this.store(chunk);
    } catch (error) {
      this.stop();
      throw error;
    }
    if (this.isWhole) this.stop();
    this.pulling = undefined;
  }

  private store(chunk: Buffer): void {
    appendFileSync(this.path, chunk);
    const lastBreak = lastLineBreak(chunk);
    if (lastBreak >= 0) this.linesEnd = this.bytes + lastBreak + 1;
    this.bytes += chunk.length;
    this.watch?.(chunk, this.stored);
  }
}

/** The start of a stream. If that is all of it, the file. */
export async function startSpool(context: Context, stream: Stream): Promise<InputFile | Spool> {
  const spool = new Spool(stream, driverFolder(context), context.signal);
  await spool.reach(SPOOL_HEAD_BYTES);
  return spool.isWhole ? spool.file : spool;
}

export const wholeFile = async (source: InputFile | Spool): Promise<InputFile> =>
  source instanceof Spool ? source.whole() : source;

/** As much of a source as there is so far. */
export const storedPart = (source: InputFile | Spool): InputFile => (source instanceof Spool ? source.stored : source);

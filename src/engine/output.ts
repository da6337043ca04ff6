// Gets the bytes that tasks produce into a file or a stream, with no byte twice and no file half written.
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { readBlock, removeSpillFiles, uniqueName, writeFully } from './blocks.js';
import type { Context } from './context.js';
import type { Dataset } from './dataset.js';
import { explainFileError, UsageError } from './errors.js';
import type { Consumer } from './scheduler.js';
import { addCounters, type Counters } from './task.js';
import { markTemporary, removeTemporary } from './work-dir.js';

/** The part of a Node writable stream, such as `process.stdout`, that results are written through. */
export interface ByteStream {
  write(bytes: Uint8Array, done: (error?: Error | null) => void): unknown;
}

/** @internal */
export interface Output {
  write(bytes: Uint8Array | string): Promise<void>;
}

/** @internal A file that is written beside its destination and takes its place only when it is whole. */
export class OutputFile implements Output {
  private readonly destination: string;
  private readonly replaced: fs.Stats | undefined;
  /** Absent for a device or a pipe, which cannot be replaced and is written in place. */
  draft: string | undefined;
  private fd: number | undefined;

  /** Refuses at once a path that cannot be written. */
  constructor(readonly path: string) {
    try {
      this.replaced = fs.statSync(path, { throwIfNoEntry: false });
      this.destination = this.replaced?.isFile() ? fs.realpathSync(path) : path;
      if (path === '') throw new UsageError('The output path is empty. Name a file.');
      if (this.replaced) fs.accessSync(path, fs.constants.W_OK);
      if (this.replaced?.isFile() === false || path.endsWith('/')) this.fd = fs.openSync(path, 'w');
      else this.startDraft();
    } catch (error) {
      throw explainFileError(error, 'write', path);
    }
  }

  refuseToReplace(inputs: Iterable<string>): void {
    if (!this.replaced?.isFile()) return;
    for (const input of inputs) {
      const stats = fs.statSync(input, { throwIfNoEntry: false });
      if (stats?.ino === this.replaced.ino && stats.dev === this.replaced.dev) {
        throw new UsageError(`${this.path} is also an input, and would be overwritten. Write to another file.`);
      }
    }
  }

  async write(bytes: Uint8Array | string): Promise<void> {
    writeFully(this.fd as number, typeof bytes === 'string' ? Buffer.from(bytes) : bytes);
  }

  /** Starts again in a new file, which a worker that is still dying cannot reach. */
  startDraft(): void {
    this.discard();
    const draft = join(dirname(this.destination), `.${basename(this.destination).slice(0, 64)}.${uniqueName()}.part`);
    this.fd = fs.openSync(draft, 'ax');
    this.draft = draft;
    markTemporary(draft);
    if (this.replaced) fs.fchmodSync(this.fd, this.replaced.mode);
  }

  commit(): void {
    if (this.draft) {
      // An earlier file is given up only once the new one would survive a power cut.
      if (this.replaced) fs.fsyncSync(this.fd as number);
      fs.renameSync(this.draft, this.destination);
    }
    this.discard();
  }

  discard(): void {
    if (this.fd !== undefined) fs.closeSync(this.fd);
    if (this.draft) removeTemporary(this.draft);
    this.fd = undefined;
    this.draft = undefined;
  }
}

/** @internal Opens the destination, lets `produce` write to it, and commits a file only if that succeeds. */
export async function withOutput<T>(
  context: Context | undefined,
  destination: string | ByteStream,
  produce: (output: Output) => Promise<T>,
): Promise<T> {
  if (typeof destination !== 'string') {
    const write = (bytes: Uint8Array | string): Promise<void> =>
      new Promise((resolve, reject) => {
        const chunk = typeof bytes === 'string' ? Buffer.from(bytes) : bytes;
        destination.write(chunk, (error) => (error ? reject(error) : resolve()));
      });
    return produce({ write });
  }
  const file = new OutputFile(destination);
  try {
    file.refuseToReplace(context?.inputPaths ?? []);
    const result = await produce(file);
    context?.scheduler.settings.signal.throwIfAborted();
    file.commit();
    return result;
  } finally {
    file.discard();
  }
}

/** @internal */
export interface WriteOptions {
  /** Whether partitions must be written in their order. */
  ordered: boolean;
  header?: string;
  /** Sees the counters of the tasks so far, before the latest is written. It may throw to stop the stage. */
  check?: (counters: Counters) => void;
}

/** @internal Writes a dataset of byte runs, each made of whole lines. Returns the sums of its tasks' counters. */
export async function writeBytes(
  chunks: Dataset<Uint8Array>,
  output: Output,
  options: WriteOptions,
): Promise<Counters> {
  const { scheduler } = chunks.context;
  const { ordered, header = '', check } = options;
  let counters: Counters = {};
  const tally = (more: Counters): void => {
    addCounters(counters, more);
    check?.(counters);
  };

  if (!ordered && scheduler.executor.local && output instanceof OutputFile && output.draft) {
    // Threads append to the draft themselves, which saves a copy. A task that was run twice spoils it.
    let spoiled = false;
    await output.write(header);
    await scheduler.run(chunks.lineage, { kind: 'append', path: output.draft }, (result, _, attempts) => {
      spoiled ||= attempts > 1;
      tally(result.counters);
    });
    if (!spoiled) return counters;
    counters = {};
    output.startDraft();
  }

  let writing = Promise.resolve();
  let pendingHeader = header;
  const writeHeader = async (): Promise<void> => {
    if (pendingHeader) await output.write(pendingHeader);
    pendingHeader = '';
  };
  const consume: Consumer = ({ output: [blocks], counters: more }) => {
    tally(more);
    writing = writing.then(async () => {
      await writeHeader();
      for (const block of blocks) await output.write(readBlock(block));
      removeSpillFiles(blocks);
    });
    return writing;
  };
  if (ordered) await scheduler.runInOrder(chunks.lineage, { kind: 'bytes' }, consume);
  else await scheduler.run(chunks.lineage, { kind: 'bytes' }, consume);
  return counters;
}

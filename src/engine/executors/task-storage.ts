// Where one task's blocks and files go, and how those that outlive it get to where others can read them.
import { basename, dirname } from 'node:path';
import type { Block, PackFile, Task, TaskSuccess } from '../scheduling/task.js';
import {
  type Allocator,
  BlockWriter,
  privateAllocator,
  removeSpillFiles,
  spillFiles,
  totalBytes,
} from '../storage/blocks.js';
import type { GarbageMeter } from '../storage/garbage.js';
import { packAt, unpack, writePacks } from '../storage/packs.js';
import { removeScratch } from '../storage/remove-files.js';
import { makePrivateFolder } from '../storage/work-dir.js';
import { callService } from '../stores/line.js';
import type { FileVersion } from '../stores/store.js';

export interface WorkerStorage {
  /** Memory for one writer of blocks that outlive their task. Only a thread has it. Elsewhere they go into packs. */
  sharedMemory?(): Allocator;
  /** Called before a spill file is made. */
  onSpill?(): void;
  garbage?: GarbageMeter;
}

/** Spark cannot be made to wait for a slow reader, so larger results wait in files rather than in the driver. */
const LARGEST_RESULT_THROUGH_SPARK = 128 << 10;
const PASSING_SHARE = 1 / 4;

/** What a writer's file is for: the task's own work, blocks that outlive it, or blocks that are also in a pack. */
type Use = 'scratch' | 'lasting' | 'passing';

export class TaskStorage {
  private readonly writers: { writer: BlockWriter; use: Use }[] = [];
  private readonly packFiles: PackFile[] = [];
  /** For blocks on their way into a pack or out of one. */
  private readonly passingMemory: Allocator;
  private readonly isThread: boolean;
  /** Whether the blocks that outlive the task stay in the files that they spill to. */
  private readonly keepsSpills: boolean;
  private readonly packsShuffle: boolean;

  constructor(
    private readonly task: Task,
    private readonly worker: WorkerStorage,
  ) {
    this.passingMemory = privateAllocator(task.memory * PASSING_SHARE);
    this.isThread = worker.sharedMemory !== undefined;
    this.keepsSpills = this.isThread && task.bucketDir === undefined;
    this.packsShuffle = task.sink.kind === 'shuffle' && task.sink.isPacked;
  }

  /** Its file is removed when the task ends. */
  scratchWriter(allocate?: Allocator): BlockWriter {
    return this.open(allocate, 'scratch');
  }

  /** For a cache, or with memory of its own for a result. */
  lastingWriter(allocate = this.worker.sharedMemory?.() ?? this.passingMemory): BlockWriter {
    return this.open(allocate, this.keepsSpills ? 'lasting' : 'passing');
  }

  shuffleWriter(): BlockWriter {
    return this.packsShuffle ? this.open(this.passingMemory, 'passing') : this.lastingWriter();
  }

  unpack(blocks: Block[]): Block[] {
    return unpack(blocks, this.open(this.passingMemory, 'passing'));
  }

  /** Packs those of the caches and of the output that others could not reach as they are. Returns the output. */
  async handOver(output: Block[][], caches: TaskSuccess['cached']): Promise<Block[][]> {
    for (const cache of caches) cache.blocks = await this.packIfNeeded(cache.blocks, 0);
    if (this.task.sink.kind !== 'shuffle') return [await this.packIfNeeded(output[0], LARGEST_RESULT_THROUGH_SPARK)];
    return this.packsShuffle ? [[await this.pack(output)]] : output;
  }

  makeFolder(): string {
    this.worker.onSpill?.();
    return makePrivateFolder(this.task.workDir);
  }

  /** Moves a file of that folder to the bucket, if other machines are to read it. */
  keep<F extends FileVersion>(file: F): F {
    const { bucketDir, workDir } = this.task;
    if (this.isThread || !bucketDir || dirname(file.path) !== workDir) return file;
    const path = `${bucketDir}/${basename(file.path)}`;
    const version = callService('upload', path, file.path).wait();
    removeScratch(file.path);
    return { ...file, path, version };
  }

  /** Returns the bytes that were spilled. */
  close(succeeded: boolean): number {
    let spilled = totalBytes(this.packFiles);
    for (const { writer, use } of this.writers) {
      writer.close(!(use === 'lasting' && succeeded));
      if (use !== 'passing') spilled += writer.bytesSpilled;
    }
    if (!succeeded) removeSpillFiles(this.packFiles);
    return spilled;
  }

  private async pack(lists: Block[][]): Promise<PackFile> {
    const file = await writePacks(lists, this.makeFolder(), this.task.bucketDir);
    this.packFiles.push(file);
    return file;
  }

  /** From another process, blocks of up to `mostSent` bytes in all may travel with the outcome. */
  private async packIfNeeded(blocks: Block[], mostSent: number): Promise<Block[]> {
    const isTooLarge = !this.isThread && totalBytes(blocks) > mostSent;
    const wouldBeRemoved = !this.keepsSpills && spillFiles(blocks).size > 0;
    return isTooLarge || wouldBeRemoved ? packAt(await this.pack([blocks]), 0) : blocks;
  }

  private open(allocate: Allocator | undefined, use: Use): BlockWriter {
    const writer = new BlockWriter(() => this.makeFolder(), allocate, this.worker.garbage);
    this.writers.push({ writer, use });
    return writer;
  }
}

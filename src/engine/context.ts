import { Broadcast } from './broadcast.js';
import './builtins.js';
import { Dataset } from './dataset.js';
import { UsageError, wholeNumber } from './errors.js';
import { snapshotFile, splitAtLines } from './files.js';
import { indexes, Values } from './lineage.js';
import type { StageReport } from './reports.js';
import { Scheduler } from './scheduler.js';
import {
  type ContextOptions,
  checkSettings,
  MAX_PARTITIONS,
  partitionsFor,
  type Settings,
  taskMemory,
} from './settings.js';
import type { Executor } from './task.js';
import { readLines } from './text-lines.js';
import { ThreadExecutor } from './thread-executor.js';
import { WorkDir } from './work-dir.js';

/** Makes datasets and owns the workers that compute them. Close it when the job is done. */
export class Context {
  /** @internal */
  readonly scheduler: Scheduler;
  /** @internal */
  readonly settings: Settings;
  /** @internal The files that the job reads, which no output may replace. */
  readonly inputPaths = new Set<string>();
  /** @internal Releases the workers and the private folder. */
  private readonly release: () => Promise<void>;

  /** @internal */
  constructor(scheduler: Scheduler, settings: Settings, release: () => Promise<void>) {
    this.scheduler = scheduler;
    this.settings = settings;
    this.release = release;
  }

  /** How many tasks run at once. */
  get workers(): number {
    return this.scheduler.executor.slots;
  }

  /** The stages that have run, with their tasks' times, records and bytes. */
  get stages(): readonly StageReport[] {
    return this.scheduler.stages;
  }

  /** @internal The bytes of working memory that one task may plan on. */
  get taskMemory(): number {
    return this.scheduler.settings.taskMemory;
  }

  /** @internal */
  get workDir(): WorkDir {
    return this.scheduler.settings.workDir;
  }

  /** The lines of UTF-8 files. Each worker reads its own byte ranges. */
  textFile(paths: string | readonly string[], partitions?: number): Dataset<string> {
    const ranges = [paths].flat().map((path) => {
      const file = snapshotFile(path);
      this.inputPaths.add(file.path);
      return { file, start: 0, end: file.size };
    });
    const bytes = ranges.reduce((sum, { end }) => sum + end, 0);
    const count = wholeNumber('partitions', partitions ?? this.partitionsFor(bytes), 1, MAX_PARTITIONS);
    return this.fromPartitions('textFile', splitAtLines(ranges, count)).flatMap(readLines);
  }

  /** The given records, cut into runs of about equal length. */
  parallelize<T>(records: Iterable<T>, partitions?: number): Dataset<T> {
    const count = wholeNumber('partitions', partitions ?? this.settings.partitions ?? this.workers, 1, MAX_PARTITIONS);
    const all = Array.from(records);
    const cut = (index: number): number => Math.floor((all.length * index) / count);
    return this.fromPartitions(
      'parallelize',
      indexes(count).map((index) => all.slice(cut(index), cut(index + 1))),
    );
  }

  async broadcast<T>(value: T): Promise<Broadcast<T>> {
    return new Broadcast(value);
  }

  /** Stops the workers and removes the spill files. */
  close(): Promise<void> {
    return this.release();
  }

  /** @internal */
  fromPartitions<T>(name: string, partitions: T[][]): Dataset<T> {
    return new Dataset(this, new Values(name, partitions));
  }

  /** @internal The partition count that was asked for, or one that suits this many bytes of input. */
  partitionsFor(bytes: number): number {
    return this.settings.partitions ?? partitionsFor(bytes, this.workers);
  }

  /** @internal Adds a line to what `--explain` says of the stage that ran last. */
  note(text: string): void {
    this.stages.at(-1)?.notes.push(text);
  }
}

/** @internal */
export async function openContext(options: ContextOptions): Promise<Context> {
  options.signal?.throwIfAborted();
  const settings = checkSettings(options);
  const workDir = new WorkDir(settings.workDir);
  const lifetime = new AbortController();
  let executor: Executor | undefined;
  let released: Promise<void> | undefined;

  const release = (): Promise<void> => {
    options.signal?.removeEventListener('abort', onAbort);
    lifetime.abort(options.signal?.reason ?? new UsageError('The context is closed. Create another.'));
    released ??= Promise.resolve(executor?.close()).finally(() => workDir.remove());
    return released;
  };
  const onAbort = (): void => void release();
  options.signal?.addEventListener('abort', onAbort);

  try {
    if (options.master === undefined) {
      executor = new ThreadExecutor(settings, lifetime.signal);
    } else {
      const { SparkExecutor } = await import('./spark/executor.js');
      const spark = new SparkExecutor(options, settings, workDir, lifetime.signal);
      executor = spark;
      await spark.start();
    }
  } catch (error) {
    await release();
    throw error;
  }
  const scheduler = new Scheduler(executor, {
    workDir,
    taskMemory: taskMemory(settings, executor.slotsPerMachine ?? executor.slots),
    signal: lifetime.signal,
    onProgress: options.onProgress,
  });
  return new Context(scheduler, settings, release);
}

/** @internal Runs `job` on a context of its own, and closes that whatever happens. */
export async function withContext<T>(options: ContextOptions, job: (context: Context) => Promise<T>): Promise<T> {
  const context = await openContext(options);
  try {
    return await job(context);
  } catch (error) {
    // What fails because of an abort, such as a write to the removed folder, is not the news.
    options.signal?.throwIfAborted();
    throw error;
  } finally {
    await context.close();
  }
}

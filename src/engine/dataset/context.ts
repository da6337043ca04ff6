import { indexes } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import type { StageReport } from '../../model/results/reports.js';
import type { Runtime } from '../scheduling/runtime.js';
import { checkPartitions, partitionsFor } from '../scheduling/settings.js';
import { Broadcast, type Received } from './broadcast.js';
import { Counters } from './counters.js';
import { Dataset } from './dataset.js';
import { Values } from './lineage.js';
import { bind } from './step-arguments.js';

/** What a job may plan by. Sizes are in bytes. */
export interface Resources {
  /** The `partitions` option, if it was given. */
  readonly partitions: number | undefined;
  /** The whole budget. */
  readonly memory: number;
  /** The part of it in which cached and shuffled blocks stay before they go to files. It is 0 on Spark. */
  readonly storageMemory: number;
  /** The part of it that one task may plan on. */
  readonly taskMemory: number;
}

/** Makes datasets and owns the workers that compute them. Close it when the job is done. */
export class Context {
  readonly resources: Resources;
  /** @internal */
  readonly runtime: Runtime;

  /** `partitions` stands in for the runtime's option. */
  constructor(runtime: Runtime, partitions = runtime.settings.partitions) {
    const { settings, scheduler } = runtime;
    const { memory } = settings;
    const storageMemory = scheduler.executor.local ? settings.storageMemory : 0;
    this.resources = { partitions, memory, storageMemory, taskMemory: scheduler.settings.taskMemory };
    this.runtime = runtime;
  }

  /** How many tasks run at once. */
  get workers(): number {
    return this.runtime.scheduler.executor.slots;
  }

  /** The stages that have run, with their tasks' times, records and bytes. */
  get stages(): readonly StageReport[] {
    return this.runtime.scheduler.stages;
  }

  /** Aborts when the context closes or its run is interrupted. */
  get signal(): AbortSignal {
    return this.runtime.signal;
  }

  /** The given records, cut into runs of about equal length. */
  parallelize<T>(records: Iterable<T>, partitions?: number): Dataset<T> {
    const count = checkPartitions(partitions ?? this.resources.partitions ?? this.workers);
    const all = Array.from(records);
    const cut = (index: number): number => Math.floor((all.length * index) / count);
    return this.fromPartitions(
      'parallelize',
      indexes(count).map((index) => all.slice(cut(index), cut(index + 1))),
    );
  }

  /** A source with a partition for each of these lists of records. `name` is its step in reports. */
  fromPartitions<T>(name: string, partitions: T[][]): Dataset<T> {
    return new Dataset(this, new Values(name, partitions.length, partitions));
  }

  /** As `fromPartitions`, for records that take work to find. `find` is called once, by the first action. */
  protected fromLaterPartitions<T>(name: string, partitions: number, find: () => Promise<T[][]>): Dataset<T> {
    return new Dataset(this, new Values(name, checkPartitions(partitions), find));
  }

  /** The partitions of all these datasets, in order. */
  union<T>(datasets: readonly Dataset<T>[]): Dataset<T> {
    if (!Array.isArray(datasets) || !(datasets[0] instanceof Dataset))
      throw new UsageError('union takes an array of at least one dataset, as in context.union([a, b]).');
    if (datasets.length === 1) return datasets[0];
    // Halving keeps the plans shallow.
    const half = datasets.length >> 1;
    return this.union<T>(datasets.slice(0, half)).union(this.union<T>(datasets.slice(half)));
  }

  /** `fn` with `args` after its other arguments, for the steps that pass none on. Broadcasts arrive as their values. */
  bind<Own extends unknown[], A extends unknown[], R>(
    fn: (...all: [...Own, ...Received<A>]) => R,
    ...args: A
  ): (...own: Own) => R {
    return bind(fn, args) as (...own: Own) => R;
  }

  async broadcast<T>(value: T): Promise<Broadcast<T>> {
    return new Broadcast(value);
  }

  counters(): Counters {
    return new Counters();
  }

  /** The `partitions` option, or a count that suits this many bytes of input. */
  partitionsFor(bytes: number): number {
    return this.resources.partitions ?? partitionsFor(bytes, this.workers);
  }

  /** Adds a line to what `--explain` says of the last stage, or of the last one with the name `stage`. */
  note(text: string, stage?: string): void {
    this.stages.findLast(({ name }) => stage === undefined || name === stage)?.notes.push(text);
  }

  /** The path of a private folder that tasks can use too. It is removed when the context closes. */
  scratchFolder(): string {
    this.signal.throwIfAborted();
    const { workDir, scheduler } = this.runtime;
    if (scheduler.executor.local || !scheduler.settings.workDir.bucketDir) return workDir.ensure();
    throw new UsageError(
      `scratchFolder needs a ${option('workDir')} that every node mounts, and this one is in a bucket.`,
    );
  }

  /** Stops the workers and removes the spill files. */
  close(): Promise<void> {
    return this.runtime.close();
  }
}

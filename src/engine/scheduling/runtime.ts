// The machinery behind a context, as the program that hosts jobs sees it. A job sees only the context.

import { dirname } from 'node:path';
import { UsageError } from '../../model/errors.js';
import { Kernel } from '../../wasm/kernel.js';
import * as narrow from '../dataset/steps/narrow.js';
import * as routing from '../dataset/steps/routing.js';
import * as summaries from '../dataset/steps/summaries.js';
import { ThreadExecutor } from '../executors/threads/executor.js';
import { registerFunctions } from '../functions/function-registry.js';
import * as hops from '../shuffle/hops.js';
import * as combining from '../shuffle/keyed/combining.js';
import * as grouping from '../shuffle/keyed/grouping.js';
import * as sorting from '../shuffle/sorted/sorting.js';
import { BlockStore } from '../storage/block-store.js';
import { collectAfterClose, collectGarbage, GarbageMeter } from '../storage/garbage.js';
import { newLedger } from '../storage/shared-memory.js';
import { releaseSignals } from '../storage/temporary-files.js';
import { WorkDir } from '../storage/work-dir.js';
import { dropReadAhead } from '../stores/read-ahead.js';
import { Scheduler } from './scheduler.js';
import { aboutThreads, type ContextOptions, checkSettings, type Settings, taskMemory } from './settings.js';
import type { Executor, Work } from './task.js';

registerFunctions({ narrow, routing, sorting, summaries, combining, grouping, hops });

/** So long after its last branch has closed, a runtime gives back the memory of its threads. */
const IDLE_MILLISECONDS = 5000;

export class Runtime {
  /** The files that the job reads, which no output may replace. */
  readonly inputPaths = new Set<string>();
  /** @internal Set by `start`. */
  scheduler!: Scheduler;
  /** @internal */
  readonly settings: Settings;
  /** @internal */
  readonly workDir: WorkDir;
  /** @internal For the results that the driver reads. */
  readonly garbage: GarbageMeter;
  private readonly lifetime = new AbortController();
  private readonly onAbort = (): void => void this.close();
  /** A branch has none of its own. */
  private executor: Executor | undefined;
  private closed: Promise<void> | undefined;
  private readonly branches = new Set<Runtime>();
  private idleTimer: NodeJS.Timeout | undefined;

  private constructor(
    private readonly options: ContextOptions,
    private readonly parent?: Runtime,
  ) {
    this.settings = parent?.settings ?? checkSettings(options);
    this.workDir = new WorkDir(parent ? dirname(parent.workDir.path) : this.settings.workDir);
    this.garbage = new GarbageMeter(this.settings.memory);
    options.signal?.addEventListener('abort', this.onAbort);
  }

  static async start(options: ContextOptions): Promise<Runtime> {
    options.signal?.throwIfAborted();
    const runtime = new Runtime(options);
    try {
      await runtime.startExecutor();
    } catch (error) {
      await runtime.close();
      throw error;
    }
    return runtime;
  }

  /**
   * A runtime on the same workers and within the same budget, for one of many runs. It has its own stages, and closing
   * it stops only those and drops only its own blocks.
   */
  branch({ signal, onProgress }: Pick<ContextOptions, 'signal' | 'onProgress'>): Runtime {
    this.signal.throwIfAborted();
    signal?.throwIfAborted();
    const branch = new Runtime({ ...this.options, signal, onProgress }, this);
    const { executor, store, settings } = this.scheduler;
    branch.scheduler = new Scheduler(executor, store.branch(), { ...settings, signal: branch.signal, onProgress });
    this.branches.add(branch);
    clearTimeout(this.idleTimer);
    return branch;
  }

  /** Aborts when the runtime closes. */
  get signal(): AbortSignal {
    return this.lifetime.signal;
  }

  /** Why it was stopped from outside, if it was. */
  get interruption(): unknown {
    return this.options.signal?.reason ?? this.parent?.signal.reason;
  }

  get warnings(): string[] {
    return this.options.master === undefined ? aboutThreads(this.settings) : [];
  }

  /** A hint from a host. Only one that runs nothing but the package's own functions may expect less than long work. */
  expect(work: Work): void {
    this.scheduler.executor.expect?.(work);
  }

  /** For a host that has run its last stage, and has use for the threads' memory. */
  async stopThreads(): Promise<void> {
    if (this.executor?.local) await this.executor.close();
    this.garbage.add(this.settings.memory);
  }

  /** Stops the workers, and lets go of the blocks and the private folder. */
  close(reason: unknown = this.options.signal?.reason): Promise<void> {
    this.closed ??= this.release(reason ?? new UsageError('The context is closed. Create another.'));
    return this.closed;
  }

  private async startExecutor(): Promise<void> {
    const { options, settings, workDir, signal } = this;
    await workDir.openBucket();
    signal.throwIfAborted();
    const ledger = newLedger(settings.storageMemory, settings.workers + 1);
    if (options.master === undefined) {
      this.executor = new ThreadExecutor(settings, ledger, () => workDir.expectFiles());
    } else {
      const { SparkExecutor } = await import('../executors/spark/executor.js');
      const spark = new SparkExecutor(options, settings, workDir, signal);
      this.executor = spark;
      await spark.start();
    }
    const { executor } = this;
    const store = new BlockStore(ledger, () => {
      executor.collectGarbage?.();
      collectGarbage();
    });
    this.scheduler = new Scheduler(executor, store, {
      workDir,
      taskMemory: taskMemory(settings, executor.slotsPerMachine ?? executor.slots),
      signal,
      onProgress: options.onProgress,
    });
  }

  private forget(branch: Runtime): void {
    branch.scheduler.store.dropAll();
    this.branches.delete(branch);
    if (this.branches.size > 0 || this.signal.aborted) return;
    this.idleTimer = setTimeout(() => this.executor?.rest?.(), IDLE_MILLISECONDS).unref();
  }

  private async release(reason: unknown): Promise<void> {
    this.options.signal?.removeEventListener('abort', this.onAbort);
    this.lifetime.abort(reason);
    clearTimeout(this.idleTimer);
    try {
      await Promise.all([this.executor?.close(), ...Array.from(this.branches, (branch) => branch.close(reason))]);
    } finally {
      this.parent?.forget(this);
      const sharedBytes = this.executor ? (this.scheduler?.store.close() ?? 0) : 0;
      await this.workDir.remove();
      dropReadAhead();
      Kernel.trimIdle();
      await releaseSignals();
      collectAfterClose(sharedBytes);
    }
  }
}

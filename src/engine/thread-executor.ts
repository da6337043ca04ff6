// Runs tasks on a piscina pool, and runs them again when their thread dies, hangs or runs out of heap.
import type { Piscina } from 'piscina';
import { setMemoryBudget } from './garbage.js';
import { runWhileBrief } from './main-thread.js';
import { packageFile } from './package-files.js';
import type { Settings } from './settings.js';
import { type Executor, type Outcome, type OutcomeHandler, type Stage, type Task, workerLost } from './task.js';

export interface ThreadMessage {
  task: Task;
  /** Shared memory, so posting them copies nothing. */
  broadcasts: Map<number, Uint8Array>;
  balance: BigInt64Array;
  budget: number;
}

const MEGABYTE = 1 << 20;

export class ThreadExecutor implements Executor {
  readonly local = true;
  readonly slots: number;
  private readonly balance = new BigInt64Array(new SharedArrayBuffer(8));
  private pool: Promise<Piscina> | undefined;
  private triesMainThread = false;
  private lastStage: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly settings: Settings,
    private readonly signal: AbortSignal,
  ) {
    this.slots = settings.workers;
    setMemoryBudget(settings.memory);
    this.balance[0] = BigInt(Math.floor(settings.storageMemory));
  }

  expect(work: 'brief' | 'long'): void {
    this.triesMainThread = work === 'brief';
    if (work === 'long' && !this.signal.aborted) this.pool ??= this.startPool();
  }

  /** Stages take turns, so that a task's time limit never counts time spent in a queue. */
  run(stage: Stage, report: OutcomeHandler): Promise<void> {
    const finished = this.lastStage.then(async () => {
      const done =
        this.triesMainThread && !this.pool ? await runWhileBrief(stage, this.balance, this.signal, report) : 0;
      if (done < stage.tasks.length) await this.runOnPool(stage, done, report);
    });
    this.lastStage = finished.catch(() => {});
    return finished;
  }

  async close(): Promise<void> {
    const { pool } = this;
    this.pool = undefined;
    await (await pool)?.destroy();
  }

  private async startPool(): Promise<Piscina> {
    const { workers, memory } = this.settings;
    const { Piscina } = await import('piscina');
    const pool = new Piscina({
      filename: packageFile('dist/thread.cjs'),
      minThreads: workers,
      maxThreads: workers,
      recordTiming: false,
      // Flags such as --input-type suit only the main script.
      execArgv: process.execArgv.filter((flag) => /^--(cpu-prof|cpu-prof-.*=.*|enable-source-maps)$/.test(flag)),
      // A last resort against a runaway function. The budget itself is kept by counting.
      resourceLimits: {
        maxOldGenerationSizeMb: Math.max(256, memory / MEGABYTE),
        maxYoungGenerationSizeMb: Math.max(6, Math.min(48, memory / MEGABYTE / workers / 16)),
      },
    });
    // A thread that dies while idle is replaced, and costs no task.
    return pool.on('error', () => {});
  }

  private async runOnPool({ tasks, broadcasts }: Stage, first: number, report: OutcomeHandler): Promise<void> {
    const stop = new AbortController();
    let next = first;
    let running = 0;
    const work = async (): Promise<void> => {
      while (next < tasks.length && !stop.signal.aborted) {
        const index = next++;
        running++;
        const [outcome, attempts] = await this.attempt(
          { task: tasks[index], broadcasts, balance: this.balance, budget: this.settings.memory },
          stop,
        );
        running--;
        stop.signal.throwIfAborted();
        await report(index, outcome, attempts);
      }
    };
    this.signal.throwIfAborted();
    const { promise: aborted, cancel } = rejectOnAbort(this.signal);
    try {
      await Promise.race([aborted, Promise.all(Array.from({ length: this.slots }, work))]);
    } catch (error) {
      stop.abort();
      // The tasks still running could take any time. The next stage, if there is one, starts new threads.
      if (running > 0) await this.close();
      throw error;
    } finally {
      cancel();
    }
  }

  private async attempt(message: ThreadMessage, stop: AbortController): Promise<[Outcome, number]> {
    const { taskTimeout, retries } = this.settings;
    for (let attempts = 1; ; attempts++) {
      this.pool ??= this.startPool();
      const pool = await this.pool;
      const signal = taskTimeout === undefined ? undefined : AbortSignal.timeout(Math.ceil(taskTimeout * 1000));
      try {
        return [await pool.run(message, { signal }), attempts];
      } catch (error) {
        this.signal.throwIfAborted();
        stop.signal.throwIfAborted();
        if (attempts <= retries) continue;
        const reason = signal?.aborted ? `it ran longer than the --task-timeout of ${taskTimeout} s` : String(error);
        return [workerLost(attempts, reason), attempts];
      }
    }
  }
}

export function rejectOnAbort(signal: AbortSignal): { promise: Promise<never>; cancel: () => void } {
  let onAbort = (): void => {};
  const promise = new Promise<never>((_, reject) => {
    onAbort = () => reject(signal.reason);
  });
  signal.addEventListener('abort', onAbort);
  return { promise, cancel: () => signal.removeEventListener('abort', onAbort) };
}

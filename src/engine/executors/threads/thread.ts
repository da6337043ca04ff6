import type { Worker } from 'node:worker_threads';
import { option } from '../../../model/options/spelling.js';
import type { Outcome, Task } from '../../scheduling/task.js';
import { packageFile } from '../package-files.js';
import { hardHeapLimit } from './heap-watch.js';
import type { FromThread, ThreadSetup, ToThread } from './serve.js';

const MEGABYTE = 1 << 20;

/** A task's outcome, or why the attempt has none. */
type Attempt = Outcome | { lost: string };

/** The driver's handle on one worker thread. Once it has ended, for whatever reason, it is never used again. */
export class Thread {
  isAlive = true;
  isReady = false;
  readonly id: number;
  readonly exited: Promise<void>;
  private readonly worker: Worker;
  private readonly ready: Promise<void>;
  private settle: ((result: Attempt) => void) | undefined;

  constructor(setup: ThreadSetup, workers: number, onSpill: () => void) {
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    this.worker = new Worker(packageFile('dist/thread.cjs'), {
      workerData: setup,
      // Flags such as --input-type suit only the main script.
      execArgv: process.execArgv.filter((flag) => /^--(cpu-prof|cpu-prof-.*=.*|enable-source-maps)$/.test(flag)),
      resourceLimits: {
        maxOldGenerationSizeMb: hardHeapLimit(setup.heapLimit) / MEGABYTE,
        maxYoungGenerationSizeMb: Math.max(6, Math.min(48, setup.budget / MEGABYTE / workers / 16)),
      },
    });
    this.id = this.worker.threadId;
    this.ready = new Promise((resolve) => {
      this.worker.on('message', (message: FromThread | undefined) => {
        this.isReady = true;
        if (message?.kind === 'ready') resolve();
        else if (message?.kind === 'spilling') onSpill();
        else if (message?.kind === 'outcome') this.settle?.(message.outcome);
      });
    });
    this.worker.on('error', (error) => this.stop(String(error)));
    this.worker.on('messageerror', (error) => this.stop(String(error)));
    this.exited = new Promise((resolve) => {
      this.worker.on('exit', (code) => {
        this.stop(`its thread ended with code ${code}`);
        resolve();
      });
    });
    // An idle thread does not keep the process alive.
    this.worker.unref();
  }

  get isBusy(): boolean {
    return this.settle !== undefined;
  }

  /** The `seconds` that the task may take do not count the start of the thread. */
  async run(task: Task, broadcasts: Map<number, Uint8Array>, seconds: number | undefined): Promise<Attempt> {
    const result = new Promise<Attempt>((resolve) => {
      this.settle = resolve;
    });
    try {
      this.worker.ref();
      this.post({ kind: 'task', task, broadcasts });
      if (seconds === undefined) return await result;
      await Promise.race([this.ready, result]);
      const reason = `it ran longer than the ${option('taskTimeout')} of ${seconds} s`;
      using _timer = setTimeout(() => this.stop(reason), 1000 * seconds);
      return await result;
    } finally {
      this.settle = undefined;
      if (this.isAlive) this.worker.unref();
    }
  }

  post(message: ToThread): void {
    this.worker.postMessage(message);
  }

  stop(reason: string): void {
    if (!this.isAlive) return;
    this.isAlive = false;
    this.settle?.({ lost: reason });
    void this.worker.terminate();
  }
}

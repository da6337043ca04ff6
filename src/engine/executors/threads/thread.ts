import { pathToFileURL } from 'node:url';
import type { Piscina } from 'piscina';
import { launch } from '../../../launcher.js';
import { option } from '../../../model/options/spelling.js';
import type { Outcome, Task } from '../../scheduling/task.js';
import { serveLine } from '../../stores/line.js';
import type { LineEnd } from '../../stores/service/protocol.js';
import { packageFile } from '../package-files.js';
import { hardHeapLimit } from './heap-watch.js';
import type { ThreadHandlers, ThreadSetup } from './serve.js';

const MEGABYTE = 1 << 20;

/** It loads with the first thread, and with a code cache, since every run on threads waits for it. */
let piscina: typeof import('piscina') | undefined;

/** A task's outcome, or why the attempt has none. */
type Attempt = Outcome | { lost: string };

/**
 * A piscina pool of one thread, which is thrown away on any loss. A pool that lived on would stop replacing its
 * threads once one had died as it started, and its queue would then wait for ever.
 */
export class Thread {
  isReady = false;
  isBusy = false;
  readonly id: number;
  readonly exited: Promise<void>;
  private readonly pool: Piscina;
  private readonly ready: Promise<unknown>;
  private collection: Promise<void> | undefined;
  /** Aborts with the reason for the loss, on which piscina ends whatever the thread is running. */
  private readonly life = new AbortController();

  constructor(setup: ThreadSetup, workers: number, onSpill: () => void) {
    piscina ??= launch<typeof import('piscina')>(pathToFileURL(packageFile('dist/piscina/pool.bundle')).href);
    this.pool = new piscina.Piscina({
      filename: packageFile('dist/thread.cjs'),
      name: 'start',
      maxThreads: 1,
      idleTimeout: Number.POSITIVE_INFINITY,
      // A thread that waited in Atomics would stall a job's timers and sockets between tasks.
      atomics: 'disabled',
      recordTiming: false,
      // Flags such as --input-type suit only the main script.
      execArgv: process.execArgv.filter((flag) => /^--(cpu-prof|cpu-prof-.*=.*|enable-source-maps)$/.test(flag)),
      resourceLimits: {
        maxOldGenerationSizeMb: hardHeapLimit(setup.heapLimit) / MEGABYTE,
        maxYoungGenerationSizeMb: Math.max(6, Math.min(48, setup.budget / MEGABYTE / workers / 16)),
      },
    });
    // The thread has been made. Piscina must make no other, as it would even after `destroy`.
    this.pool.options.minThreads = 0;
    const onError = (error: unknown): void => this.stop(String(error));
    const onMessage = (message: 'spilling' | LineEnd): void =>
      message === 'spilling' ? onSpill() : serveLine(message);
    this.pool.on('message', onMessage).on('error', onError);
    const [worker] = this.pool.threads;
    this.id = worker.threadId;
    this.exited = new Promise((resolve) => {
      worker.on('error', onError).on('exit', (code) => {
        this.stop(`its thread ended with code ${code}`);
        resolve();
      });
    });
    this.ready = this.call('start', setup).then(() => {
      this.isReady = this.isAlive;
    });
  }

  get isAlive(): boolean {
    return !this.life.signal.aborted;
  }

  /** The `seconds` that the task may take do not count the start of the thread. */
  async run(task: Task, broadcasts: Map<number, Uint8Array>, seconds: number | undefined): Promise<Attempt> {
    this.isBusy = true;
    if (!this.isReady) await this.ready;
    const expire = (): void => this.stop(`it ran longer than the ${option('taskTimeout')} of ${seconds} s`);
    using _timer = seconds === undefined ? undefined : setTimeout(expire, 1000 * seconds);
    const outcome = await this.call<Outcome>('run', { task, broadcasts });
    this.isBusy = false;
    return outcome ?? { lost: this.life.signal.reason };
  }

  /** It waits for the running task, and so one request will do for all that come meanwhile. */
  collectGarbage(): void {
    this.collection ??= this.call('collectGarbage').then(() => {
      this.collection = undefined;
    });
  }

  stop(reason: string): void {
    if (!this.isAlive) return;
    this.life.abort(reason);
    void this.pool.destroy();
  }

  /** Gives nothing if the thread is lost. A task's own errors are outcomes, so any that is thrown is a loss. */
  private async call<T>(name: keyof ThreadHandlers, argument?: unknown): Promise<T | undefined> {
    try {
      return await this.pool.run(argument, { name, signal: this.life.signal });
    } catch (error) {
      this.stop(String(error));
      return undefined;
    }
  }
}

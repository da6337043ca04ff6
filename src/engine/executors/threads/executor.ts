// Runs tasks on piscina's threads, and runs them again when their thread dies, hangs or runs out of heap.

import { indexes } from '../../../model/arrays.js';
import { unlessAborted } from '../../scheduling/abort.js';
import { type Settings, taskMemory } from '../../scheduling/settings.js';
import { type Executor, type OutcomeHandler, type Stage, type Work, workerLost } from '../../scheduling/task.js';
import { clearSlot, type Ledger } from '../../storage/shared-memory.js';
import { HeapWatch } from './heap-watch.js';
import { MainThreadRunner } from './main-thread.js';
import { Thread } from './thread.js';

/** A last resort against a runaway function. The budget itself is kept by counting. */
const LEAST_HEAP = 256 << 20;
/** A thread that is stuck in a system call cannot be stopped, and must not keep `close` from returning. */
const STOP_MILLISECONDS = 5000;

export class ThreadExecutor implements Executor {
  readonly local = true;
  readonly slots: number;
  /** By slot. A thread that has ended is replaced when its slot next has a task. */
  private readonly threads: Thread[] = [];
  private readonly exits = new Set<Promise<void>>();
  private readonly freeSlots: number[];
  private readonly waitingForSlot: ((slot: number) => void)[] = [];
  private readonly heapLimit: number;
  private readonly heapWatch: HeapWatch;
  private readonly mainThread: MainThreadRunner;
  private triesMainThread = false;
  private isClosed = false;

  /** The ledger has a slot for each worker, and one more for the main thread. */
  constructor(
    private readonly settings: Settings,
    private readonly ledger: Ledger,
    private readonly onSpill: () => void,
  ) {
    this.slots = settings.workers;
    this.freeSlots = indexes(this.slots);
    this.mainThread = new MainThreadRunner(ledger, this.slots, settings, onSpill);
    this.heapLimit = Math.max(LEAST_HEAP, settings.memory);
    this.heapWatch = new HeapWatch(this.heapLimit, () => this.threads.filter(({ isBusy }) => isBusy));
  }

  expect(work: Work): void {
    this.mainThread.startRun();
    this.triesMainThread = work === 'brief' || (work === 'moderate' && this.mainThread.isOnlyWorker);
    if (!this.triesMainThread) this.startThreads();
  }

  async run(stage: Stage, report: OutcomeHandler): Promise<void> {
    const standby = { start: () => this.startThreads(), isReady: () => this.threads.some(({ isReady }) => isReady) };
    const isBrief = this.triesMainThread && this.threads.length === 0;
    const done = isBrief ? await this.mainThread.runWhileBrief(stage, report, standby) : 0;
    if (done < stage.tasks.length) await this.runOnThreads(stage, done, report);
  }

  collectGarbage(): void {
    for (const thread of this.threads) thread.collectGarbage();
  }

  rest(): void {
    for (const thread of this.threads.splice(0)) thread.stop('it was idle');
  }

  async close(): Promise<void> {
    this.isClosed = true;
    this.heapWatch.stop();
    for (const thread of this.threads) thread.stop('the context was closed');
    if (this.exits.size === 0) return;
    let timer: NodeJS.Timeout | undefined;
    const patience = new Promise((resolve) => {
      timer = setTimeout(resolve, STOP_MILLISECONDS);
    });
    await Promise.race([Promise.all(this.exits), patience]);
    clearTimeout(timer);
  }

  private async runOnThreads(stage: Stage, first: number, report: OutcomeHandler): Promise<void> {
    const { tasks, broadcasts, heldBack } = stage;
    const { taskTimeout, retries } = this.settings;
    const busy = new Set<Thread>();
    let next = first;
    let isOver = false;
    const hasMore = (): boolean => next < tasks.length && !isOver && !stage.signal.aborted;

    const runTask = async (index: number, slot: number): Promise<void> => {
      for (let attempts = 1; ; attempts++) {
        const thread = this.threadOf(slot);
        busy.add(thread);
        this.heapWatch.start();
        const result = await thread.run(tasks[index], broadcasts, taskTimeout);
        busy.delete(thread);
        clearSlot(this.ledger, slot);
        if (isOver || stage.signal.aborted) return;
        if (!('lost' in result)) return report(index, result, attempts);
        if (attempts > retries) return report(index, workerLost(attempts, result.lost), attempts);
      }
    };
    // A stage keeps its slots while it has tasks, so that a thread does not change between the broadcasts of two.
    const work = async (): Promise<void> => {
      while (hasMore()) {
        const slot = await this.takeSlot();
        try {
          while (hasMore() && !heldBack?.()) await runTask(next++, slot);
        } finally {
          this.giveBack(slot);
        }
        if (hasMore()) await heldBack?.();
      }
    };

    try {
      await unlessAborted(stage.signal, () => {
        this.startThreads();
        return Promise.all(Array.from({ length: Math.min(this.slots, tasks.length - first) }, work));
      });
    } finally {
      isOver = true;
      // The tasks still running could take any time.
      for (const thread of busy) thread.stop('its stage has ended');
    }
  }

  private startThreads(): void {
    if (!this.isClosed) for (const slot of indexes(this.slots)) this.threadOf(slot);
  }

  private threadOf(slot: number): Thread {
    if (this.threads[slot]?.isAlive) return this.threads[slot];
    const { ledger, heapLimit, settings, slots } = this;
    const setup = { slot, ledger, heapLimit, budget: settings.memory, taskMemory: taskMemory(settings, slots) };
    const thread = new Thread(setup, slots, this.onSpill);
    this.exits.add(thread.exited);
    void thread.exited.then(() => this.exits.delete(thread.exited));
    this.threads[slot] = thread;
    return thread;
  }

  private takeSlot(): number | Promise<number> {
    return this.freeSlots.pop() ?? new Promise((resolve) => this.waitingForSlot.push(resolve));
  }

  private giveBack(slot: number): void {
    const waiting = this.waitingForSlot.shift();
    if (waiting) waiting(slot);
    else this.freeSlots.push(slot);
  }
}

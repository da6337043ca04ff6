// Runs the package's own tasks on the main thread, for as long as that is quicker than starting workers.
import { statSync, truncateSync } from 'node:fs';
import { MAIN_THREAD } from '../../../model/results/reports.js';
import type { Settings } from '../../scheduling/settings.js';
import type { OutcomeHandler, Stage } from '../../scheduling/task.js';
import { GarbageMeter } from '../../storage/garbage.js';
import { clearSlot, type Ledger, sharedAllocator } from '../../storage/shared-memory.js';
import { now, OVERDUE, runTask, type WorkerEnvironment } from '../run-task.js';

/** With this much work left in a stage, two threads would not make up for the time that they take to start. */
const STAGE_MILLISECONDS = 160;
/** Once a run looks like taking this long, threads are started beside the tasks here, and take over when they are ready. */
const LONG_RUN_MILLISECONDS = 120;
/** The first task also compiles code and loads what the others reuse, most of all in a run's first stage. */
const WARM_UP_MILLISECONDS = { first: 40, later: 20 };
/** A single thread is never quicker than this one. It is started only to keep Ctrl-C and the progress bar prompt. */
const LONE_TASK_MILLISECONDS = 600;

let isLent = false;

/** For a host that has no other use for its main thread, which can then be a run's only worker. */
export function lendMainThread(): void {
  isLent = true;
}

/** The tasks that wait for this thread. It runs one at a time, even for several contexts. */
const waiting: { seniority: number; start(): void }[] = [];
let isTaken = false;

/**
 * Starts the task of the oldest context. Many runs at once then finish one after another, and do not all hold their
 * data together. It waits for the event loop first, so that the last task's context can ask again.
 */
function passOn(): void {
  setImmediate(() => {
    const next = waiting.sort((a, b) => a.seniority - b.seniority).shift();
    isTaken = next !== undefined;
    next?.start();
  });
}

async function inTurn<T>(seniority: number, work: () => Promise<T>): Promise<T> {
  if (isTaken) await new Promise<void>((start) => waiting.push({ seniority, start }));
  isTaken = true;
  try {
    return await work();
  } finally {
    passOn();
  }
}

let runnersMade = 0;

export class MainThreadRunner {
  readonly isOnlyWorker: boolean;
  private readonly seniority = runnersMade++;
  private readonly garbage: GarbageMeter;
  private spent = 0;

  constructor(
    private readonly ledger: Ledger,
    private readonly slot: number,
    { memory, workers, taskTimeout }: Settings,
    private readonly onSpill: () => void,
  ) {
    this.isOnlyWorker = isLent && workers === 1 && taskTimeout === undefined;
    this.garbage = new GarbageMeter(memory);
  }

  startRun(): void {
    this.spent = 0;
  }

  /**
   * Returns how many of the stage's tasks it finished. It gives up on the first that shows the rest will take too
   * long. Tasks are idempotent, so that one can simply run again on a worker.
   */
  async runWhileBrief(
    { tasks, broadcasts, signal, heldBack }: Stage,
    report: OutcomeHandler,
    /** The threads that can take over. */
    standby: { start(): void; isReady(): boolean },
  ): Promise<number> {
    const { ledger, slot, garbage, onSpill, isOnlyWorker } = this;
    const environment: WorkerEnvironment = {
      name: MAIN_THREAD,
      sharedMemory: () => sharedAllocator(ledger, slot),
      onSpill,
      garbage,
      mustNotWait: !isOnlyWorker,
      heldBroadcasts: new Map(),
      broadcast: (id) => broadcasts.get(id) as Uint8Array,
    };
    let spare = WARM_UP_MILLISECONDS[this.spent === 0 ? 'first' : 'later'];
    for (const [index, task] of tasks.entries()) {
      await heldBack?.();
      if (standby.isReady()) return index;
      const { sink } = task;
      const sizeBefore = sink.kind === 'append' ? statSync(sink.path).size : 0;
      spare += STAGE_MILLISECONDS / (tasks.length - index);
      const outcome = await inTurn(this.seniority, () => {
        signal.throwIfAborted();
        return runTask(task, environment, now() + (isOnlyWorker ? LONE_TASK_MILLISECONDS : spare));
      });
      clearSlot(ledger, slot);
      signal.throwIfAborted();
      if (outcome.ok) {
        const time = outcome.metrics.end - outcome.metrics.start;
        spare -= time;
        this.spent += time;
        // The first task says little about the others.
        const isLongRun = index > 0 && this.spent + time * (tasks.length - 1 - index) > LONG_RUN_MILLISECONDS;
        if (isOnlyWorker ? time > LONE_TASK_MILLISECONDS / 2 : isLongRun) standby.start();
      } else if (outcome.error.code === OVERDUE) {
        if (sink.kind === 'append') truncateSync(sink.path, sizeBefore);
        return index;
      }
      report(index, outcome, 1);
    }
    return tasks.length;
  }
}

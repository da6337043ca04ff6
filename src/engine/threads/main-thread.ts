// Runs the package's own tasks on the main thread, for as long as that is quicker than starting workers.
import { statSync, truncateSync } from 'node:fs';
import { MAIN_THREAD } from '../../model/reports.js';
import type { WorkerEnvironment } from '../run-task.js';
import { now, OVERDUE, runTask } from '../run-task.js';
import type { Outcome, OutcomeHandler, Stage } from '../task.js';

/** With this much work left in a stage, two threads would not make up for the time that they take to start. */
const STAGE_MILLISECONDS = 160;
/** The first task also compiles code and loads what the others reuse. */
const WARM_UP_MILLISECONDS = 40;

/** A thread runs one task at a time, even for several contexts. */
let lastTask = Promise.resolve();
const nothing = (): void => {};

/**
 * Returns how many of the stage's tasks it finished. It gives up on the first that shows the rest will take too
 * long. Tasks are idempotent, so that one can simply run again on a worker.
 */
export async function runWhileBrief(
  { tasks, broadcasts, signal, heldBack }: Stage,
  worker: Pick<WorkerEnvironment, 'sharedMemory' | 'onSpill' | 'garbage'>,
  report: OutcomeHandler,
): Promise<number> {
  const broadcast = (id: number): Uint8Array => broadcasts.get(id) as Uint8Array;
  const environment = { ...worker, name: MAIN_THREAD, heldBroadcasts: new Map(), broadcast };
  let spare = WARM_UP_MILLISECONDS;
  for (const [index, task] of tasks.entries()) {
    await heldBack?.();
    signal.throwIfAborted();
    const { sink } = task;
    const sizeBefore = sink.kind === 'append' ? statSync(sink.path).size : 0;
    spare += STAGE_MILLISECONDS / (tasks.length - index);
    const running: Promise<Outcome> = lastTask.then(() => runTask(task, environment, now() + spare));
    // The outcome is not passed on, or the last one would stay in memory for good.
    lastTask = running.then(nothing, nothing);
    const outcome = await running;
    if (outcome.ok) {
      spare -= outcome.metrics.end - outcome.metrics.start;
    } else if (outcome.error.code === OVERDUE) {
      if (sink.kind === 'append') truncateSync(sink.path, sizeBefore);
      return index;
    }
    report(index, outcome, 1);
  }
  return tasks.length;
}

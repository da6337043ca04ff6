// Runs the package's own tasks on the main thread, for as long as that is quicker than starting workers.
import { statSync, truncateSync } from 'node:fs';
import { OVERDUE } from './current-task.js';
import { MAIN_THREAD } from './reports.js';
import { now, runTask } from './run-task.js';
import type { Outcome, OutcomeHandler, Stage } from './task.js';

/** With this much work left in a stage, two threads would not make up for the time that they take to start. */
const STAGE_MILLISECONDS = 160;
/** The first task also compiles code and loads what the others reuse. */
const WARM_UP_MILLISECONDS = 40;

/** A thread runs one task at a time, even for several contexts. */
let lastTask: Promise<unknown> = Promise.resolve();

/**
 * Returns how many of the stage's tasks it finished. It gives up on the first that shows the rest will take too
 * long. Tasks are idempotent, so that one can simply run again on a worker.
 */
export async function runWhileBrief(
  { tasks, broadcasts }: Stage,
  balance: BigInt64Array,
  signal: AbortSignal,
  report: OutcomeHandler,
): Promise<number> {
  const worker = { name: MAIN_THREAD, balance, broadcast: (id: number) => broadcasts.get(id) as Uint8Array };
  let spare = WARM_UP_MILLISECONDS;
  for (const [index, task] of tasks.entries()) {
    signal.throwIfAborted();
    const { sink } = task;
    const sizeBefore = sink.kind === 'append' ? statSync(sink.path).size : 0;
    spare += STAGE_MILLISECONDS / (tasks.length - index);
    const running: Promise<Outcome> = lastTask.then(() => runTask(task, worker, now() + spare));
    lastTask = running.catch(() => {});
    const outcome = await running;
    if (outcome.ok) {
      spare -= outcome.metrics.end - outcome.metrics.start;
    } else if (outcome.error.code === OVERDUE) {
      if (sink.kind === 'append') truncateSync(sink.path, sizeBefore);
      return index;
    }
    await report(index, outcome, 1);
  }
  return tasks.length;
}

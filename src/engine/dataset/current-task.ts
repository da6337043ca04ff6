import type { TaskRun } from '../executors/run-task.js';

/** What a function may know of the task that is calling it. */
export interface CurrentTask {
  readonly partition: number;
  /** The bytes of working memory that the task may plan on. */
  readonly memory: number;
  /** Adds what the function reads by itself, as from a file, to the task's report. */
  countInput(records: number, bytes: number): void;
  /** Throws an `AbortError` if the engine wants the task to stop. For loops that may run long without giving a record. */
  throwIfStopped(): void;
}

/** A user's module has another copy of this package than the worker that runs it, so they meet on the global object. */
const RUNNING = Symbol.for('basketmill.currentTask');

/** A thread runs one task at a time. */
export function currentTask(): CurrentTask {
  const running = Reflect.get(globalThis, RUNNING);
  if (!running) throw new Error("currentTask() works only inside a step's function.");
  return running;
}

/** @internal */
export function setCurrentTask(task: CurrentTask | undefined): void {
  Reflect.set(globalThis, RUNNING, task);
}

/** @internal With what the engine's own operators have besides. */
export const operatorTask = (): TaskRun => currentTask() as TaskRun;

import type { BlockWriter } from './blocks.js';
import type { TaskMetrics } from './task.js';

/** What the built-in functions may know of the task that is calling them. */
export interface RunningTask {
  readonly partition: number;
  /** The bytes of working memory that the task may plan on. */
  readonly memory: number;
  /** A source adds what it reads to `recordsIn` and `bytesIn`. */
  readonly metrics: TaskMetrics;
  /** Adds to a counter that reaches the driver with the task's outcome. */
  count(name: string, amount: number): void;
  /** A writer to a spill file that is removed when the task ends. */
  scratch(): BlockWriter;
  /** Throws if the task has a deadline and is past it. For loops that may run long without yielding a record. */
  checkDeadline(): void;
}

/** The code of what `checkDeadline` throws. */
export const OVERDUE = 'OVERDUE';

let running: RunningTask | undefined;

/** A worker runs one task at a time. */
export function currentTask(): RunningTask {
  if (!running) throw new Error('This function only runs inside a task.');
  return running;
}

/** The working memory of the running task, or no limit on the driver. */
export function workingMemory(): number {
  return running?.memory ?? Number.POSITIVE_INFINITY;
}

export function setCurrentTask(task: RunningTask | undefined): void {
  running = task;
}

import type { Block } from '../scheduling/task.js';
import type { BlockWriter } from '../storage/blocks.js';
import type { FrameWriter, Writers } from '../storage/frame-writers.js';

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

/** @internal What the engine's own operators have besides. */
export interface OperatorTask extends CurrentTask {
  /** A writer to a spill file that is removed when the task ends. */
  scratch(): BlockWriter;
  /** The writers of the task's output to a shuffle. */
  shuffleWriters<W extends FrameWriter>(
    reducers: number,
    newWriter: (store: BlockWriter, frameBytes: number) => W,
  ): Writers<W>;
  /** The records in the blocks of a `RecordWriter`. */
  read<T>(blocks: Block[], inPlace?: boolean): Iterable<T>;
  readFrame<T>(block: Block): T;
}

/** @internal */
export const operatorTask = (): OperatorTask => currentTask() as OperatorTask;

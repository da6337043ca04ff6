// What passes between the scheduler and an executor. All of it is plain data, so any worker can run any task.

import { option } from '../../model/options/spelling.js';
import type { TaskReport } from '../../model/results/reports.js';
import type { Channel } from '../output/relay.js';

export interface FileBlock {
  path: string;
  offset: number;
  length: number;
  /** Whether it is a pack, which holds a list of blocks. See storage/packs.ts. */
  isPack?: boolean;
}

/** Packs that follow one another in a file, as those of a map task do, one for each reducer. */
export interface PackFile extends FileBlock {
  ends: Float64Array;
}

/** Stored bytes: in memory (shared between threads, when they outlive a task) or in a spill file. */
export type Block = Uint8Array | FileBlock;

export type FunctionRef = { builtin: string } | { url: string; name: string } | { source: string };

/** One set of counters, as one partition of one step adds to it. */
export interface CountingSite {
  counters: number;
  site: string;
}

/** What one run of such a partition added, and in how many calls. */
export interface Tally {
  sums: Map<string, number>;
  additions: number;
}

export type Argument =
  | { frame: Uint8Array }
  /** The function is called with the `bound` arguments after its others. */
  | { function: FunctionRef; bound: Argument[] }
  | { broadcast: number }
  | CountingSite;

/** How to compute one partition: a tree of fused steps whose leaves are stored blocks. */
export type Plan =
  /** A task gets its own copy of a block, unless it is a cache's or a step asks to read it in place. */
  | { kind: 'blocks'; blocks: Block[]; inPlace?: boolean }
  | { kind: 'step'; operator: FunctionRef; args: Argument[]; inputs: Plan[] }
  | { kind: 'cache'; dataset: number; partition: number; input: Plan };

/** Where a task's records go. */
export type Sink =
  /** To the driver, as frames. */
  | { kind: 'records' }
  /** To the driver; each record is a run of bytes. */
  | { kind: 'bytes' }
  /** The same, but while the task runs. */
  | { kind: 'relay'; channel: Channel }
  /** To the end of a file that all tasks share; each record is a run of bytes. */
  | { kind: 'append'; path: string }
  /** Bytes for their place in a file, which follows from the sizes of the partitions before. */
  | { kind: 'place'; path: string; places: BigInt64Array }
  /** To reducers. The last step has written the blocks, and its records are their lists, one for each reducer. */
  | { kind: 'shuffle'; isPacked: boolean };

export interface Task {
  partition: number;
  plan: Plan;
  sink: Sink;
  /** A folder for spill files, made when the first is written. */
  workDir: string;
  /** A folder in a bucket for the files that outlive the task. `workDir` then holds only its own. */
  bucketDir?: string;
  /** The bytes of working memory that this task may plan on. */
  memory: number;
}

/** What a task knows of its own report. Its times are milliseconds since the epoch. */
export type TaskMetrics = Omit<TaskReport, 'partition' | 'attempts'>;

export interface TaskSuccess {
  ok: true;
  metrics: TaskMetrics;
  /** A list of blocks for each reducer of a shuffle, and otherwise one list. A packed shuffle has one `PackFile`. */
  output: Block[][];
  cached: { dataset: number; partition: number; blocks: Block[] }[];
  counts: (CountingSite & { tally: Tally })[];
}

export interface TaskFailure {
  ok: false;
  error: { name: string; message: string; stack?: string; code?: string };
  /** Set when the task failed because this spill file is gone or cut short. */
  lostFile?: string;
}

/** The outcome of a task that lost its worker at every attempt. */
export function workerLost(attempts: number, reason: string): TaskFailure {
  const cure = `More ${option('partitions')} make tasks smaller, and more ${option('memory')} gives them room.`;
  const message = `Gave up after ${attempts} attempts that each lost their worker (${reason}). ${cure}`;
  return { ok: false, error: { name: 'WorkerLost', message, stack: undefined } };
}

export type Outcome = TaskSuccess | TaskFailure;

export interface Stage {
  name: string;
  tasks: Task[];
  /** The frames of the broadcasts that the tasks name, by id. An id always stands for the same bytes. */
  broadcasts: Map<number, Uint8Array>;
  /** Aborts when the outcomes are no longer wanted. */
  signal: AbortSignal;
  /** Gives a promise while results come faster than they are used. Other stages may have the slots meanwhile. */
  heldBack?(): Promise<void> | undefined;
}

/** Takes the final outcome of `stage.tasks[index]`. It throws to end the stage. */
export type OutcomeHandler = (index: number, outcome: Outcome, attempts: number) => void;

/** Runs tasks and reports their outcomes. It knows nothing of datasets. */
/**
 * For long work the threads start at once, beside the driver's preparations. For brief work they start only if a stage
 * proves long after all. Moderate work is worth starting several threads, but not one.
 */
export type Work = 'brief' | 'moderate' | 'long';

export interface Executor {
  /** How many tasks run at once. */
  readonly slots: number;
  /** On a cluster, the most slots that share one machine, and so one memory budget. */
  readonly slotsPerMachine?: number;
  /** Whether the workers are threads of this process, and so can share its memory and append to one file. */
  readonly local: boolean;
  /**
   * Reports each task once, retrying those whose worker is lost. Rejects when `report` throws or the stage's
   * signal aborts, and stops the stage's tasks then.
   */
  run(stage: Stage, report: OutcomeHandler): Promise<void>;
  expect?(work: Work): void;
  /** Gives back the memory of the workers, while no stage runs. The next one starts them again. */
  rest?(): void;
  /** Has the workers let go of shared blocks that are no longer stored. */
  collectGarbage?(): void;
  /** Stops all work. Nothing is left running when it resolves. */
  close(): Promise<void>;
}

// What passes between the scheduler and an executor. All of it is plain data, so any worker can run any task.
import type { TaskReport } from './reports.js';

export interface FileBlock {
  path: string;
  offset: number;
  length: number;
}

/** Stored bytes: in memory (shared between threads, when they outlive a task) or in a spill file. */
export type Block = Uint8Array | FileBlock;

export type FunctionRef = { builtin: string } | { url: string; name: string } | { source: string };

export type Argument = { frame: Uint8Array } | { function: FunctionRef } | { broadcast: number };

/** How to compute one partition: a tree of fused steps whose leaves are stored blocks. */
export type Plan =
  | { kind: 'blocks'; blocks: Block[] }
  | { kind: 'step'; operator: FunctionRef; args: Argument[]; inputs: Plan[] }
  | { kind: 'cache'; dataset: number; partition: number; input: Plan };

/** Where a task's records go. */
export type Sink =
  /** To the driver, as frames. */
  | { kind: 'records' }
  /** To the driver; each record is a run of bytes. */
  | { kind: 'bytes' }
  /** To the end of a file that all tasks share; each record is a run of bytes. */
  | { kind: 'append'; path: string }
  /** To reducers; each record is `[reducer, value]`. */
  | { kind: 'shuffle'; reducers: number };

export interface Task {
  stage: number;
  partition: number;
  plan: Plan;
  sink: Sink;
  /** A folder for spill files, made when the first is written. */
  workDir: string;
  /** The bytes of working memory that this task may plan on. */
  memory: number;
}

/** What a task knows of its own report. Its times are milliseconds since the epoch. */
export type TaskMetrics = Omit<TaskReport, 'partition' | 'attempts'>;

export type Counters = Record<string, number>;

/** Adds `more` to `sums`. */
export function addCounters(sums: Counters, more: Counters): Counters {
  for (const [name, amount] of Object.entries(more)) sums[name] = (sums[name] ?? 0) + amount;
  return sums;
}

export interface TaskSuccess {
  ok: true;
  metrics: TaskMetrics;
  /** A list of blocks for each reducer of a shuffle, and otherwise one list. */
  output: Block[][];
  cached: { dataset: number; partition: number; blocks: Block[] }[];
  /** Sums that the task's functions kept. Only those of the attempt that succeeded reach the driver. */
  counters: Counters;
}

export interface TaskFailure {
  ok: false;
  error: { name: string; message: string; stack?: string; code?: string };
  /** Set when the task failed because this spill file is gone or cut short. */
  lostFile?: string;
}

/** The outcome of a task that lost its worker at every attempt. */
export function workerLost(attempts: number, reason: string): TaskFailure {
  const cure = 'More --partitions make tasks smaller, and more --memory gives them room.';
  const message = `Gave up after ${attempts} attempts that each lost their worker (${reason}). ${cure}`;
  return { ok: false, error: { name: 'WorkerLost', message, stack: undefined } };
}

export type Outcome = TaskSuccess | TaskFailure;

export interface Stage {
  name: string;
  tasks: Task[];
  /** The frames of the broadcasts that the tasks name, by id. An id always stands for the same bytes. */
  broadcasts: Map<number, Uint8Array>;
}

/** Takes the final outcome of `stage.tasks[index]`. While its promise is pending, the executor should hold back. */
export type OutcomeHandler = (index: number, outcome: Outcome, attempts: number) => Promise<void>;

/** Runs tasks and reports their outcomes. It knows nothing of datasets. */
export interface Executor {
  /** How many tasks run at once. */
  readonly slots: number;
  /** On a cluster, the most slots that share one machine, and so one memory budget. */
  readonly slotsPerMachine?: number;
  /** Whether the workers are threads of this process, and so can share its memory and append to one file. */
  readonly local: boolean;
  /**
   * Reports each task once, retrying those whose worker is lost. Rejects when `report` does, or when the context's
   * signal aborts, and starts no further task then.
   */
  run(stage: Stage, report: OutcomeHandler): Promise<void>;
  /**
   * A hint from a job that runs only the package's own functions. For long work the workers start at once, beside the
   * driver's preparations. For brief work they start only if a stage proves long after all.
   */
  expect?(work: 'brief' | 'long'): void;
  /** Stops all work. Nothing is left running when it resolves. */
  close(): Promise<void>;
}

// One measured run, in a process of its own: it inherits no cache or compiled code, and can be stopped at any moment.

import type { ChildProcess } from 'node:child_process';
import { tmpdir } from 'node:os';
import { packageFile, WorkDir } from '../engine/index.js';
import type { MineOptions } from '../model/options/types.generated.js';
import type { Summary } from '../model/results/results.js';
import type { Load } from './load.js';

export interface Trial {
  /** A user's job to run in place of mining. `input` is then its arguments. */
  job?: string;
  /** The JavaScript that was compiled from the job, once for all its runs. */
  compiled?: string;
  input: string[];
  /** The flags among those arguments that a sweep varies. */
  vary?: Record<string, string>;
  options: MineOptions;
}

/** What is known of any run, and of mining the rest. */
export type RunSummary = Pick<Summary, 'partitions' | 'workers' | 'stages' | 'warnings'> & Partial<Summary>;

export interface Measurement extends Load {
  status: 'ok';
  milliseconds: number;
  /** The largest resident size of the process, in bytes. */
  peakMemory: number;
  /** Of the sorted `jsonl` result. A job has none. */
  digest?: string;
  summary: RunSummary;
}

export interface TrialFailure {
  status: 'failed';
  error: string;
  /** The frames of a job's own code. */
  frames?: string[];
  /** Whether the options or the input were at fault. */
  refused: boolean;
}

export type TrialOutcome = Measurement | TrialFailure | { status: 'timeout' };

/** How long a run may take to stop by itself. It is less than an interrupted command has to finish. */
export const STOP_MILLISECONDS = 400;
/** Spark stops in good order, but slowly, and killing its driver would leave its files behind. */
const SPARK_STOP_MILLISECONDS = 15_000;
const LONGEST_TIMER = 2 ** 31 - 1;
const KEPT_ERROR_CHARACTERS = 2000;

function outcomeOf(child: ChildProcess, limit: number, { master, signal }: MineOptions): Promise<TrialOutcome> {
  return new Promise((resolve, reject) => {
    let outcome: TrialOutcome | undefined;
    let errors = '';
    const stop = (): void => {
      outcome ??= { status: 'timeout' };
      if (child.connected) child.disconnect();
      clearTimeout(timer);
      const grace = master === undefined ? STOP_MILLISECONDS : SPARK_STOP_MILLISECONDS;
      timer = setTimeout(() => child.kill('SIGKILL'), grace);
    };
    const onAbort = (): void => {
      stop();
      // An interrupted command must still save its rows, so Spark is left to finish stopping by itself.
      if (master !== undefined) reject(signal?.reason);
    };
    let timer = setTimeout(stop, Math.min(limit, LONGEST_TIMER));
    const release = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', onAbort);
      child.stderr?.destroy();
    };
    signal?.addEventListener('abort', onAbort);
    child.stderr?.on('data', (chunk: Buffer) => {
      errors = (errors + chunk).slice(0, KEPT_ERROR_CHARACTERS);
    });
    child.on('message', (message: TrialOutcome) => {
      outcome ??= message;
      stop();
    });
    child.on('error', (error) => {
      release();
      reject(error);
    });
    child.on('exit', (code, killedBy) => {
      release();
      const error = `The run ended with ${killedBy ?? `exit code ${code}`}. ${errors}`.trim();
      resolve(outcome ?? { status: 'failed', error, refused: false });
    });
  });
}

/** Runs once, for at most `limit` milliseconds. When it returns, the process and its files are gone. */
export async function runTrial({ job, compiled, input, options }: Trial, limit: number): Promise<TrialOutcome> {
  const { fork } = await import('node:child_process');
  const { signal, onProgress: _, ...portable } = options;
  signal?.throwIfAborted();
  // A killed run cannot remove its files. A cluster, though, must get the shared folder with its own permissions.
  const ownFolder = options.master === undefined ? new WorkDir(options.workDir ?? tmpdir()) : undefined;
  try {
    await ownFolder?.openBucket();
    const trial: Trial = {
      job,
      compiled,
      input,
      options: { ...portable, workDir: ownFolder?.bucketDir ?? ownFolder?.ensure() ?? options.workDir },
    };
    const child = fork(packageFile('dist/trial.cjs'), {
      // Out of the terminal's process group, it does not hear Ctrl-C, and is stopped from here.
      detached: process.platform !== 'win32',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      serialization: 'advanced',
      execArgv: [],
    });
    // If the process dies before it has read this, its exit says why.
    child.send(trial, () => {});
    const outcome = await outcomeOf(child, limit, options);
    signal?.throwIfAborted();
    return outcome;
  } finally {
    await ownFolder?.remove();
  }
}

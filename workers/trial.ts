// The process of one measured run. It is told what to mine or run, and answers with the time and what it found.

import { createHash } from 'node:crypto';
import { writeItemsets } from '../src/api/itemsets/mine.js';
import { runJobFile } from '../src/api/jobs/job-context.js';
import { jobStack } from '../src/engine/index.js';
import { LIMIT_STAGE } from '../src/input/baskets/basket-per-row/limit.js';
import { loadBetween, readClocks } from '../src/measure/load.js';
import type { Measurement, RunSummary, Trial, TrialOutcome } from '../src/measure/trial.js';
import { groupBy, sumOf } from '../src/model/arrays.js';
import { TaskError } from '../src/model/errors.js';
import type { ByteStream } from '../src/model/options/rows.js';
import { duration, type StageReport } from '../src/model/results/reports.js';

type Run = Pick<Measurement, 'digest' | 'summary'>;

async function runMining({ input, options }: Trial, signal: AbortSignal): Promise<Run> {
  // The hash is inside the measured time, so it is a quick one. It only has to tell honest results apart.
  const hash = createHash('sha1');
  const output: ByteStream = {
    write(bytes, done) {
      hash.update(bytes);
      done();
    },
  };
  const summary = await writeItemsets(input, { ...options, output, format: 'jsonl', sort: true, signal });
  return { digest: hash.digest('hex'), summary };
}

/** A job's stages may differ in their partitions. This is the count that most of them have. */
function usualPartitions(stages: readonly StageReport[]): number {
  const alike = groupBy(
    stages.map(({ tasks }) => tasks.length),
    (count) => count,
  );
  return alike.sort((a, b) => b.length - a.length || b[0] - a[0])[0]?.[0] ?? 0;
}

async function runJob(path: string, { compiled, input, options }: Trial, signal: AbortSignal): Promise<Run> {
  let summary!: RunSummary;
  await runJobFile({ path, compiled }, input, { ...options, signal }, ({ workers, stages, warnings }) => {
    summary = { partitions: usualPartitions(stages), workers, stages: [...stages], warnings };
  });
  return { summary };
}

/** Starting Spark is no part of the work, and would drown the differences between settings. Nor is cutting a share. */
function timeOfWork(whole: number, { options }: Trial, { stages, milliseconds = whole }: RunSummary): number {
  const cuttingShare = stages.flatMap(({ name, tasks }) => (name === LIMIT_STAGE ? tasks.map(duration) : []));
  return (options.master === undefined ? whole : milliseconds - (stages[0]?.start ?? 0)) - sumOf(cuttingShare);
}

async function measure(trial: Trial, signal: AbortSignal): Promise<Measurement> {
  const { Bench } = await import('tinybench');
  // A second iteration would find this one's caches and compiled code, so each repeat has a process of its own.
  const bench = new Bench({ iterations: 1, time: 0, warmup: false, throws: true });
  let run!: Run;
  const task = async (): Promise<void> => {
    run = await (trial.job === undefined ? runMining(trial, signal) : runJob(trial.job, trial, signal));
  };
  bench.add('run', task, { async: true });
  const before = readClocks();
  const [{ result }] = await bench.run();
  const load = loadBetween(before, readClocks(), run.summary.workers);
  if (result.state !== 'completed') throw new Error(`tinybench left its task ${result.state}.`);
  return {
    status: 'ok',
    milliseconds: timeOfWork(result.latency.mean, trial, run.summary),
    peakMemory: process.resourceUsage().maxRSS * 1024,
    ...load,
    // Spark's executors are other processes, and would pass for a disturbance.
    busy: trial.options.master === undefined ? load.busy : null,
    ...run,
  };
}

function failure(thrown: unknown): TrialOutcome {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  const { name, message } = error;
  const { stack } = error instanceof TaskError ? (error.cause as Error) : error;
  const frames = jobStack(stack)?.match(/^ +at .*/gm) ?? [];
  return { status: 'failed', error: message, frames, refused: name === 'UsageError' };
}

const stop = new AbortController();
// The channel closes when the parent gives up on the run, and also when the parent is killed.
process.once('disconnect', () => stop.abort());
process.once('message', async (trial: Trial) => {
  const outcome = await measure(trial, stop.signal).catch(failure);
  if (process.connected) process.send?.(outcome, () => process.exit());
  else process.exit();
});

// The process of one measured run. It is told what to mine or run, and answers with the time and what it found.

import { createHash } from 'node:crypto';
import { writeItemsets } from '../src/api/itemsets/mine.js';
import { runJobFile } from '../src/api/jobs/job-context.js';
import { compileJob } from '../src/api/jobs/job-file.js';
import { LIMIT_STAGE } from '../src/input/baskets/basket-per-row/limit.js';
import type { Measurement, RunSummary, Trial, TrialOutcome } from '../src/measure/trial.js';
import { groupBy } from '../src/model/arrays.js';
import type { ByteStream } from '../src/model/options/rows.js';
import type { StageReport } from '../src/model/results/reports.js';

type Run = Pick<Measurement, 'milliseconds' | 'digest' | 'summary'>;

/** Starting Spark is no part of the work, and would drown the differences between settings. */
const startOfWork = ({ options }: Trial, stages: readonly StageReport[]): number =>
  options.master === undefined ? 0 : (stages[0]?.start ?? 0);

async function timeMining(trial: Trial, signal: AbortSignal): Promise<Run> {
  // The hash is inside the measured time, so it is a quick one. It only has to tell honest results apart.
  const hash = createHash('sha1');
  const output: ByteStream = {
    write(bytes, done) {
      hash.update(bytes);
      done();
    },
  };
  const summary = await writeItemsets(trial.input, { ...trial.options, output, format: 'jsonl', sort: true, signal });
  // Cutting a share off the input is no part of mining either.
  const cuttingShare = summary.stages.flatMap(({ name, tasks }) => (name === LIMIT_STAGE ? tasks : []));
  const working = summary.milliseconds - startOfWork(trial, summary.stages);
  const milliseconds = cuttingShare.reduce((time, { start, end }) => time - (end - start), working);
  return { milliseconds, digest: hash.digest('hex'), summary };
}

/** A job's stages may differ in their partitions. This is the count that most of them have. */
function usualPartitions(stages: readonly StageReport[]): number {
  const alike = groupBy(
    stages.map(({ tasks }) => tasks.length),
    (count) => count,
  );
  return alike.sort((a, b) => b.length - a.length || b[0] - a[0])[0]?.[0] ?? 0;
}

async function timeJob(path: string, trial: Trial, signal: AbortSignal): Promise<Run> {
  await compileJob(path, trial.options);
  const started = performance.now();
  let summary!: RunSummary;
  await runJobFile(path, trial.input, { ...trial.options, signal }, ({ workers, stages, warnings }) => {
    summary = { partitions: usualPartitions(stages), workers, stages: [...stages], warnings };
  });
  return { milliseconds: performance.now() - started - startOfWork(trial, summary.stages), summary };
}

async function measure(trial: Trial, signal: AbortSignal): Promise<TrialOutcome> {
  try {
    const run = await (trial.job === undefined ? timeMining(trial, signal) : timeJob(trial.job, trial, signal));
    return { status: 'ok', peakMemory: process.resourceUsage().maxRSS * 1024, ...run };
  } catch (thrown) {
    const { name, message } = thrown instanceof Error ? thrown : new Error(String(thrown));
    return { status: 'failed', error: message, refused: name === 'UsageError' };
  }
}

const stop = new AbortController();
// The channel closes when the parent gives up on the run, and also when the parent is killed.
process.once('disconnect', () => stop.abort());
process.once('message', async (trial: Trial) => {
  const outcome = await measure(trial, stop.signal);
  if (process.connected) process.send?.(outcome, () => process.exit());
  else process.exit();
});

// What is learned of the input before anything is measured.

import { existsSync } from 'node:fs';
import { devNull } from 'node:os';
import { checkMineOptions, requireThreshold, withAlgorithm } from '../api/itemsets/mining-options.js';
import { compileJob } from '../api/jobs/job-file.js';
import { checkOptions } from '../api/options/check-options.js';
import { MOST_WRITTEN } from '../api/run/question.js';
import { checkSettings, STANDARD_INPUT, storeOf } from '../engine/index.js';
import { snapshotFile } from '../input/sources/files.js';
import { listPaths } from '../input/sources/paths.js';
import { expandPattern } from '../input/sources/patterns.js';
import { pathsRead } from '../input/sources/sources.js';
import { UsageError } from '../model/errors.js';
import { isWebUrl } from '../model/urls.js';
import { runTrial, type Trial, type TrialFailure } from './trial.js';

export function toError({ error, frames = [], refused }: TrialFailure): Error {
  if (refused) return new UsageError(error);
  // With a code, the command prints the message alone. The stack here would say nothing of the other process.
  return Object.assign(new Error([error, ...frames].join('\n')), { code: 'RUN_FAILED' });
}

function isStream(path: string): boolean {
  try {
    // A job may be given a folder, or the null device for its output.
    return path === STANDARD_INPUT || (path !== devNull && storeOf(path).look(path).kind === 'stream');
  } catch {
    // The first run will say what is wrong with it.
    return false;
  }
}

function filesOfArgument(arg: string): string[] {
  if (existsSync(arg)) return [arg];
  // It may be for the job to call, and not a file.
  if (isWebUrl(arg)) return [];
  try {
    return pathsRead(arg, {});
  } catch {
    return [];
  }
}

/** Expands patterns once, or later runs would also read the rows that the first has saved. */
export function withFixedInput(trial: Trial): Trial {
  const fixed = (path: string): string[] => (expandPattern(path)[0] === path ? [path] : listPaths(path));
  return trial.job === undefined ? { ...trial, input: trial.input.flatMap(fixed) } : trial;
}

/** A TypeScript job is compiled here and not by each run, where it would often take longer than the run itself. */
export async function withCompiledJob(trial: Trial): Promise<Trial> {
  return trial.job === undefined ? trial : { ...trial, compiled: await compileJob(trial.job, trial.options) };
}

/** The files that the runs read. Any argument of a job may be one. */
export function filesOf({ job, input, options }: Trial): string[] {
  if (job === undefined) return pathsRead(input, options);
  return [snapshotFile(job).path, ...input.flatMap(filesOfArgument)];
}

export function refuseStreams(trial: Trial): void {
  const stream = filesOf(trial).find(isStream);
  const name = stream === STANDARD_INPUT ? 'standard input' : stream;
  if (name) throw new UsageError(`Every run reads the input again, so ${name} will not do. Save it to a file.`);
}

/** Refuses at once what the run would refuse only when its turn came. */
export function checkTrial({ job, options }: Trial): void {
  checkSettings(checkOptions(options, 'mine', 'library'));
  if (job === undefined) requireThreshold(checkMineOptions(options, MOST_WRITTEN));
}

/** Reads the input through, which also checks it. Returns nothing if that takes more than `limit` milliseconds. */
export async function countBaskets({ input, options }: Trial, limit: number): Promise<number | undefined> {
  const { minCount, top, minSize, closed, maximal, containing, maxResults, ...reading } = withAlgorithm(
    options,
    'auto',
  );
  const outcome = await runTrial({ input, options: { ...reading, support: '100%', maxSize: 1 } }, limit);
  if (outcome.status === 'failed') throw toError(outcome);
  return outcome.status === 'ok' ? outcome.summary.baskets : undefined;
}

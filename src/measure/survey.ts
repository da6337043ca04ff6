// What is learned of the input before anything is measured.
import { statSync } from 'node:fs';
import { MOST_WRITTEN } from '../api/delivery.js';
import { checkMineOptions, requireThreshold, withAlgorithm } from '../api/mining-options.js';
import { checkSettings } from '../engine/index.js';
import { pathsRead } from '../input/sources.js';
import { UsageError } from '../model/errors.js';
import { runTrial, type Trial, type TrialFailure } from './trial.js';

export function toError({ error, refused }: TrialFailure): Error {
  // With a code, the command prints the message alone. The stack here would say nothing of the other process.
  return refused ? new UsageError(error) : Object.assign(new Error(error), { code: 'RUN_FAILED' });
}

function isStream(path: string): boolean {
  try {
    return path === '/dev/stdin' || !statSync(path).isFile();
  } catch {
    // The first run will say what is wrong with it.
    return false;
  }
}

export function refuseStreams({ input, options }: Trial): void {
  const stream = pathsRead(input, options).find(isStream);
  if (stream) throw new UsageError(`Every run reads the input again, so ${stream} will not do. Save it to a file.`);
}

/** Refuses at once what the run would refuse only when its turn came. */
export function checkOptions({ options }: Trial): void {
  checkSettings(options);
  requireThreshold(checkMineOptions(options, MOST_WRITTEN));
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

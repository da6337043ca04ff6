// Loads and runs a user's job file, for `run` and for the measured runs of `bench` and `tune`.
import { pathToFileURL } from 'node:url';
import type { ContextOptions } from '../../engine/index.js';
import { snapshotFile } from '../../input/sources/files.js';
import { errorCode, UsageError } from '../../model/errors.js';
import { withRuntime } from '../run/context.js';
import { JobContext } from './job-context.js';

type Job = (context: JobContext, args: string[]) => unknown;

async function loadJob(path: string): Promise<Job> {
  const { default: job } = await import(pathToFileURL(snapshotFile(path).path).href).catch((error: Error) => {
    if (errorCode(error) !== 'ERR_MODULE_NOT_FOUND' || !error.message.includes("package 'basketmill'")) throw error;
    throw new UsageError(
      `${path} imports basketmill, which is not installed in its folder. Install it there with npm.`,
    );
  });
  if (typeof job === 'function') return job;
  throw new UsageError(`${path} has no job in it. Add: export default async function (context, args) { ... }`);
}

/** `onEnd` gets the context while it is open, even if the job has failed. */
export async function runJobFile(
  path: string,
  args: string[],
  options: ContextOptions,
  onEnd: (context: JobContext) => void,
): Promise<void> {
  const job = await loadJob(path);
  await withRuntime(options, async (runtime) => {
    runtime.expect('long');
    const context = new JobContext(runtime);
    try {
      await job(context, args);
    } finally {
      onEnd(context);
    }
  });
}

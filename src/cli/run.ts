import { pathToFileURL } from 'node:url';
import { withContext } from '../api/context.js';
import { snapshotFile } from '../input/files.js';
import { UsageError } from '../model/errors.js';
import { explainStages } from '../output/explain.js';
import type { Command } from './command.js';
import { watchForCtrlC } from './ctrl-c-watch.js';
import { contextOptions, ENGINE_FLAGS, operands, type Parsed } from './flags.js';
import { clearProgress, showProgress } from './progress.js';

async function run(argv: Parsed, signal: AbortSignal): Promise<void> {
  const [path, ...args] = operands(argv);
  if (path === undefined) throw new UsageError('Name the job to run, as in: basketmill run my-job.mjs data.txt');
  // The job's own code may be busy from its first line.
  watchForCtrlC();
  const { default: job } = await import(pathToFileURL(snapshotFile(path).path).href);
  if (typeof job !== 'function') {
    throw new UsageError(`${path} has no job in it. Add: export default async function (context, args) { ... }`);
  }
  const options = contextOptions(argv, signal);
  // The job may print between its stages, so the bar must not stay up.
  options.onProgress &&= (progress) => (progress.done < progress.total ? showProgress(progress) : clearProgress());
  await withContext(options, async (context) => {
    await job(context, args);
    if (argv.explain) process.stderr.write(explainStages(context.stages));
  });
}

export const command: Command = {
  usage: 'run JOB.mjs [flags] [ARGS...]\n\nArguments and flags that are not listed here go to the job.',
  flags: ENGINE_FLAGS,
  passesOnFlags: true,
  run,
};

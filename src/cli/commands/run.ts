import { runJobFile } from '../../api/jobs/job-file.js';
import { UsageError } from '../../model/errors.js';
import { explainStages } from '../../output/explain.js';
import type { Command } from '../command.js';
import { contextOptions, ENGINE_FLAGS, operands, type Parsed } from '../flags.js';
import { watchForCtrlC } from '../terminal/ctrl-c-watch.js';
import { warn } from '../terminal/present.js';
import { clearProgress, showProgress } from '../terminal/progress.js';

async function run(argv: Parsed, signal: AbortSignal): Promise<void> {
  const [path, ...args] = operands(argv);
  if (path === undefined) throw new UsageError('Name the job to run, as in: basketmill run my-job.mjs data.txt');
  // The job's own code may be busy from its first line.
  watchForCtrlC();
  const options = contextOptions(argv, signal);
  // The job may print between its stages, so the bar must not stay up.
  options.onProgress &&= (progress) => (progress.done < progress.total ? showProgress(progress) : clearProgress());
  await runJobFile({ path, args }, options, ({ stages, warnings }) => {
    if (argv.explain) process.stderr.write(explainStages(stages));
    warn(warnings);
  });
}

export const command: Command = {
  usage: 'run JOB.mjs [flags] [ARGS...]\n\nArguments and flags that are not listed here go to the job.',
  flags: ENGINE_FLAGS,
  passesOnFlags: true,
  run,
};

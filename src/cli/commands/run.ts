import { runJobFile } from '../../api/jobs/job-context.js';
import { UsageError } from '../../model/errors.js';
import type { Call } from '../parse-flags.js';
import { watchForCtrlC } from '../terminal/ctrl-c-watch.js';
import { finish } from '../terminal/present.js';
import { clearProgress, showProgress } from '../terminal/progress.js';

export async function run({ operands: [path, ...args], options }: Call<'run'>): Promise<void> {
  if (path === undefined) throw new UsageError('Name the job to run, as in: basketmill run my-job.mjs data.txt');
  // The job's own code may be busy from its first line.
  watchForCtrlC();
  // The job may print between its stages, so the bar must not stay up.
  options.onProgress &&= (progress) => (progress.done < progress.total ? showProgress(progress) : clearProgress());
  await runJobFile({ path }, args, options, (context) => finish(options, context));
}

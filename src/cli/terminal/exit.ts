// How the command ends: the exit code, and what it says of a failure.

import { jobStack, onLongStep } from '../../engine/index.js';
import { errorCode, isDiskFull, TaskError, UsageError } from '../../model/errors.js';
import { option, servesPython } from '../../model/options/spelling.js';
import { printableLines } from '../../model/text.js';
import { watchForCtrlC } from './ctrl-c-watch.js';
import { clearProgress } from './progress.js';

/** SIGBREAK is Ctrl-Break on Windows. */
const SIGNAL_EXIT_CODES = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143, SIGBREAK: 149 };
/** How long an interrupted run may take to stop by itself. */
const GRACE_MILLISECONDS = 700;

const interruption = new AbortController();

/** A signal that aborts on Ctrl-C and the like. Temporary files go when the process ends, by whatever signal. */
export function stopOnSignals(): AbortSignal {
  for (const [name, code] of Object.entries(SIGNAL_EXIT_CODES)) {
    process.on(name, () => {
      process.exitCode = code;
      clearProgress();
      interruption.abort();
      setTimeout(() => process.exit(code), GRACE_MILLISECONDS).unref();
    });
  }
  onLongStep(watchForCtrlC);
  // A failed write is reported to its writer. Unheard, the event would end the process with a stack trace.
  process.stdout.on('error', () => {});
  return interruption.signal;
}

export function describeFailure(error: unknown): string {
  if (isDiskFull(error)) {
    const places = servesPython() ? option('workDir') : `${option('output')} or ${option('workDir')}`;
    return `The disk is full, so the output was not completed. Free some space, or move ${places}.`;
  }
  if (error instanceof TaskError) {
    const { stack } = error.cause as Error;
    if (!stack) return error.message;
    return `A task failed in ${error.stage}, partition ${error.partition}:\n${jobStack(stack) ?? stack}`;
  }
  if (!(error instanceof Error)) return String(error);
  if (error.name === 'UsageError' || errorCode(error)) return error.message;
  return jobStack(error.stack) ?? error.stack ?? error.message;
}

/** A reader that has seen enough, such as `head`, is no failure. Windows may report it as the end of the file. */
const hasReaderLeft = (error: unknown): boolean =>
  errorCode(error) === 'EPIPE' || (errorCode(error) === 'EOF' && Object(error).syscall === 'write');

export function reportFailure(error: unknown): void {
  clearProgress();
  if (interruption.signal.aborted || hasReaderLeft(error)) return;
  process.stderr.write(`basketmill: ${printableLines(describeFailure(error))}\n`);
  process.exitCode = error instanceof UsageError || (error as Error | undefined)?.name === 'UsageError' ? 2 : 1;
}

// A progress bar on standard error, for stages that are still running when the run has become long.
import type { SingleBar } from 'cli-progress';
import type { Progress } from '../../model/results/reports.js';
import { printable } from '../../model/text.js';

const QUIET_MILLISECONDS = 400;

let bar: SingleBar | undefined;
let timer: NodeJS.Timeout | undefined;
let latest: Progress;

async function startBar(): Promise<void> {
  const { SingleBar, Presets } = await import('cli-progress');
  if (!timer || bar) return;
  const format = '{bar} {value}/{total} tasks  {stage}';
  bar = new SingleBar({ format, barsize: 24, clearOnComplete: true, linewrap: true }, Presets.shades_classic);
  bar.start(latest.total, latest.done, { stage: latest.stage });
}

export function showProgress(progress: Progress): void {
  latest = { ...progress, stage: printable(progress.stage) };
  timer ??= setTimeout(startBar, QUIET_MILLISECONDS).unref();
  bar?.setTotal(latest.total);
  bar?.update(latest.done, { stage: latest.stage });
}

/** Call before anything else is written to the terminal. */
export function clearProgress(): void {
  clearTimeout(timer);
  bar?.stop();
  timer = undefined;
  bar = undefined;
}

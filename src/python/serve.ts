// Answers one call of the Python client. The call is a line of JSON on standard input, and each reply is one on
// standard output. Tables cross as Arrow files in the call's folder.

import { describeFailure } from '../cli/terminal/exit.js';
import { removeTree } from '../engine/index.js';
import { UsageError } from '../model/errors.js';
import type { Progress } from '../model/results/reports.js';
import { answer, type Call } from './calls.js';
import { revived, summaryInPython, withoutFolder } from './values.js';

/** A shorter run shows no progress. */
const PROGRESS_MILLISECONDS = 500;

function reply(kind: 'progress' | 'warning' | 'error' | 'summary', value: unknown): void {
  process.stdout.write(`${JSON.stringify([kind, value])}\n`);
}

function readCall(): Promise<Call> {
  return new Promise((resolve) => {
    let line = '';
    process.stdin.setEncoding('utf8').on('data', (text: string) => {
      line += text;
      if (text.endsWith('\n')) resolve(JSON.parse(line, revived));
    });
  });
}

export async function serve(): Promise<void> {
  process.stdout.on('error', () => {});
  const call = await readCall();
  const worded = (text: string): string => withoutFolder(text, call.folder);
  // The input ends when Python is interrupted, and also when it dies and cannot remove its folder.
  const interruption = new AbortController();
  process.stdin.on('end', () => interruption.abort());
  let latest: Progress | undefined;
  const ticker = setInterval(() => latest && reply('progress', latest), PROGRESS_MILLISECONDS);
  try {
    const summary = await answer(call, {
      signal: interruption.signal,
      onProgress(progress) {
        latest = progress;
      },
      onEstimate: (text) => reply('warning', worded(text)),
    });
    for (const warning of summary.warnings ?? []) reply('warning', worded(warning));
    if (summary.baskets === 0) reply('warning', 'The data has no baskets. Check it, and the filters.');
    reply('summary', summaryInPython(summary, worded));
  } catch (error) {
    reply('error', { isUsage: error instanceof UsageError, message: worded(describeFailure(error)) });
  }
  clearInterval(ticker);
  if (interruption.signal.aborted) removeTree(call.folder);
  process.stdin.destroy();
}

// How a command shows its result: the first rows as a table on a terminal, and everything anywhere else.

import { type Costs, list, type Outcome, type Question, write } from '../../api/run/question.js';
import { UsageError } from '../../model/errors.js';
import { optionsOf } from '../../model/options/lookup.js';
import type { ByteStream } from '../../model/options/rows.js';
import { option } from '../../model/options/spelling.js';
import type { StageReport } from '../../model/results/reports.js';
import { formatCount, printable, printableLines, shellWord } from '../../model/text.js';
import { redactUrl } from '../../model/urls.js';
import { explainStages } from '../../output/explain.js';
import { clearProgress } from './progress.js';

const TERMINAL_ROWS = 20;

interface Manner {
  output?: string | ByteStream;
  format?: string;
  save?: string;
  explain?: boolean;
  quiet?: boolean;
}

export interface View<T, Found> {
  /** Without it, a terminal gets what a file would. */
  table?(outcome: Outcome<T, Found>): string;
  /** How many rows a terminal shows. */
  rows?: number;
  /** The lines that close the run. */
  closing(summary: Found & Costs): string;
}

/** A command for the user's shell. URLs lose their secrets. */
export const commandLine = (words: string[]): string =>
  ['basketmill', ...words].map(redactUrl).map(shellWord).join(' ');

export const targetOf = (output: Manner['output'] = '-'): string | ByteStream =>
  output === '-' ? process.stdout : output;
export const isTerminal = (target: string | ByteStream): boolean => target === process.stdout && process.stdout.isTTY;

/** The terminal, with the control characters of items spelled out, in whatever format. */
function spellingOut(): ByteStream & { isTTY: true } {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  return {
    isTTY: true,
    write: (bytes, done) => process.stdout.write(printableLines(decoder.decode(bytes, { stream: true })), done),
  };
}

export function warn(warnings: string[]): void {
  for (const warning of warnings) process.stderr.write(`Warning: ${printable(warning)}\n`);
}

export function finish(
  { explain, quiet }: Manner,
  { stages, warnings }: { stages: readonly StageReport[]; warnings: string[] },
  closing = '',
): void {
  clearProgress();
  if (explain) process.stderr.write(explainStages(stages));
  warn(warnings);
  if (!quiet) process.stderr.write(closing);
}

function noteEstimate(text: string): void {
  clearProgress();
  process.stderr.write(`Note: ${text}\n`);
}

export async function present<T, Found extends { warnings: string[]; rows?: number }>(
  question: Question<T, Found>,
  manner: Manner,
  view: View<T, Found>,
): Promise<void> {
  const { save, explain, quiet } = manner;
  if (save !== undefined && (manner.output ?? manner.format) !== undefined)
    throw new UsageError(
      `${option('save')} chooses both the file and the format. Drop ${option('output')} and ${option('format')}.`,
    );
  const [output, format] = [targetOf(save ?? manner.output), save === undefined ? manner.format : 'saved'];
  if (!quiet) question.onEstimate = noteEstimate;
  let summary: Found & Costs;
  if (isTerminal(output) && format === undefined && view.table) {
    const first = await list(question, view.rows ?? TERMINAL_ROWS);
    summary = first.summary;
    clearProgress();
    if (first.rows.length > 0) process.stdout.write(view.table(first));
    const more = (summary.rows ?? 0) - first.rows.length;
    const cure = `${option('output', 'FILE.csv')} or ${option('format', optionsOf(question.command).get('format')?.default)}`;
    if (more > 0) process.stdout.write(`... and ${formatCount(more)} more. For all of them, add ${cure}.\n`);
  } else {
    // A bar would be drawn over the results.
    if (isTerminal(output)) question.options.onProgress = undefined;
    summary = await write(question, { output: isTerminal(output) ? spellingOut() : output, format });
  }
  finish(manner, summary, `${isTerminal(output) || explain ? '\n' : ''}${view.closing(summary)}`);
}

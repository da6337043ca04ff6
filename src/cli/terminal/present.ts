// How `mine` and `rules` show their results: a short table on a terminal, and everything anywhere else.

import type { MineOptions, WriteOptions } from '../../api/options/option-types.js';
import { list, type Question, write } from '../../api/run/delivery.js';
import { UsageError } from '../../model/errors.js';
import type { Summary } from '../../model/results/results.js';
import { formatCount, printable } from '../../model/text.js';
import { explainStages } from '../../output/explain.js';
import { PUBLIC_FORMATS } from '../../output/formats.js';
import { describeRun } from '../../output/summary.js';
import { contextOptions, type Flags, grouped, OUTPUT_FILE, type Parsed, pick, text, toggle } from '../flags.js';
import { inputOptions } from '../input-flags.js';
import { miningOptions } from '../mining-flags.js';
import { clearProgress } from './progress.js';

const TERMINAL_ROWS = 20;

export const OUTPUT_FLAGS: Flags = grouped('Output:', {
  format: text(`${PUBLIC_FORMATS.join(', ')} (default: from the file name, or table); csv.gz and the like are gzipped`),
  output: OUTPUT_FILE,
  save: text('Write to this file, in the form that rules and recommend read'),
  sort: toggle('--no-sort streams the results in any order, which is faster'),
  report: text('Also write an HTML report to this file'),
});

export function mineOptions(argv: Parsed, signal: AbortSignal): MineOptions & { report?: string } {
  return {
    ...contextOptions(argv, signal),
    ...inputOptions(argv),
    ...miningOptions(argv),
    report: argv.report as string | undefined,
  };
}

export function warn(warnings: string[]): void {
  for (const warning of warnings) process.stderr.write(`Warning: ${printable(warning)}\n`);
}

function noteEstimate(text: string): void {
  clearProgress();
  process.stderr.write(`Note: ${text}\n`);
}

function hint({ baskets, topItems, minCount }: Summary, noun: string): string {
  if (baskets === 0) return 'The input has no baskets. Check the file and the filters.';
  if (minCount === 1)
    return 'No threshold is lower. `basketmill inspect` shows how the input is read; a table with an item a row needs --basket.';
  if (noun === 'rule' && topItems.length > 1) return 'Try a lower --confidence or --support, or fewer filters.';
  return 'Try a lower --support, or --top 20. `basketmill inspect` shows how the input is read.';
}

function writeOptions(argv: Parsed): WriteOptions {
  const { save, output, format, sort } = pick<Partial<WriteOptions> & { save?: string }>(argv, OUTPUT_FLAGS);
  if (save === undefined)
    return { output: output === undefined || output === '-' ? process.stdout : output, format, sort };
  if (output !== undefined || format !== undefined)
    throw new UsageError('--save chooses both the file and the format. Drop --output and --format.');
  return { output: save === '-' ? process.stdout : save, format: 'saved' };
}

export async function present<T>(
  question: Question<T>,
  argv: Parsed,
  noun: 'itemset' | 'rule',
  table: (rows: T[], summary: Summary) => string,
): Promise<void> {
  const options = writeOptions(argv);
  const toTerminal = options.output === process.stdout && process.stdout.isTTY;
  let summary: Summary;
  if (!argv.quiet) question.onEstimate = noteEstimate;
  if (toTerminal && options.format === undefined) {
    const first = await list(question, question.options.top ?? TERMINAL_ROWS);
    const more = first.summary.rows - first.rows.length;
    summary = first.summary;
    clearProgress();
    if (first.rows.length > 0) process.stdout.write(table(first.rows, summary));
    if (more > 0)
      process.stdout.write(
        `... and ${formatCount(more)} more. For all of them, add --output FILE.csv or --format table.\n`,
      );
  } else {
    // A bar would be drawn over the results.
    if (toTerminal) question.options.onProgress = undefined;
    summary = await write(question, options);
    clearProgress();
  }
  if (argv.explain) process.stderr.write(explainStages(summary.stages));
  warn(summary.warnings);
  if (argv.quiet) return;
  process.stderr.write(`${toTerminal || argv.explain ? '\n' : ''}${describeRun(summary, noun)}`);
  if (summary.rows === 0) process.stderr.write(`${hint(summary, noun)}\n`);
}

// How `baskets` and `recommend --baskets` show their tables: the first rows on a terminal, and all anywhere else.

import { type FirstRows, fileSink, firstRows, type TableSink } from '../../api/run/table-sinks.js';
import type { TableOptions, TableSummary } from '../../api/run/table-types.js';
import type { ContextOptions } from '../../engine/index.js';
import { alignColumns, formatCount, formatDuration, plural, printable } from '../../model/text.js';
import { explainStages } from '../../output/explain.js';
import type { Cell } from '../../output/first-cells.js';
import { spellItem } from '../../output/formats.js';
import { contextOptions, type Parsed } from '../flags.js';
import { warn } from './present.js';
import { clearProgress } from './progress.js';

const TERMINAL_ROWS = 20;

/** A measure in a table. Only a p can be so small that three decimals would hide it. */
export function figure(name: string, value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? '' : 'inf';
  return name === 'p' && value < 0.001 ? value.toExponential(2) : value.toFixed(3);
}

function aligned({ columns, rows }: FirstRows): string {
  const shown = (cell: Cell, column: number): string => {
    if (Array.isArray(cell)) return cell.map((item) => spellItem(item, 'table')).join(', ');
    return columns[column].type === 'double' ? figure(columns[column].name, cell as number) : printable(String(cell));
  };
  const alignment = columns.map(({ type }) => (type === 'text' || type === 'items' ? 'l' : 'r')).join('');
  const all = [columns.map(({ name }) => printable(name)), ...rows.map((cells) => cells.map(shown))];
  return `${alignColumns(all, alignment).join('\n')}\n`;
}

/** `describe` gives the first line of the summary. */
export async function presentTable<S extends TableSummary>(
  argv: Parsed,
  signal: AbortSignal,
  send: (engine: ContextOptions, sink: TableSink) => Promise<S>,
  describe: (summary: S) => string,
): Promise<void> {
  const { output = '-', format } = argv as Partial<TableOptions>;
  const engine = contextOptions(argv, signal);
  const toTerminal = output === '-' && process.stdout.isTTY;
  let summary: S;
  if (toTerminal && format === undefined) {
    const first = await firstRows(TERMINAL_ROWS, (sink) => send(engine, sink));
    const more = first.summary.rows - first.rows.length;
    summary = first.summary;
    clearProgress();
    if (first.rows.length > 0) process.stdout.write(aligned(first));
    if (more > 0)
      process.stdout.write(
        `... and ${formatCount(more)} more. For all of them, add --output FILE.csv or --format csv.\n`,
      );
  } else {
    // A bar would be drawn over the results.
    if (toTerminal) engine.onProgress = undefined;
    summary = await send(engine, fileSink({ output: output === '-' ? process.stdout : output, format }));
    clearProgress();
  }
  if (argv.explain) process.stderr.write(explainStages(summary.stages));
  warn(summary.warnings);
  if (argv.quiet) return;
  const lines = [
    describe(summary),
    ...summary.assumed.map((sentence) => `Assumed  ${printable(sentence)}`),
    `Time     ${formatDuration(summary.milliseconds)}, ${plural(summary.workers, 'worker')}`,
  ];
  process.stderr.write(`${toTerminal || argv.explain ? '\n' : ''}${lines.join('\n')}\n`);
}

// The tables and closing lines that several commands share.

import type { Cells } from '../../api/run/keyed-table.js';
import { commandName, option } from '../../model/options/spelling.js';
import type { TableSummary } from '../../model/results/keyed.js';
import { isCount } from '../../model/results/measures.js';
import { MAIN_THREAD } from '../../model/results/reports.js';
import type { Summary } from '../../model/results/results.js';
import { alignColumns, formatCount, formatDuration, plural, printable } from '../../model/text.js';
import { spellItem } from '../../output/formats.js';
import type { Cell } from '../../output/tables/table.js';

/** A measure in a table. Only a p can be so small that three decimals would hide it. */
export function figure(name: string, value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? '' : 'inf';
  if (isCount(name)) return `${value}`;
  return name === 'p' && value < 0.001 ? value.toExponential(2) : value.toFixed(3);
}

export function alignedCells({ columns = [], rows }: Cells): string {
  const shown = (cell: Cell, column: number): string => {
    if (Array.isArray(cell)) return cell.map((item) => spellItem(item, 'table')).join(', ');
    return columns[column].type === 'double' ? figure(columns[column].name, cell as number) : printable(String(cell));
  };
  const alignment = columns.map(({ type }) => (type === 'text' || type === 'items' ? 'l' : 'r')).join('');
  const all = [columns.map(({ name }) => printable(name)), ...rows.map((cells) => cells.map(shown))];
  return `${alignColumns(all, alignment).join('\n')}\n`;
}

export function closeTable(firstLine: string, { assumed, milliseconds, workers }: TableSummary): string {
  const time = `Time     ${formatDuration(milliseconds)}, ${plural(workers, 'worker')}`;
  return [firstLine, ...assumed.map((sentence) => `Assumed  ${printable(sentence)}`), time, ''].join('\n');
}

export const SEE_INSPECT = `${commandName('inspect')} shows how the input is read`;

function hint({ baskets, topItems, minCount }: Summary, noun: string): string {
  if (baskets === 0) return 'The input has no baskets. Check the file and the filters.';
  if (minCount === 1)
    return `No threshold is lower. ${SEE_INSPECT}; a table with an item a row needs ${option('basket')}.`;
  if (noun === 'rule' && topItems.length > 1)
    return `Try a lower ${option('confidence')} or ${option('support')}, or fewer filters.`;
  return `Try a lower ${option('support')}, or ${option('top', 20)}. ${SEE_INSPECT}.`;
}

const MOST_ASSUMED = 8;

/** The lines that close a run. */
export function describeRun(summary: Summary, noun: 'itemset' | 'rule' | 'pattern', counted = 'basket'): string {
  const { rows, bySize, baskets, minCount, approximate, tests, highestP, groups } = summary;
  const sizes = bySize.flatMap((count, index) => (count > 0 ? [`${index + 1}: ${formatCount(count)}`] : []));
  const found = `${plural(rows, noun)}${approximate ? ' (approximate)' : ''}`;
  const isIdle = summary.stages.every(({ tasks }) => tasks.every(({ worker }) => worker === MAIN_THREAD));
  const workers = `${plural(summary.workers, 'worker')}${isIdle ? ' (not started: the main thread was quicker)' : ''}`;
  const resources = `${plural(summary.partitions, 'partition')}, ${workers}`;
  const more = summary.assumed.length - MOST_ASSUMED;
  return [
    groups
      ? `${found} in ${plural(groups.length, 'group')}, which have ${plural(baskets, 'basket')}`
      : `${found} in at least ${formatCount(minCount)} of ${plural(baskets, counted)}`,
    ...(rows > 0 ? [`By size  ${sizes.join('  ')}`] : []),
    ...(tests ? [`Tested   ${plural(tests, noun)}, so a p up to ${highestP?.toPrecision(3)} is significant`] : []),
    ...summary.assumed.slice(0, MOST_ASSUMED).map((text) => `Assumed  ${printable(text)}`),
    ...(more > 0 ? [`Assumed  ${formatCount(more)} more things, which ${commandName('inspect')} lists.`] : []),
    `Plan     ${summary.plan}`,
    `Time     ${formatDuration(summary.milliseconds)}, ${resources}`,
    '',
  ].join('\n');
}

export function closeResults(summary: Summary, noun: 'itemset' | 'rule'): string {
  return describeRun(summary, noun) + (summary.rows === 0 ? `${hint(summary, noun)}\n` : '');
}

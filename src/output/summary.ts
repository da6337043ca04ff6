import { commandName } from '../model/options/spelling.js';
import { MAIN_THREAD } from '../model/results/reports.js';
import type { Summary } from '../model/results/results.js';
import { formatCount, formatDuration, plural, printable } from '../model/text.js';

const MOST_ASSUMED = 8;

/** The lines that close a run. */
export function describeRun(summary: Summary, noun: 'itemset' | 'rule'): string {
  const { rows, bySize, baskets, minCount, approximate, tests, highestP } = summary;
  const sizes = bySize.flatMap((count, index) => (count > 0 ? [`${index + 1}: ${formatCount(count)}`] : []));
  const found = `${plural(rows, noun)}${approximate ? ' (approximate)' : ''}`;
  const isIdle = summary.stages.every(({ tasks }) => tasks.every(({ worker }) => worker === MAIN_THREAD));
  const workers = `${plural(summary.workers, 'worker')}${isIdle ? ' (not started: the main thread was quicker)' : ''}`;
  const resources = `${plural(summary.partitions, 'partition')}, ${workers}`;
  const more = summary.assumed.length - MOST_ASSUMED;
  return [
    `${found} in at least ${formatCount(minCount)} of ${plural(baskets, 'basket')}`,
    ...(rows > 0 ? [`By size  ${sizes.join('  ')}`] : []),
    ...(tests ? [`Tested   ${plural(tests, 'rule')}, so a p up to ${highestP?.toPrecision(3)} is significant`] : []),
    ...summary.assumed.slice(0, MOST_ASSUMED).map((text) => `Assumed  ${printable(text)}`),
    ...(more > 0 ? [`Assumed  ${formatCount(more)} more things, which ${commandName('inspect')} lists.`] : []),
    `Plan     ${summary.plan}`,
    `Time     ${formatDuration(summary.milliseconds)}, ${resources}`,
    '',
  ].join('\n');
}

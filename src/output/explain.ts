import { describeCriticalPath } from '../model/results/critical-path.js';
import type { StageReport, TaskReport } from '../model/results/reports.js';
import { formatBytes, formatCount, formatDuration, plural, printable } from '../model/text.js';

function describeStage({ id, name, steps, shuffles, start, end, tasks, notes }: StageReport): string[] {
  const sum = (figure: keyof Omit<TaskReport, 'worker'>): number => tasks.reduce((all, task) => all + task[figure], 0);
  const times = tasks.map((task) => task.end - task.start).sort((a, b) => a - b);
  const [least, median, most] = [times[0], times[times.length >>> 1], times.at(-1)].map((time) =>
    formatDuration(time ?? 0),
  );
  const retries = sum('attempts') - tasks.length;
  const flow = [
    `in ${formatCount(sum('recordsIn'))} records, ${formatBytes(sum('bytesIn'))}`,
    `${shuffles ? 'shuffled' : 'out'} ${formatCount(sum('recordsOut'))} records, ${formatBytes(sum('bytesOut'))}`,
    ...(sum('bytesSpilled') > 0 ? [`spilled ${formatBytes(sum('bytesSpilled'))}`] : []),
    ...(retries > 0 ? [`${plural(retries, 'attempt')} lost`] : []),
  ];
  const details = [
    steps.join(' → '),
    `task time: least ${least}, median ${median}, most ${most}`,
    flow.join('; '),
    ...notes,
  ];
  return [
    `Stage ${id}: ${name} (${plural(tasks.length, 'task')}, ${formatDuration(end - start)})`,
    ...details.map((line) => `  ${line}`),
  ];
}

/** What `--explain` prints at the end of a command. Its time runs from the start of the process. */
export function explainStages(stages: readonly StageReport[]): string {
  const path = describeCriticalPath(stages, performance.now()).map((line) => `  ${line}`);
  const lines = [...stages.flatMap(describeStage), ...(path.length > 0 ? ['Critical path', ...path] : [])];
  return lines.map((line) => `${printable(line)}\n`).join('');
}

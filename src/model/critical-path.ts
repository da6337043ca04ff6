// What limits a run on more cores: the time in which only the driver works, and each stage's largest task.
import { sumOf } from './arrays.js';
import { duration, type StageReport } from './reports.js';
import { formatDuration, formatPercent } from './text.js';

const ESTIMATED_CORES = [2, 4, 6, 8, 16];

const workOf = ({ tasks }: StageReport): number => sumOf(tasks.map(duration));
const largestOf = ({ tasks }: StageReport): number => tasks.reduce((most, task) => Math.max(most, duration(task)), 0);

function timeWithTasks(stages: readonly StageReport[]): number {
  let [busy, until] = [0, Number.NEGATIVE_INFINITY];
  for (const { start, end } of stages.flatMap(({ tasks }) => tasks).sort((a, b) => a.start - b.start)) {
    busy += Math.max(0, end - Math.max(start, until));
    until = Math.max(until, end);
  }
  return busy;
}

/** Three sentences about a run that took `total` milliseconds, or none if it had no task. */
export function describeCriticalPath(stages: readonly StageReport[], total: number): string[] {
  const [longest] = stages.toSorted((a, b) => largestOf(b) - largestOf(a));
  if (!longest?.tasks.length) return [];
  const driver = Math.max(0, total - timeWithTasks(stages));
  const timeOn = (cores: number): number =>
    stages.reduce((sum, stage) => sum + Math.max(workOf(stage) / cores, largestOf(stage)), driver);
  const estimates = ESTIMATED_CORES.map(
    (cores) => `${cores} cores ${(timeOn(1) / timeOn(cores)).toFixed(1)}× (${formatDuration(timeOn(cores))})`,
  );
  return [
    `The driver worked alone for ${formatDuration(driver)} of ${formatDuration(total)} (${formatPercent(driver / total)}).`,
    `The largest task took ${formatDuration(largestOf(longest))}, in stage ${longest.id} (${longest.name}).`,
    `Estimated from these tasks, the speed-up over one core: ${estimates.join(', ')}.`,
  ];
}

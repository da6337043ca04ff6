import { sumOf } from '../model/arrays.js';
import { duration, type StageReport, type TaskReport } from '../model/results/reports.js';
import { formatBytes, formatCount, formatDuration, formatPercent, plural, printable } from '../model/text.js';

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

// What limits a run on more cores: the time in which only the driver works, and each stage's largest task.

const ESTIMATED_CORES = [2, 4, 6, 8, 16];

const largestOf = (tasks: TaskReport[]): number => tasks.reduce((most, task) => Math.max(most, duration(task)), 0);

/** The tasks of each stage, and as one those of stages that ran side by side. */
function phasesOf(stages: readonly StageReport[]): TaskReport[][] {
  const phases: TaskReport[][] = [];
  let until = Number.NEGATIVE_INFINITY;
  for (const { start, end, tasks } of stages) {
    phases.push(start < until ? (phases.pop() ?? []).concat(tasks) : tasks);
    until = Math.max(until, end);
  }
  return phases;
}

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
  const [longest] = stages.toSorted((a, b) => largestOf(b.tasks) - largestOf(a.tasks));
  if (!longest?.tasks.length) return [];
  const driver = Math.max(0, total - timeWithTasks(stages));
  const phases = phasesOf(stages).map((tasks) => ({ work: sumOf(tasks.map(duration)), largest: largestOf(tasks) }));
  const timeOn = (cores: number): number =>
    driver + sumOf(phases.map(({ work, largest }) => Math.max(work / cores, largest)));
  const estimates = ESTIMATED_CORES.map(
    (cores) => `${cores} cores ${(timeOn(1) / timeOn(cores)).toFixed(1)}× (${formatDuration(timeOn(cores))})`,
  );
  return [
    `The driver worked alone for ${formatDuration(driver)} of ${formatDuration(total)} (${formatPercent(driver / total)}).`,
    `The largest task took ${formatDuration(largestOf(longest.tasks))}, in stage ${longest.id} (${longest.name}).`,
    `Estimated from these tasks, the speed-up over one core: ${estimates.join(', ')}.`,
  ];
}

/** What `--explain` prints at the end of a command. Its time runs from the start of the process. */
export function explainStages(stages: readonly StageReport[]): string {
  const path = describeCriticalPath(stages, performance.now()).map((line) => `  ${line}`);
  const lines = [...stages.flatMap(describeStage), ...(path.length > 0 ? ['Critical path', ...path] : [])];
  return lines.map((line) => `${printable(line)}\n`).join('');
}

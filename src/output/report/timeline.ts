import { sumOf } from '../../model/arrays.js';
import { duration, MAIN_THREAD, type StageReport, type TaskReport } from '../../model/results/reports.js';
import type { Summary } from '../../model/results/results.js';
import { formatCount, formatDuration, plural } from '../../model/text.js';
import { describeCriticalPath } from '../explain.js';
import { chart, labelWidth, legend, RED, seriesColour, shorten, WIDTHS } from './chart.js';
import { html, type Markup } from './html.js';
import { figure, section } from './page.js';

type Bar = ReturnType<typeof barsOf>[number];

const MOST_TASKS = 3000;
const STRAGGLER_FACTOR = 2;
/** A task that is late by less than this share of the run holds nothing up. */
const NOTICEABLE_SHARE = 0.05;

function barsOf(stage: StageReport, colour: string, runTime: number) {
  const times = stage.tasks.map(duration).sort((a, b) => a - b);
  const median = times[(times.length - 1) >>> 1];
  const limit = Math.max(STRAGGLER_FACTOR * median, median + NOTICEABLE_SHARE * runTime);
  // On the main thread no other task waits for it.
  const straggles = (task: TaskReport): boolean => task.worker !== MAIN_THREAD && duration(task) > limit;
  return stage.tasks.map((task) => ({ ...task, stage, colour, straggles: straggles(task) }));
}

function describe(bar: Bar): string {
  const retried = bar.attempts > 1 ? `, attempt ${bar.attempts}` : '';
  return `Stage ${bar.stage.id}: ${bar.stage.name}\npartition ${bar.partition}, ${formatDuration(duration(bar))}${retried}`;
}

function caption(all: Bar[]): string {
  const stragglers = all.filter(({ straggles }) => straggles);
  const [worst] = stragglers;
  const cut = all.length > MOST_TASKS ? ` Only the longest ${formatCount(MOST_TASKS)} are drawn.` : '';
  const verdict = worst
    ? `Outlined in red: ${plural(stragglers.length, 'straggler')}, at over twice the stage's median time. The slowest ` +
      `is partition ${worst.partition} of stage ${worst.stage.id}, at ${formatDuration(duration(worst))}.`
    : 'No task held its stage up.';
  return `How the computer spent its time, which has no bearing on the result. ${plural(all.length, 'task')}, a bar each.${cut} ${verdict}`;
}

export async function timelineChart({ stages, milliseconds }: Summary): Promise<Markup | undefined> {
  const runTime = Math.max(0, ...stages.map(({ end }) => end - stages[0].start));
  const names = [...new Set(stages.map(({ name }) => name))];
  const all = stages
    .flatMap((stage) => barsOf(stage, seriesColour(names.indexOf(stage.name)), runTime))
    .sort((a, b) => duration(b) - duration(a));
  if (all.length === 0) return undefined;

  const bars = all.slice(0, MOST_TASKS);
  const workers = [...new Set(all.map(({ worker }) => worker))].sort(
    new Intl.Collator('en', { numeric: true }).compare,
  );
  const label = (worker: string): string => shorten(worker, 28);
  const place = { x1: 'start', x2: 'end', y: 'worker' };
  const svg = await chart('Tasks by worker and stage', (plot) => ({
    width: WIDTHS.full,
    height: 40 + workers.length * (workers.length > 8 ? 18 : 36),
    marginTop: 4,
    marginRight: 30,
    marginLeft: 14 + labelWidth(workers.map(label)),
    x: {
      domain: [stages[0].start, stages[0].start + runTime],
      grid: true,
      ticks: 8,
      tickFormat: formatDuration,
      label: null,
    },
    y: { domain: workers, tickFormat: label, tickSize: 0, label: null, padding: 0.25 },
    color: { type: 'identity' },
    marks: [
      plot.barX(bars, { ...place, fill: 'colour', stroke: 'white', strokeWidth: 0.5, title: describe }),
      plot.barX(bars, { ...place, filter: 'straggles', fill: 'none', stroke: RED, strokeWidth: 2.5 }),
    ],
  }));
  const key = names.map((name, index): [string, string] => {
    const named = stages.filter((stage) => stage.name === name);
    const time = sumOf(named.map(duration));
    return [`${named[0].id}. ${name} (${formatDuration(time)})`, seriesColour(index)];
  });
  const path = `Critical path: ${describeCriticalPath(stages, milliseconds).join(' ')}`;
  return section('full', 'Tasks by worker and stage', caption(all), [
    figure(legend(key), html`<div class="wide-chart">${svg}</div>`),
    html`<p>${path}</p>`,
  ]);
}

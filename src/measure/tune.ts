// Looks for faster settings than the defaults, one setting at a time, within a time budget.

import { option } from '../model/options/spelling.js';
import type { MineOptions } from '../model/options/types.generated.js';
import { formatCount, formatDuration, plural } from '../model/text.js';
import { mostlyBusy, TOO_BUSY } from './load.js';
import { type Contest, race } from './race.js';
import type { Cell } from './rounds.js';
import { checkTrial, countBaskets, refuseStreams, toError, withCompiledJob } from './survey.js';
import { type RunSummary, runTrial, STOP_MILLISECONDS, type Trial } from './trial.js';

const SETTINGS = ['algorithm', 'workers', 'partitions'] as const;
type Setting = (typeof SETTINGS)[number];

/** Each lists the likeliest winner first, since time may run out. */
const ALTERNATIVES: { [S in Setting]: (used: RunSummary) => NonNullable<MineOptions[S]>[] } = {
  algorithm: () => ['eclat', 'fpgrowth', 'apriori', 'son', 'pcy'],
  workers: ({ workers }) => [Math.ceil(workers / 2), workers - 1, 1].filter((count) => count > 0 && count < workers),
  partitions: ({ workers, partitions }) =>
    [workers, 4 * workers, 2 * workers, 16 * workers, 2 * partitions].filter((count) => count !== partitions),
};

const alternativesFor = (setting: Setting, used: RunSummary): unknown[] => [
  ...new Set<unknown>(ALTERNATIVES[setting](used)),
];

function explain(setting: Setting, used: RunSummary, { holder, best, overtakes, tried, untried }: Contest): string {
  const current = setting === 'algorithm' ? 'auto' : used[setting];
  const valueIn = ({ trial }: Cell): unknown => trial.options[setting];
  if (!holder || tried.length === 0) return `${option(setting)} stays at ${current}: no time was left to try others.`;
  const skipped = untried.length > 0 ? `; no time for ${untried.map(valueIn).join(', ')}` : '';
  const others = `Tried ${tried.map(valueIn).join(', ')}${skipped}.`;
  const held = formatDuration(holder.median);
  if (!best)
    return `${option(setting)} stays at ${current} (${held}): no other finished in three times that. ${others}`;
  const [value, time] = [valueIn(best.cell), formatDuration(best.timing.median)];
  if (overtakes)
    return `${option(setting, value)} takes ${time} against ${held} for ${current}, beyond the noise. ${others}`;
  const verdict = best.timing.median < holder.median ? 'a lead too small or too noisy to trust' : 'which is no faster';
  return `${option(setting)} stays at ${current} (${held}): ${value} takes ${time}, ${verdict}. ${others}`;
}

// Finds as much of the input as can be mined many times within a time budget.

type Workload = NonNullable<Awaited<ReturnType<typeof attempt>>>;

/** A comparison of three settings needs about this many runs. */
const RUNS_WANTED = 15;
/** However small the input, starting a process and its workers can take this long on a busy machine. */
const LEAST_ALLOWANCE = 1500;
const FIRST_SAMPLE = 20_000;
const GROWTH = 4;

/** `whole` says whether the trial mines all of the input. The `milliseconds` include the start of the process. */
async function attempt(trial: Trial, limit: number) {
  const start = performance.now();
  const outcome = await runTrial(trial, limit);
  if (outcome.status === 'failed') throw toError(outcome);
  if (outcome.status === 'timeout') return undefined;
  return { trial, whole: true, summary: outcome.summary, milliseconds: performance.now() - start };
}

/**
 * Finds as much of the input as can be mined many times. It uses up to half of the time until `deadline`, and returns
 * nothing if not even a sample can be mined in that.
 */
async function findWorkload(base: Trial, deadline: number): Promise<Workload | undefined> {
  const budget = deadline - performance.now();
  const left = (): number => deadline - budget / 2 - performance.now();
  // There is no telling how to cut a job's input down.
  if (base.job !== undefined) return attempt(base, left());
  const allowance = Math.min(left(), Math.max(budget / RUNS_WANTED, LEAST_ALLOWANCE));
  const whole = await attempt(base, allowance);
  if (whole || left() <= 0) return whole;

  const { minCount, limit: most = Number.POSITIVE_INFINITY } = base.options;
  // A count means the same on a sample only as a share of all baskets.
  const total = minCount === undefined ? most : await countBaskets(base, left());
  if (total === undefined) return undefined;

  let found: Workload | undefined;
  for (let size = FIRST_SAMPLE; left() > 0; size *= GROWTH) {
    const limit = Math.min(size, total);
    const options: MineOptions = { ...base.options, limit };
    if (minCount !== undefined) options.minCount = Math.ceil((minCount * limit) / total);
    const sample = await attempt({ input: base.input, options }, Math.min(left(), 2 * allowance));
    if (!sample) break;
    found = { ...sample, whole: limit === total || Number(sample.summary.baskets) < limit };
    if (found.whole || 2 * sample.milliseconds > allowance) break;
  }
  return found;
}

function describeWorkload({ whole, summary }: Workload): string {
  if (summary.baskets === undefined) return 'Measured on whole runs of the job.';
  if (whole) return `Measured on the whole input, ${plural(summary.baskets, 'basket')}.`;
  return (
    `Measured on the first ${formatCount(summary.baskets)} baskets, since the whole input is too slow to repeat. ` +
    `Workers and partitions depend on the size, so they keep their defaults. A larger ${option('timeBudget')} measures more.`
  );
}

/** Gives only the settings that beat the defaults. Those that `base` names stay as they are. */
export async function tune(given: Trial, budgetSeconds: number) {
  const deadline = performance.now() + 1000 * budgetSeconds - STOP_MILLISECONDS;
  refuseStreams(given);
  checkTrial(given);
  const base = await withCompiledJob(given);
  const { onProgress } = base.options;
  onProgress?.({ stage: 'sizing up the input', done: 0, total: SETTINGS.length });
  const workload = await findWorkload(base, deadline);
  if (!workload) {
    const reason = `Nothing could be measured within ${budgetSeconds} s, so the defaults stay.`;
    return {
      settings: {},
      reasons: [`${reason} Raise ${option('timeBudget')}${base.job === undefined ? ' or the threshold' : ''}.`],
    };
  }

  const reasons = [describeWorkload(workload)];
  let settings: Pick<MineOptions, Setting> = {};
  const cellWith = (change: MineOptions): Cell => ({
    trial: { ...base, options: { ...workload.trial.options, ...settings, ...change } },
    runs: [],
  });
  // A sample flatters few workers and few partitions, since starting them is so much of its time.
  const open = SETTINGS.filter(
    (setting) =>
      base.options[setting] === undefined && (setting === 'algorithm' ? base.job === undefined : workload.whole),
  );
  let used = workload.summary;
  let isDisturbed = false;
  for (const [index, setting] of open.entries()) {
    onProgress?.({ stage: `trying ${option(setting)}`, done: index, total: open.length });
    const challengers = alternativesFor(setting, used).map((value) => cellWith({ [setting]: value }));
    if (challengers.length === 0) continue;
    const runsToCome = open.slice(index).reduce((sum, next) => sum + 1 + alternativesFor(next, used).length, 0);
    const timeForThis = ((deadline - performance.now()) * (1 + challengers.length)) / runsToCome;
    const holder = cellWith({});
    const contest = await race(holder, challengers, workload.milliseconds, performance.now() + timeForThis);
    isDisturbed ||= mostlyBusy([holder, ...challengers].flatMap(({ runs }) => runs)) === true;
    reasons.push(explain(setting, used, contest));
    if (!contest.best || !contest.overtakes) continue;
    const { trial, runs } = contest.best.cell;
    settings = { ...settings, [setting]: trial.options[setting] };
    used = runs[0].summary;
  }
  if (isDisturbed) reasons.push(`${TOO_BUSY}. Tune again when it is idle.`);
  return { settings, reasons };
}

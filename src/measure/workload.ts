// Finds as much of the input as can be mined many times within a time budget.
import type { MineOptions } from '../model/options/types.generated.js';
import { countBaskets, toError } from './survey.js';
import { runTrial, type Trial } from './trial.js';

export type Workload = NonNullable<Awaited<ReturnType<typeof attempt>>>;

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

/** Uses up to half of the time until `deadline`. Returns nothing if not even a sample can be mined in that. */
export async function findWorkload(base: Trial, deadline: number): Promise<Workload | undefined> {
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

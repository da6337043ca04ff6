import { meanOf, sumOf } from '../model/arrays.js';
import { type Measurement, runTrial, type Trial, type TrialOutcome } from './trial.js';

// Repeats runs in turns, so that a machine that slows down or speeds up does so for all of them alike.

/** One setting and what its runs have shown so far. */
export interface Cell {
  trial: Trial;
  runs: Measurement[];
  /** Why the cell takes no more turns. */
  ended?: Exclude<TrialOutcome, Measurement>;
}

export async function takeTurn(cell: Cell, limit: number, measured = true): Promise<void> {
  const outcome = await runTrial(cell.trial, limit);
  if (outcome.status !== 'ok') cell.ended = outcome;
  else if (measured) cell.runs.push(outcome);
}

/** Each round starts one cell further on, so that no cell always comes first. */
export function inTurn<T>(cells: T[], round: number): T[] {
  return cells.map((_, index) => cells[(index + round) % cells.length]);
}

// Statistics of repeated runs.

function medianOf(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Student's t for 95%. From 4 degrees of freedom on, by Abramowitz and Stegun's series 26.7.5. */
const criticalT = (n: number): number =>
  [12.706, 4.303, 3.182][n - 1] ?? 1.96 + 2.372 / n + 2.823 / n ** 2 + 2.556 / n ** 3 + 1.59 / n ** 4;

/** The spread is the median absolute deviation, and the margin half the width of the mean's 95% confidence interval. */
export function timingOf(times: number[]) {
  const [median, mean, freedom] = [medianOf(times), meanOf(times), times.length - 1];
  const variance = sumOf(times.map((time) => (time - mean) ** 2)) / freedom;
  return {
    median,
    least: Math.min(...times),
    most: Math.max(...times),
    spread: freedom > 0 ? medianOf(times.map((time) => Math.abs(time - median))) : null,
    margin: freedom > 0 ? criticalT(freedom) * Math.sqrt(variance / times.length) : null,
  };
}

/** The gap between two timings that chance alone could explain. It is unknown if either has a single run. */
export function noiseBetween(a: number | null, b: number | null): number | null {
  return a === null || b === null ? null : Math.hypot(a, b);
}

// Tries other values of one setting against the one in use, spending the most runs on the closest contest.

export type Contest = Awaited<ReturnType<typeof race>>;

const MOST_ROUNDS = 7;
const WORTHWHILE_GAIN = 0.03;
/** A challenger leaves when even its best run takes this many times the holder's slowest. */
const BEHIND = 1.1;
/** A run is stopped at this many times what the holder usually takes. */
const HOPELESS = 3;

const timesOf = ({ runs }: Cell): number[] => runs.map(({ milliseconds }) => milliseconds);

/**
 * `usual` is the holder's time with its process's start. `deadline` is on the clock of `performance.now`. The `best`
 * challenger `overtakes` if it leads by more than the noise, and by enough to be worth a flag. Those that were `tried`
 * had a fair turn. The holder has no timing if time ran out before it had run.
 */
export async function race(holder: Cell, challengers: Cell[], usual: number, deadline: number) {
  const tried = new Set<Cell>();
  let field = challengers;
  for (let round = 0; round < MOST_ROUNDS && field.length > 0; round++) {
    for (const cell of inTurn([holder, ...field], round)) {
      const left = deadline - performance.now();
      if (left < usual) break;
      await takeTurn(cell, Math.min(left, HOPELESS * usual));
      if (cell !== holder && (cell.ended?.status !== 'timeout' || left >= HOPELESS * usual)) tried.add(cell);
    }
    const bar = BEHIND * Math.max(...timesOf(holder));
    field = field.filter((cell) => !cell.ended && Math.min(...timesOf(cell)) < bar);
  }
  const turns = { tried: [...tried], untried: challengers.filter((cell) => !tried.has(cell)) };
  if (holder.runs.length === 0) return { holder: undefined, best: undefined, overtakes: false, ...turns };

  const held = timingOf(timesOf(holder));
  const finishers = challengers.filter(({ runs, ended }) => runs.length > 0 && ended?.status !== 'failed');
  const timed = finishers.map((cell) => ({ cell, timing: timingOf(timesOf(cell)) }));
  const best = timed.sort((a, b) => a.timing.median - b.timing.median).at(0);
  const noise = best && noiseBetween(held.margin, best.timing.margin);
  const needed = Math.max(noise ?? Number.POSITIVE_INFINITY, WORTHWHILE_GAIN * held.median);
  return { holder: held, best, overtakes: !!best && held.median - best.timing.median > needed, ...turns };
}

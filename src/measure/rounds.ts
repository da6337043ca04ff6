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

/** tinybench runs a task's repeats back to back, so the runs are interleaved elsewhere and replayed to it here. */
export async function timingOf(times: number[]) {
  const { Bench } = await import('tinybench');
  const bench = new Bench({ iterations: times.length, time: 0, warmup: false, throws: true });
  let next = 0;
  // Left to find out whether the function is asynchronous, tinybench would call it and use up a time.
  bench.add('replay', () => ({ overriddenDuration: times[next++] }), { async: false });
  const [{ result }] = bench.runSync();
  if (result.state !== 'completed') throw new Error(`tinybench left its task ${result.state}.`);
  const { p50, min, max, mad, moe } = result.latency;
  // The median absolute deviation, and half the width of the mean's 95% confidence interval. One run has neither.
  const [spread, margin] = times.length > 1 ? [mad, moe] : [null, null];
  return { median: p50, least: min, most: max, spread, margin };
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

  const held = await timingOf(timesOf(holder));
  const finishers = challengers.filter(({ runs, ended }) => runs.length > 0 && ended?.status !== 'failed');
  const timed = await Promise.all(finishers.map(async (cell) => ({ cell, timing: await timingOf(timesOf(cell)) })));
  const best = timed.sort((a, b) => a.timing.median - b.timing.median).at(0);
  const noise = best && noiseBetween(held.margin, best.timing.margin);
  const needed = Math.max(noise ?? Number.POSITIVE_INFINITY, WORTHWHILE_GAIN * held.median);
  return { holder: held, best, overtakes: !!best && held.median - best.timing.median > needed, ...turns };
}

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

export type Timing = Awaited<ReturnType<typeof timingOf>>;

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

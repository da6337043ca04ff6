import { type Measurement, runTrial, type Trial, type TrialOutcome } from './trial.js';

// Repeats runs in turns, so that a machine that slows down or speeds up does so for all of them alike.

/** One setting and what its runs have shown so far. */
export interface Cell {
  trial: Trial;
  runs: Measurement[];
  /** Why the cell takes no more turns. */
  ended?: Exclude<TrialOutcome, Measurement>;
}

interface Schedule {
  /** Rounds that are run and thrown away. */
  warmups: number;
  repeats: number;
  /** The milliseconds that one run may take. */
  limit: number;
  afterRun(done: number, total: number): void | Promise<void>;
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

export async function runRounds(cells: Cell[], { warmups, repeats, limit, afterRun }: Schedule): Promise<void> {
  const rounds = warmups + repeats;
  let done = 0;
  for (let round = 0; round < rounds; round++) {
    for (const cell of inTurn(cells, round)) {
      done++;
      if (cell.ended) continue;
      await takeTurn(cell, limit, round >= warmups);
      await afterRun(done, rounds * cells.length);
    }
  }
}

// Statistics of repeated runs.

export interface Timing {
  median: number;
  least: number;
  most: number;
  /** The median absolute deviation. One run has none. */
  spread: number | null;
  /** Half the width of the mean's 95% confidence interval. One run has none. */
  margin: number | null;
}

/** tinybench runs a task's repeats back to back, so the runs are interleaved elsewhere and replayed to it here. */
export async function timingOf(times: number[]): Promise<Timing> {
  const { Bench } = await import('tinybench');
  const bench = new Bench({ iterations: times.length, time: 0, warmup: false, throws: true });
  let next = 0;
  // Left to find out whether the function is asynchronous, tinybench would call it and use up a time.
  bench.add('replay', () => ({ overriddenDuration: times[next++] }), { async: false });
  const [{ result }] = bench.runSync();
  if (result.state !== 'completed') throw new Error(`tinybench left its task ${result.state}.`);
  const { p50, min, max, mad, moe } = result.latency;
  const repeated = times.length > 1;
  return { median: p50, least: min, most: max, spread: repeated ? mad : null, margin: repeated ? moe : null };
}

/** The gap between two timings that chance alone could explain. It is unknown if either has a single run. */
export function noiseBetween(a: number | null, b: number | null): number | null {
  return a === null || b === null ? null : Math.hypot(a, b);
}

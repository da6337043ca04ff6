// Repeats runs in turns, so that a machine that slows down or speeds up does so for all of them alike.
import { type Measurement, runTrial, type Trial, type TrialOutcome } from './trial.js';

/** One setting and what its runs have shown so far. */
export interface Cell {
  trial: Trial;
  runs: Measurement[];
  /** Why the cell takes no more turns. */
  ended?: Exclude<TrialOutcome, Measurement>;
}

export interface Schedule {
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

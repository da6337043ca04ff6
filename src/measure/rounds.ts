// Repeats runs in turns, so that a machine that slows down or speeds up does so for all of them alike.

import { type Measurement, runTrial, type Trial, type TrialOutcome } from './trial.js';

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

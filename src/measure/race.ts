// Tries other values of one setting against the one in use, spending the most runs on the closest contest.

import { type Cell, inTurn, takeTurn } from './rounds.js';
import { noiseBetween, timingOf } from './timing.js';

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

// Finding the most frequent results when no threshold is given: it is lowered until there are enough.

import { nothingIfTooMany, tooManyToHold } from '../model/results/result-limits.js';

/** What was found at a threshold, and if it is known, the count below which a quarter of the rows are passed. */
type Attempt = { rows: number; quarter?: { count: number; above: number; ties: number } };

/** Overshooting by this much costs about as much as another attempt. */
export const itemsetsWorthFinding = (wanted: number): number => Math.max(5 * wanted, 200_000);

/** For rules, of which an itemset may give none. */
export const itemsetsForRules = (wanted: number): number => Math.max(20 * wanted, 1_000_000);

/** Fewer rows say nothing of how they grow. */
const TELLING_ROWS = 100;
/** Growth slows down, so the aim is above the mark. */
const MARGIN = 1.6;

/** The threshold that would give enough, if the rows went on growing by the same power of it. */
function likelyCount({ rows, quarter }: Attempt, minCount: number, wanted: number): number {
  if (!quarter || rows < TELLING_ROWS || quarter.count === minCount) return 0;
  const power = Math.log(rows / (quarter.above + quarter.ties)) / Math.log(quarter.count / minCount);
  return Math.floor(minCount * (rows / (MARGIN * wanted)) ** (1 / power));
}

/**
 * Lowers the threshold, by half at most, while there are too few rows, and bisects once an attempt has overflowed.
 * Returns the first attempt with enough rows or the one at the floor. Or else it returns the `crowded` count at which
 * ties make too few too many, and the attempt just `above` that.
 */
export async function descend<T extends Attempt>(
  wanted: number,
  start: number,
  floor: number,
  attemptAt: (minCount: number) => Promise<T>,
  knownTooHigh?: number,
): Promise<T | { crowded: number; above?: T }> {
  let [tooHigh, tooLow, likely] = [knownTooHigh, 0, 0];
  let above: T | undefined;
  for (let minCount = Math.max(floor, start); ; ) {
    const attempt = await attemptAt(minCount).catch(nothingIfTooMany);
    if (attempt && (attempt.rows >= wanted || minCount === floor)) return attempt;
    if (attempt) [above, tooHigh, likely] = [attempt, minCount, likelyCount(attempt, minCount, wanted)];
    else [tooLow, likely] = [minCount, 0];
    if (tooHigh === tooLow + 1) return { crowded: tooLow, above };
    minCount = tooHigh === undefined ? 2 * tooLow : Math.max(floor, likely, Math.floor((tooHigh + tooLow) / 2));
  }
}

/**
 * Finds a threshold with `wanted` rules, at first by attempts that give up at a modest number of itemsets. In a crowd
 * of ties the shorter rules come first, so sizes are added one by one, from that of the `longest` rule above it. A crowd
 * need not give any wanted rule, so the descent then goes on through it, for as long as its itemsets can be held.
 */
export async function descendToRules<T extends Attempt & { longest: number }>(
  wanted: number,
  start: number,
  { floor, mostItemsets, maxSize }: { floor: number; mostItemsets: number; maxSize: number },
  attemptAt: (minCount: number, mostItemsets: number, maxSize?: number) => Promise<T>,
): Promise<T> {
  const few = itemsetsForRules(wanted);
  const modest = await descend(wanted, start, floor, (minCount) => attemptAt(minCount, few));
  if (!('crowded' in modest)) return modest;
  const { crowded, above } = modest;
  for (let size = Math.max(2, above?.longest ?? 0); size < maxSize; size++) {
    const attempt = await attemptAt(crowded, few, size).catch(nothingIfTooMany);
    if (!attempt) break;
    if (attempt.rows >= wanted) return attempt;
  }
  const full = await descend(wanted, crowded, floor, (minCount) => attemptAt(minCount, mostItemsets), crowded + 1);
  if ('crowded' in full) throw tooManyToHold();
  return full;
}

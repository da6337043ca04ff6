// Finding the most frequent results when no threshold is given: it is lowered until there are enough.

import { type Families, filterItemsets, type Itemsets, type SizeRange } from '../model/results/itemsets.js';
import { nothingIfTooMany, tooManyToHold } from '../model/results/result-limits.js';
import { expand } from '../wasm/mine/expand.js';

/** What was found at a threshold. */
type Attempt = { rows: number };

/** Overshooting by this much costs about as much as another attempt. */
export const itemsetsWorthFinding = (wanted: number): number => Math.max(20 * wanted, 200_000);

/**
 * Halves the threshold while there are too few rows, and bisects once an attempt has overflowed. Returns the first
 * attempt with enough rows or the one at the floor, or else the `crowded` count at which ties make too few too many.
 */
export async function descend<T extends Attempt>(
  wanted: number,
  start: number,
  floor: number,
  attemptAt: (minCount: number) => Promise<T>,
  knownTooHigh?: number,
): Promise<T | { crowded: number }> {
  let tooHigh = knownTooHigh;
  let tooLow = 0;
  for (let minCount = Math.max(floor, start); ; ) {
    const attempt = await attemptAt(minCount).catch(nothingIfTooMany);
    if (attempt && (attempt.rows >= wanted || minCount === floor)) return attempt;
    if (attempt) tooHigh = minCount;
    else tooLow = minCount;
    if (tooHigh === tooLow + 1) return { crowded: tooLow };
    minCount = tooHigh === undefined ? 2 * tooLow : Math.max(floor, Math.floor((tooHigh + tooLow) / 2));
  }
}

/**
 * Finds a threshold with `wanted` rules, at first by attempts that give up at a modest number of itemsets. A crowd of
 * itemsets need not give any wanted rule, so the descent then goes on through it, for as long as they can be held.
 */
export async function descendToRules<T extends Attempt>(
  wanted: number,
  start: number,
  mostItemsets: number,
  attemptAt: (minCount: number, mostItemsets: number) => Promise<T>,
): Promise<T> {
  const modest = await descend(wanted, start, 1, (minCount) => attemptAt(minCount, Math.max(20 * wanted, 1_000_000)));
  if (!('crowded' in modest)) return modest;
  const { crowded } = modest;
  const full = await descend(wanted, crowded, 1, (minCount) => attemptAt(minCount, mostItemsets), crowded + 1);
  if ('crowded' in full) throw tooManyToHold();
  return full;
}

/** The itemsets of the families that have just this count, and a size in the range. */
export function* withCount(families: Families, count: number, sizes: SizeRange): Generator<Itemsets> {
  for (const itemsets of expand([families], { ...sizes, leastCount: count })) {
    yield filterItemsets(itemsets, itemsets.counts, (row) => itemsets.counts[row] === count);
  }
}

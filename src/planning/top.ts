// Finding the most frequent results when no threshold is given: it is lowered until there are enough.
import { errorCode } from '../model/errors.js';
import { type Families, filterItemsets, type Itemsets, type SizeRange } from '../model/itemsets.js';
import { TOO_MANY } from '../model/result-limits.js';
import { expand } from '../wasm/tally.js';

interface Attempt<T> {
  result: T;
  rows: number;
}

/**
 * Halves the threshold while there are too few rows, and bisects once an attempt has overflowed. Returns the first
 * attempt with enough rows or the one at the floor, or else the `crowded` count at which ties make too few too many.
 */
export async function descend<T>(
  wanted: number,
  start: number,
  floor: number,
  attemptAt: (minCount: number) => Promise<Attempt<T>>,
): Promise<Attempt<T> | { crowded: number }> {
  let tooHigh: number | undefined;
  let tooLow = 0;
  for (let minCount = Math.max(floor, start); ; ) {
    try {
      const attempt = await attemptAt(minCount);
      if (attempt.rows >= wanted || minCount === floor) return attempt;
      tooHigh = minCount;
    } catch (error) {
      if (errorCode(error) !== TOO_MANY) throw error;
      tooLow = minCount;
    }
    if (tooHigh === tooLow + 1) return { crowded: tooLow };
    minCount = tooHigh === undefined ? 2 * tooLow : Math.max(floor, Math.floor((tooHigh + tooLow) / 2));
  }
}

/** The itemsets of the families that have just this count, and a size in the range. */
export function* withCount(families: Families, count: number, sizes: SizeRange): Generator<Itemsets> {
  for (const itemsets of expand(families, { ...sizes, leastCount: count })) {
    yield filterItemsets(itemsets, itemsets.counts, (row) => itemsets.counts[row] === count);
  }
}

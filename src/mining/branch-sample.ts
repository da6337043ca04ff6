// Estimates a search by following only some of its branches, each by chance (after Knuth, 1975). A row that is d
// choices deep is reached with probability p to the d, and so stands for the inverse of that.
import type { Families, SizeRange } from '../model/results/itemsets.js';
import { type Rows, rowCount } from '../model/rows.js';
import { type SearchGoal, search } from '../wasm/mine/search/search.js';

const FIRST_CHANCE = 0.15;
/** Below the first level, so many rows estimate the total to within about 15%. */
const ENOUGH_ROWS = 12_000;

export interface WeightedRow {
  families: Families;
  row: number;
  count: number;
  /** The itemsets that it stands for. */
  weight: number;
}

/** The ways to choose 0, 1, ... `most` things of `all`. */
export function binomials(all: number, most: number): number[] {
  const ways = [1];
  for (let taken = 0; taken < Math.min(all, most); taken++) ways.push((ways[taken] * (all - taken)) / (taken + 1));
  return ways;
}

/** By the number of optional items taken, how many of a family's itemsets have a size in the range. */
export function waysOf({ offsets, optional }: Families, row: number, { minSize, maxSize }: SizeRange): number[] {
  const free = optional?.[row] ?? 0;
  const fixed = offsets[row + 1] - offsets[row] - free;
  return binomials(free, maxSize - fixed).map((ways, taken) => (fixed + taken >= minSize ? ways : 0));
}

function weigh(blocks: Families[], chance: number, sizes: SizeRange): WeightedRow[] {
  return blocks.flatMap((families) =>
    Array.from(families.counts, (count, row) => {
      const depth = families.offsets[row + 1] - families.offsets[row] - (families.optional?.[row] ?? 0) - 1;
      const itemsets = waysOf(families, row, sizes).reduce((sum, ways) => sum + ways);
      return { families, row, count, weight: itemsets / chance ** depth };
    }),
  );
}

/** Raises the chance until it has enough rows or no time. `pause` lets other work run, and may throw. */
export async function sampleBranches(
  baskets: Rows[],
  goal: SearchGoal & SizeRange,
  milliseconds: number,
  pause: () => Promise<void>,
): Promise<WeightedRow[]> {
  const deadline = performance.now() + milliseconds;
  let best: [Families[], number] | undefined;
  for (let chance = FIRST_CHANCE; ; ) {
    const blocks: Families[] = [];
    let rows = -goal.itemCount;
    for (const families of search(baskets, goal, { first: 0, step: 1, share: 0, shares: 1, chance })) {
      blocks.push(families);
      rows += rowCount(families);
      await pause();
      if (rows > 4 * ENOUGH_ROWS || (best && performance.now() > deadline)) {
        // What was found so far is a lower bound.
        return weigh(...(best ?? [blocks, chance]), goal);
      }
    }
    best = [blocks, chance];
    if (chance === 1 || rows > ENOUGH_ROWS) return weigh(blocks, chance, goal);
    chance = Math.min(1, chance * (rows < ENOUGH_ROWS / 30 ? 1.4 : 1.15));
  }
}

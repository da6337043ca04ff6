import { sumOf } from '../model/arrays.js';
import { approximately } from '../model/fraction.js';
import { Random, weighted } from '../model/random.js';
import { binomials, type Families, itemsetsOfRow, type SizeRange } from '../model/results/itemsets.js';
import { type Rows, RowsBuilder, rowAt, rowCount } from '../model/rows.js';
import { countCandidates } from '../wasm/mine/candidates.js';
import { type SearchGoal, search } from '../wasm/mine/search/search.js';
import { measureOf, type RuleCounts } from '../wasm/rules/rule-list.js';
import type { RuleFilter } from '../wasm/rules/rule-search.js';

// Estimates a search by following only some of its branches, each by chance (after Knuth, 1975). A row that is d
// choices deep is reached with probability p to the d, and so stands for the inverse of that.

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

/** By the number of optional items taken, how many of a family's itemsets have a size in the range. */
function waysOf({ offsets, optional }: Families, row: number, { minSize, maxSize }: SizeRange): number[] {
  const free = optional?.[row] ?? 0;
  const fixed = offsets[row + 1] - offsets[row] - free;
  return binomials(free, maxSize - fixed).map((ways, taken) => (fixed + taken >= minSize ? ways : 0));
}

function weigh(blocks: Families[], chance: number, sizes: SizeRange): WeightedRow[] {
  return blocks.flatMap((families) =>
    Array.from(families.counts, (count, row) => {
      const depth = families.offsets[row + 1] - families.offsets[row] - (families.optional?.[row] ?? 0) - 1;
      return { families, row, count, weight: itemsetsOfRow(families, row, sizes) / chance ** depth };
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

/** The whole search, or nothing if it has more than `mostRows` families. */
export async function everyBranch(
  baskets: Rows[],
  goal: SearchGoal & SizeRange,
  mostRows: number,
  pause: () => Promise<void>,
): Promise<WeightedRow[] | undefined> {
  const blocks: Families[] = [];
  let rows = 0;
  for (const families of search(baskets, goal)) {
    rows += rowCount(families);
    if (rows > mostRows) return undefined;
    blocks.push(families);
    await pause();
  }
  return weigh(blocks, 1, goal);
}

// Estimates the rules of a sample of itemsets, by counting one random split of each in the baskets.

const DRAWS = 4000;

function drawItemset({ families, row }: WeightedRow, filter: RuleFilter, random: Random): number[] {
  const items = [...rowAt(families, row)];
  const optional = items.splice(items.length - (families.optional?.[row] ?? 0));
  const taken = weighted(waysOf(families, row, filter.sizes))(random);
  return random.shuffle([...items, ...random.shuffle(optional).slice(0, taken)]);
}

/** The same rows, drawn by their weight and then weighed by the rules that they stand for. */
export function sampleRules(itemsets: WeightedRow[], baskets: Rows[], filter: RuleFilter): WeightedRow[] {
  const { antecedentSizes: left, consequentSizes: right } = filter;
  const total = sumOf(itemsets.map(({ weight }) => weight));
  if (!(total > 0 && Number.isFinite(total))) return itemsets;
  const random = new Random(1, 0);
  const drawRow = weighted(itemsets.map(({ weight }) => weight));
  const sides = new RowsBuilder();
  const drawn: WeightedRow[] = [];
  for (let draw = 0; draw < DRAWS; draw++) {
    const row = itemsets[drawRow(random)];
    const items = drawItemset(row, filter, random);
    const least = Math.max(right.minSize, items.length - left.maxSize);
    const most = Math.min(right.maxSize, items.length - left.minSize);
    if (least > most) continue;
    // Every size is as likely, since the few rules with a small consequent are often the only confident ones.
    const size = random.between(least, most);
    for (const [start, end] of [
      [size, items.length],
      [0, size],
    ]) {
      sides.pushRange(items, start, end);
      sides.endRow();
    }
    drawn.push({ ...row, weight: (total / DRAWS) * (most - least + 1) * binomials(items.length, size)[size] });
  }
  const counts = countCandidates(baskets, sides.take(), filter.itemCount);
  const confidence = approximately(filter.confidence);
  return drawn.filter(({ count }, draw) => {
    const rule: RuleCounts = [count, counts[2 * draw], counts[2 * draw + 1], filter.baskets];
    const isWithin = filter.bounds.every(({ measure, least, most }) => {
      const value = measureOf(measure, rule);
      return value >= least && value <= most;
    });
    return measureOf('confidence', rule) >= confidence && isWithin;
  });
}

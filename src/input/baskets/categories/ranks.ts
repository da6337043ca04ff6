// Finds the values at some ranks of columns that need not fit in memory.
//
// The values lie in sorted blocks. In each round the driver names some probes, tasks count the values up to each, and
// the range that a wanted value lies in shrinks to that between two probes. No pass brings the values to the driver.

import type { Context, Dataset } from '../../../engine/index.js';
import { cached } from '../../cached.js';

/** Some values of a column, ascending. */
export interface SortedBlock {
  column: string;
  values: Float64Array;
  /** How many values the first n stand for, at n − 1. Absent if each counts once. */
  sums?: Float64Array;
}

export interface Search {
  column: string;
  /** Counted from 0. */
  rank: number;
  /** The value is one of the column's from `low` to `high`. The search ends when they meet. */
  low: number;
  high: number;
}

/** For each probe: how many values are at most that, the greatest of them, and the least of the others. */
interface Probed {
  counts: Float64Array;
  below: Float64Array;
  above: Float64Array;
}

const PROBES_PER_SEARCH = 64;

/** How many of the values are at most `probe`. */
export function countUpTo(values: ArrayLike<number>, probe: number): number {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] <= probe) low = middle + 1;
    else high = middle;
  }
  return low;
}

function nothingProbed(probes: Map<string, Float64Array>): Map<string, Probed> {
  const blank = ({ length }: Float64Array): Probed => ({
    counts: new Float64Array(length),
    below: new Float64Array(length).fill(Number.NEGATIVE_INFINITY),
    above: new Float64Array(length).fill(Number.POSITIVE_INFINITY),
  });
  return new Map(Array.from(probes, ([column, own]) => [column, blank(own)]));
}

function add({ counts, below, above }: Probed, index: number, count: number, under: number, over: number): void {
  counts[index] += count;
  below[index] = Math.max(below[index], under);
  above[index] = Math.min(above[index], over);
}

export function probeBlocks(
  blocks: Iterable<SortedBlock>,
  probes: Map<string, Float64Array>,
): Iterable<[string, Probed]> {
  const found = nothingProbed(probes);
  for (const { column, values, sums } of blocks) {
    for (const [index, probe] of probes.get(column)?.entries() ?? []) {
      const place = countUpTo(values, probe);
      const count = sums ? (sums[place - 1] ?? 0) : place;
      const [under, over] = [values[place - 1] ?? Number.NEGATIVE_INFINITY, values[place] ?? Number.POSITIVE_INFINITY];
      add(found.get(column) as Probed, index, count, under, over);
    }
  }
  return found;
}

/** The first probe of a search is its `low`, so every round gets further. */
function probesFor(searches: Search[]): Map<string, Float64Array> {
  const probes = new Map<string, Set<number>>();
  for (const { column, low, high } of searches) {
    const own = cached(probes, column, () => new Set());
    for (let step = 0; step < 1; step += 1 / PROBES_PER_SEARCH) own.add(low * (1 - step) + high * step);
  }
  return new Map(Array.from(probes, ([column, own]) => [column, Float64Array.from(own).sort()]));
}

/** Narrows each search down to its value. */
export async function findRanks(context: Context, blocks: Dataset<SortedBlock>, searches: Search[]): Promise<void> {
  const open = (): Search[] => searches.filter(({ low, high }) => low < high);
  while (open().length > 0) {
    const probes = probesFor(open());
    const totals = nothingProbed(probes);
    const parts = blocks.mapPartitions(probeBlocks, await context.broadcast(probes)).named('find the cuts');
    for await (const [column, { counts, below, above }] of parts)
      for (const [index, count] of counts.entries())
        add(totals.get(column) as Probed, index, count, below[index], above[index]);
    for (const search of open()) {
      const { counts, below, above } = totals.get(search.column) as Probed;
      const tooLow = countUpTo(counts, search.rank);
      search.low = Math.max(search.low, above[tooLow - 1] ?? search.low);
      search.high = Math.min(search.high, below[tooLow] ?? search.high);
    }
  }
}

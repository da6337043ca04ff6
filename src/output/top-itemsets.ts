// Picks the first itemsets in the order of count, size and name. Families are counted and not spelled out, since three
// equal baskets give a few that stand for trillions. Only the ties of the last size are ever compared.

import type { Counters, Dataset } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { type Families, filterFamilies, itemsetsOfRow, type SizeRange } from '../model/results/itemsets.js';
import { tooManyResults } from '../model/results/result-limits.js';
import { expand } from '../wasm/mine/expand.js';
import { ItemsetResults } from './itemset-results.js';

/** How many itemsets have each count, from the highest count down. */
export type ByCount = [count: number, itemsets: number][];

export function* upToRows(blocks: Iterable<Families>, most: number): Generator<Families> {
  let rows = 0;
  for (const families of blocks) {
    rows += families.counts.length;
    if (rows > most) throw tooManyResults(most);
    yield families;
  }
}

const TOO_SHORT = 'too short';

/** Leaves out the families that have no itemset of `minSize` items, and gives up after `most` of them. */
export function* longEnough(
  blocks: Iterable<Families>,
  minSize: number,
  most: number,
  counters: Counters,
): Generator<Families> {
  let dropped = 0;
  for (const families of blocks) {
    const { offsets, counts } = families;
    const kept = filterFamilies(families, (row) => offsets[row + 1] - offsets[row] >= minSize);
    dropped += counts.length - kept.counts.length;
    if (dropped > most) throw tooManyResults(most);
    if (kept.counts.length > 0) yield kept;
  }
  counters.add(TOO_SHORT, dropped);
}

export function tallyCounts(blocks: Iterable<Families>, sizes: SizeRange): [rows: number, ByCount][] {
  const byCount = new Map<number, number>();
  let rows = 0;
  for (const families of blocks) {
    const { counts } = families;
    rows += counts.length;
    for (let row = 0; row < counts.length; row++)
      byCount.set(counts[row], (byCount.get(counts[row]) ?? 0) + itemsetsOfRow(families, row, sizes));
  }
  return [[rows, [...byCount]]];
}

export const withCounts = (families: Families, least: number, most = least): Families =>
  filterFamilies(families, (row) => families.counts[row] >= least && families.counts[row] <= most);

/** Families that are stored, until they are released, and counted by their counts. */
export class TalliedFamilies {
  readonly itemsets: number;

  private constructor(
    readonly families: Dataset<Families>,
    readonly byCount: ByCount,
    private readonly sizes: SizeRange,
  ) {
    this.itemsets = sumOf(byCount.map(([, itemsets]) => itemsets));
  }

  /** It gives up after `mostRows` families, or `mostShort` of those that are too short, and so cost no memory. */
  static async of(
    found: Dataset<Families>,
    sizes: SizeRange,
    mostRows: number,
    mostShort: number,
  ): Promise<TalliedFamilies> {
    const counters = found.context.counters();
    const wanted = sizes.minSize > 1 ? found.mapPartitions(longEnough, sizes.minSize, mostShort, counters) : found;
    const families = wanted.mapPartitions(upToRows, mostRows).cache();
    const byCount = new Map<number, number>();
    let rows = 0;
    try {
      for await (const part of families
        .mapPartitions(tallyCounts, sizes)
        .named('count itemsets', { ifUnnamed: true })) {
        rows += part[0];
        if (rows > mostRows) throw tooManyResults(mostRows);
        if (counters.get(TOO_SHORT) > mostShort) throw tooManyResults(mostShort);
        for (const [count, more] of part[1]) if (more > 0) byCount.set(count, (byCount.get(count) ?? 0) + more);
      }
    } catch (error) {
      families.uncache();
      throw error;
    }
    return new TalliedFamilies(
      families,
      [...byCount].sort(([a], [b]) => b - a),
      sizes,
    );
  }

  release(): void {
    this.families.uncache();
  }

  /** The count of the itemset at this place from 1, how many have a higher one, and how many have that. */
  cutAt(place: number): { count: number; above: number; ties: number } | undefined {
    let above = 0;
    for (const [count, ties] of this.byCount) {
      if (above + ties >= place) return { count, above, ties };
      above += ties;
    }
    return undefined;
  }

  /** `names` are those of the items. Their order settles a tie. */
  async first(wanted: number, names: string[]): Promise<Dataset<Families>> {
    const { families, sizes } = this;
    const { count = 0, above = 0, ties = 0 } = this.cutAt(wanted) ?? {};
    if (above + ties <= wanted) return families.map(withCounts, count, Number.POSITIVE_INFINITY);

    const tied = families.map(withCounts, count).coalesce(families.context.workers).cache();
    const among = (choice: SizeRange & { mostEach?: number }): ItemsetResults =>
      new ItemsetResults(tied, names, { ...choice, limit: Infinity }, { baskets: count, approximate: false });
    const { bySize } = await among(sizes).first(0);
    let [size, left] = [1, wanted - above];
    while (bySize[size - 1] < left) left -= bySize[size++ - 1];
    const last = await among({ minSize: size, maxSize: size, mostEach: left }).firstFamilies(left);
    return families.context.union<Families>([
      families.map(withCounts, count + 1, Number.POSITIVE_INFINITY),
      ...(size > sizes.minSize ? [tied.mapPartitions(expand, { ...sizes, maxSize: size - 1 })] : []),
      last,
    ]);
  }
}

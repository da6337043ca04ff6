import { concatNumbers, sumOf } from '../arrays.js';
import { concatRows, copyShifted, type Rows, RowsBuilder, rowBytes, rowCount } from '../rows.js';

/** Itemsets with their counts, each with its items in ascending order. */
export interface Itemsets extends Rows {
  counts: Uint32Array;
}

/**
 * What miners yield. The last `optional[r]` items of row `r` may each be there or not, without changing the count,
 * so one row can stand for millions of itemsets. At least one item is not optional. Items are in any order.
 */
export interface Families extends Itemsets {
  optional?: Uint32Array;
}

export interface SizeRange {
  minSize: number;
  maxSize: number;
}

/** Stands for no limit on the size, and fits the kernels' integers. */
export const ANY_SIZE = 2 ** 30;
export const ALL_SIZES: SizeRange = { minSize: 1, maxSize: ANY_SIZE };

/** Which of the families' itemsets to list. */
export interface Choice extends SizeRange {
  leastCount?: number;
  /** For one size: of each family only so many, the first in the order of their items. */
  mostEach?: number;
  /** Only every n-th. */
  step?: number;
}

export const itemsetBytes = (itemsets: Itemsets): number => rowBytes(itemsets) + itemsets.counts.byteLength;

/** The offsets of the rows from `start` up to `end`, as if those were all. */
export function offsetsFromZero(offsets: Uint32Array, start: number, end: number): Uint32Array {
  const own = new Uint32Array(end - start + 1);
  copyShifted(offsets.subarray(start, end + 1), own, 0, -offsets[start]);
  return own;
}

/** Its items and counts are views of the whole's. */
export function sliceItemsets({ offsets, items, counts }: Itemsets, start: number, end: number): Itemsets {
  const own = items.subarray(offsets[start], offsets[end]);
  return { offsets: offsetsFromZero(offsets, start, end), items: own, counts: counts.subarray(start, end) };
}

export function concatItemsets(blocks: readonly Itemsets[]): Itemsets {
  const counts = blocks.map((block) => block.counts);
  return { ...concatRows(blocks), counts: concatNumbers(Uint32Array, counts) };
}

export function filterItemsets(rows: Rows, counts: ArrayLike<number>, keep: (row: number) => boolean): Itemsets {
  const builder = RowsBuilder.like(rows);
  for (let row = 0; row < rowCount(rows); row++) if (keep(row)) builder.copyRow(rows, row, counts[row]);
  return builder.takeWithCounts();
}

export function filterFamilies(families: Families, keep: (row: number) => boolean): Families {
  const optional = families.optional?.filter((_, row) => keep(row));
  return { ...filterItemsets(families, families.counts, keep), ...(optional && { optional }) };
}

/** The ways to choose 0, 1, ... `most` things of `all`. */
export function binomials(all: number, most: number): number[] {
  const ways = [1];
  for (let taken = 0; taken < Math.min(all, most); taken++)
    ways.push(2 * taken < all ? Math.round((ways[taken] * (all - taken)) / (taken + 1)) : ways[all - taken - 1]);
  return ways;
}

/** How many itemsets with a size in the range a family of so many fixed and optional items stands for. */
export function itemsetsOfFamily(fixed: number, free: number, { minSize, maxSize }: SizeRange): number {
  if (fixed > maxSize || fixed + free < minSize) return 0;
  if (fixed >= minSize && fixed + free <= maxSize) return free < 31 ? 1 << free : 2 ** free;
  return sumOf(binomials(free, maxSize - fixed).slice(Math.max(0, minSize - fixed)));
}

export function itemsetsOfRow({ offsets, optional }: Families, row: number, sizes: SizeRange): number {
  const free = optional ? optional[row] : 0;
  return itemsetsOfFamily(offsets[row + 1] - offsets[row] - free, free, sizes);
}

export function keepFrequent(candidates: Rows, counts: ArrayLike<number>, minCount: number): Itemsets {
  return filterItemsets(candidates, counts, (row) => counts[row] >= minCount);
}

/** The frequent itemsets of one item. */
export function frequentItems(itemCounts: ArrayLike<number>, minCount: number): Itemsets {
  const builder = new RowsBuilder(itemCounts.length);
  for (let item = 0; item < itemCounts.length; item++) {
    if (itemCounts[item] < minCount) continue;
    builder.push(item);
    builder.endRow(itemCounts[item]);
  }
  return builder.takeWithCounts();
}

/** Adds `b` to `a`. */
export function addVectors<T extends Uint32Array | Float64Array>(a: T, b: Uint32Array | Float64Array): T {
  for (let i = 0; i < a.length; i++) a[i] += b[i];
  return a;
}

/** Which of the frequent itemsets are wanted. */
export type Target = 'all' | 'closed' | 'maximal';

/** Adds `more` to `bySize`, which grows only as far as there are rows. */
export function addSizes(bySize: number[], more: number[]): number[] {
  for (let index = 0; index <= more.findLastIndex(Boolean); index++)
    bySize[index] = (bySize[index] ?? 0) + (more[index] ?? 0);
  return bySize;
}

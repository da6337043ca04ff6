import { Kernel } from './kernel.js';
import { concatRows, type Rows, RowsBuilder, rowCount } from './rows.js';

/** Itemsets with their counts, each with its items in ascending order. */
export interface Itemsets extends Rows {
  counts: Uint32Array;
}

/**
 * What miners yield. The last `optional[r]` items of row `r` may each be there or not, without changing the count,
 * so one row can stand for millions of itemsets. Items are in any order.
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

/** Adds the number of itemsets of each size in the range to `bySize[size - 1]`, and returns their total. */
export function countBySize(
  { offsets, optional }: Families,
  { minSize, maxSize }: SizeRange,
  bySize: number[],
): number {
  return Kernel.use((kernel) => {
    const rows = offsets.length - 1;
    const offsetsAt = kernel.put(offsets);
    const sizes = kernel.call.longestRow(offsetsAt, rows) + 1;
    const counts = kernel.zeros(8 * sizes);
    kernel.call.countSizes(
      offsetsAt,
      optional ? kernel.put(optional) : kernel.zeros(4 * rows),
      rows,
      minSize,
      maxSize,
      counts,
    );
    const found = kernel.floats(counts, sizes);
    for (let size = 1; size < sizes; size++) bySize[size - 1] = (bySize[size - 1] ?? 0) + found[size];
    return found.reduce((sum, count) => sum + count);
  });
}

/** Which of the families' itemsets to list. */
export interface Choice extends SizeRange {
  leastCount?: number;
  /** Only every n-th. */
  step?: number;
}

/** Spells out the chosen itemsets of the families, in blocks. */
export function* expand(families: Families, choice: Choice): Generator<Itemsets> {
  for (const itemsets of expandUnordered(families, choice)) yield sortItems(itemsets);
}

/** As `expand`, but each itemset has its items in any order. */
export function* expandUnordered(
  families: Families,
  { minSize, maxSize, leastCount = 0, step = 1 }: Choice,
): Generator<Itemsets> {
  const { offsets, items, counts, optional } = families;
  const builder = RowsBuilder.like(families);
  const itemset: number[] = [];
  const taken: number[] = [];
  let untilNext = Math.ceil(step / 2);
  for (let row = 0; row < counts.length; row++) {
    if (counts[row] < leastCount) continue;
    const end = offsets[row + 1];
    let next = end - (optional ? optional[row] : 0);
    let size = next - offsets[row];
    for (let i = 0; i < size; i++) itemset[i] = items[offsets[row] + i];
    // Depth first over the optional items: add the next one while that can lead to a size in the range.
    for (let isNew = true; ; ) {
      if (isNew && size >= minSize && size <= maxSize && --untilNext === 0) {
        untilNext = step;
        builder.pushRange(itemset, 0, size);
        builder.endRow(counts[row]);
        if (builder.full) yield builder.takeWithCounts();
      }
      isNew = next < end && size < maxSize && size + end - next >= minSize;
      if (isNew) {
        taken.push(next);
        itemset[size++] = items[next++];
      } else if (taken.length > 0) {
        next = (taken.pop() as number) + 1;
        size--;
      } else break;
    }
  }
  if (builder.rows > 0) yield builder.takeWithCounts();
}

function sortItems(itemsets: Itemsets): Itemsets {
  return Kernel.use((kernel) => {
    const rows = kernel.putRows([itemsets]);
    kernel.call.sortWithinRows(...rows);
    return { ...kernel.takeRows(rows, 2 ** (8 * itemsets.items.BYTES_PER_ELEMENT)), counts: itemsets.counts };
  });
}

export function concatItemsets(blocks: readonly Itemsets[]): Itemsets {
  const rows = concatRows(blocks);
  const counts = new Uint32Array(rowCount(rows));
  let row = 0;
  for (const block of blocks) {
    counts.set(block.counts, row);
    row += block.counts.length;
  }
  return { ...rows, counts };
}

export function filterItemsets(rows: Rows, counts: ArrayLike<number>, keep: (row: number) => boolean): Itemsets {
  const builder = RowsBuilder.like(rows);
  for (let row = 0; row < rowCount(rows); row++) if (keep(row)) builder.copyRow(rows, row, counts[row]);
  return builder.takeWithCounts();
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

export function countItems(blocks: Iterable<Rows>, itemCount: number): Uint32Array {
  return Kernel.use((kernel) => {
    const counts = kernel.zeros(4 * itemCount);
    kernel.forEachBlock(blocks, (rows) => kernel.call.countItems(...rows, counts));
    return kernel.uints(counts, itemCount).slice();
  });
}

/** Adds `b` to `a`. */
export function addVectors<T extends Uint32Array | Float64Array>(a: T, b: Uint32Array | Float64Array): T {
  for (let i = 0; i < a.length; i++) a[i] += b[i];
  return a;
}

/** A lower bound on the number of itemsets: an item that always comes with n others is in 2ⁿ of them. */
export function leastImplied(pairs: Itemsets, itemCounts: Uint32Array, maxSize: number): number {
  const companions = new Uint32Array(itemCounts.length);
  for (let i = 0; i < pairs.items.length; i++) {
    if (pairs.counts[i >> 1] === itemCounts[pairs.items[i]]) companions[pairs.items[i]]++;
  }
  const most = companions.reduce((highest, count) => Math.max(highest, count), 0);
  const family = { ...pairs, offsets: Uint32Array.of(0, most + 1), optional: Uint32Array.of(most) };
  return countBySize(family, { minSize: 1, maxSize }, []);
}

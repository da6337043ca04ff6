// Counts of all pairs of items in a triangular array, taken in slices when the whole would not fit.
import type { Itemsets } from '../model/itemsets.js';
import { type Rows, RowsBuilder } from '../model/rows.js';
import { Kernel } from './kernel.js';

/** The pairs a < b with `from` ≤ b < `to`. */
export interface TriangleSlice {
  from: number;
  to: number;
}

export const pairsAmong = (items: number): number => (items * (items - 1)) / 2;

export function sliceTriangle(itemCount: number, mostPairs: number): TriangleSlice[] {
  const slices: TriangleSlice[] = [];
  for (let from = 1, to = 2; from < itemCount; from = to++) {
    while (to < itemCount && pairsAmong(to + 1) - pairsAmong(from) <= mostPairs) to++;
    slices.push({ from, to });
  }
  return slices;
}

export function countPairs(baskets: Iterable<Rows>, { from, to }: TriangleSlice): Uint32Array {
  return Kernel.use((kernel) => {
    const length = pairsAmong(to) - pairsAmong(from);
    const counts = kernel.zeros(4 * length);
    kernel.forEachBlock(baskets, (rows) => kernel.call.countPairs(...rows, from, to, counts));
    return kernel.uints(counts, length).slice();
  });
}

function nextAtLeast(counts: Uint32Array, from: number, least: number): number {
  let at = from;
  while (at < counts.length && counts[at] < least) at++;
  return at;
}

export function frequentPairs(counts: Uint32Array, { from, to }: TriangleSlice, minCount: number): Itemsets {
  const builder = new RowsBuilder(to);
  let b = from;
  let rowStart = 0;
  for (let at = nextAtLeast(counts, 0, minCount); at < counts.length; at = nextAtLeast(counts, at + 1, minCount)) {
    while (at >= rowStart + b) rowStart += b++;
    builder.push(at - rowStart);
    builder.push(b);
    builder.endRow(counts[at]);
  }
  return builder.takeWithCounts();
}

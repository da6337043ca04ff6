// Counts of all pairs of items in a triangular array, taken in slices when the whole would not fit.
import { concatNumbers } from '../../model/arrays.js';
import { concatItemsets, type Itemsets } from '../../model/results/itemsets.js';
import { BLOCK_ITEMS, type Rows } from '../../model/rows.js';
import { ItemsetOutput } from '../common/tables.js';
import { Kernel } from '../kernel.js';

/** The pairs a < b with `from` ≤ b < `to`. */
export interface TriangleSlice {
  from: number;
  to: number;
}

/** Some of a slice's counts: the low byte of each, or none, and the places of those that get 256 more. */
export interface PairTally {
  lows: Uint8Array;
  carries: Uint32Array;
}

const MOST_CARRIES = 1 << 20;

export const pairsAmong = (items: number): number => (items * (items - 1)) / 2;
export const pairsIn = ({ from, to }: TriangleSlice): number => pairsAmong(to) - pairsAmong(from);

export function sliceTriangle(whole: TriangleSlice, mostPairs: number): TriangleSlice[] {
  const slices: TriangleSlice[] = [];
  for (let from = whole.from, to = from + 1; from < whole.to; from = to++) {
    while (to < whole.to && pairsIn({ from, to: to + 1 }) <= mostPairs) to++;
    slices.push({ from, to });
  }
  return slices;
}

/** The carries of each slice, counted from its start. */
function carriesBySlice(lists: Uint32Array[], starts: number[]): Uint32Array[] {
  const all = concatNumbers(Uint32Array, lists);
  if (starts.length === 2) return [all];
  all.sort();
  let next = 0;
  return starts.slice(1).map((end, slice) => {
    const first = next;
    for (; next < all.length && all[next] < end; next++) all[next] -= starts[slice];
    return all.subarray(first, next);
  });
}

/** Counts the pairs of neighbouring slices in one pass. Each tally comes with the number of its slice. */
export function* countPairs(baskets: Iterable<Rows>, slices: TriangleSlice[]): Iterable<[number, PairTally]> {
  const { from } = slices[0];
  const { to } = slices[slices.length - 1];
  const starts = [0, ...slices.map((slice) => pairsIn({ from, to: slice.to }))];
  using kernel = Kernel.acquire();
  const { call } = kernel;
  const length = pairsIn({ from, to });
  const cells = kernel.zeros(length);
  const mark = call.arenaMark();
  const carried: Uint32Array[] = [];
  let waiting = 0;
  function* tallies(isLast: boolean): Generator<[number, PairTally]> {
    for (const [slice, carries] of carriesBySlice(carried.splice(0), starts).entries()) {
      const lows = kernel.bytes.subarray(cells + starts[slice], cells + starts[isLast ? slice + 1 : slice]);
      yield [slice, { lows: new Uint8Array(lows), carries }];
    }
    waiting = 0;
  }
  for (const block of baskets) {
    const [offsets, items, rows] = kernel.putRows([block]);
    const pairs = call.pairsInRows(offsets, rows);
    const carries = call.reserve(4 * Math.min(pairs, length + Math.ceil(pairs / 256)));
    const count = call.countPairs(offsets, items, rows, from, to, cells, carries);
    carried.push(kernel.uints(carries, count).slice());
    call.releaseArena(mark);
    waiting += count;
    if (waiting > MOST_CARRIES) yield* tallies(false);
  }
  yield* tallies(true);
}

/** Adds up the tallies of a slice. The pairs are in the order of their rarer item. */
export function frequentPairs(tallies: Iterable<PairTally>, slice: TriangleSlice, minCount: number): Itemsets {
  return Kernel.use((kernel) => {
    const { call } = kernel;
    const counts = kernel.zeros(4 * (pairsIn(slice) + 4));
    const mark = call.arenaMark();
    for (const { lows, carries } of tallies) {
      call.addCells(counts, kernel.put(lows), lows.length);
      call.addCarries(counts, kernel.put(carries), carries.length);
      call.releaseArena(mark);
    }
    const { from, to } = slice;
    const out = new ItemsetOutput(kernel, 2 * to);
    const blocks: Itemsets[] = [];
    for (let b = from; b < to; blocks.push(out.take(to)))
      b = call.listPairs(counts + 4 * pairsIn({ from, to: b }), b, to, minCount, out.address, BLOCK_ITEMS);
    return concatItemsets(blocks);
  });
}

// The depth-first miner in search.kernel.ts.
import { sumOf } from '../../../model/arrays.js';
import type { Families, Target } from '../../../model/results/itemsets.js';
import { BLOCK_ITEMS, type Rows, rowCount } from '../../../model/rows.js';
import { ItemsetOutput } from '../../common/tables.js';
import { Kernel } from '../../kernel.js';
import { ALL, CLOSED, MAXIMAL } from '../../kernels.generated.js';

const TARGETS: Record<Target, number> = { all: ALL, closed: CLOSED, maximal: MAXIMAL };

export interface SearchGoal {
  itemCount: number;
  minCount: number;
  maxSize: number;
  target: Target;
  /** Plain Eclat. Otherwise each level is rows or bitsets, whichever costs less. */
  onlyBitsets: boolean;
  /** Starts with a bitset over all baskets for each item, which pays for many baskets and few itemsets. */
  denseRoot?: boolean;
  /** Each block is good only until the next, which saves copying it. */
  lent?: boolean;
}

/** A part of the search: every `step`-th item from `first` on, and one of `shares` shares of the branches below it. */
export interface Prefixes {
  first: number;
  step: number;
  share: number;
  shares: number;
  /** For an estimate: the probability with which each branch below those items is followed. */
  chance?: number;
}

export const ALL_PREFIXES: Prefixes = { first: 0, step: 1, share: 0, shares: 1 };

/** The memory that a search takes: the rows, their lists by item, and about as much again for deeper levels. */
export function searchBytes(occurrences: number, rows: number): number {
  return 12 * occurrences + 12 * rows;
}

/** V8 optimises a kernel only between calls, so a thread's first long loop is taken in pieces. */
const ROWS_AT_ONCE = 2048;

function newSparseSearch(kernel: Kernel, baskets: readonly Rows[], itemCount: number): number {
  const { call } = kernel;
  const occurrences = sumOf(baskets.map(({ items }) => items.length));
  const counts = kernel.zeros(4 * itemCount);
  kernel.forEachBlock(baskets, (rows) => call.countItems(...rows, counts));
  const search = call.newSparseSearch(counts, itemCount, occurrences);
  let copies = call.allocate(4 * (occurrences + sumOf(baskets.map(rowCount)) + 8));
  kernel.forEachBlock(baskets, ([offsets, items, rows]) => {
    for (let row = 0; row < rows; row += ROWS_AT_ONCE)
      copies = call.listByItem(search, offsets + 4 * row, items, Math.min(ROWS_AT_ONCE, rows - row), copies);
  });
  kernel.bytes.fill(0, counts, counts + 4 * itemCount);
  return search;
}

/** Searches baskets whose items are in ascending order. Calls with the same `baskets` array load it only once. */
export function* search(
  baskets: readonly Rows[],
  goal: SearchGoal,
  prefixes: Prefixes = ALL_PREFIXES,
): Generator<Families> {
  const { itemCount, minCount, maxSize, target, onlyBitsets } = goal;
  using kernel = Kernel.acquire(baskets, 'much');
  const { call } = kernel;
  const address = kernel.keep(baskets, () =>
    goal.denseRoot
      ? call.newDenseSearch(...kernel.putRows(baskets), itemCount, minCount)
      : newSparseSearch(kernel, baskets, itemCount),
  );
  // Only the parts of one search come back for the same baskets.
  if (prefixes === ALL_PREFIXES) kernel.kept = undefined;
  const out = new ItemsetOutput(kernel, itemCount);
  call.setSearchOutput(address, out.address, BLOCK_ITEMS);
  const { first, step, share, shares, chance = 1 } = prefixes;
  call.startSearch(address, TARGETS[target], minCount, maxSize, onlyBitsets, share, shares);
  call.sampleBranches(address, chance);
  for (let item = first; item < itemCount; item += step) {
    call.searchItem(address, item);
    while (!call.continueSearch(address)) yield out.takeFamilies(itemCount, goal.lent);
  }
  yield out.takeFamilies(itemCount, goal.lent);
}

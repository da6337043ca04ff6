// The table in which rules look up the counts of their sides: subset-counts.kernel.ts.
import { concatItemsets, type Itemsets, sliceItemsets, type Target } from '../../model/results/itemsets.js';
import { tooManyToHold } from '../../model/results/result-limits.js';
import { rowCount } from '../../model/rows.js';
import { putItemsets } from '../common/tables.js';
import { Kernel } from '../kernel.js';
import { BUCKET_SLOTS, LONGEST_RULE } from '../kernels.generated.js';

const ROWS_AT_ONCE = 1 << 14;
const SLOTS_PER_ENTRY = 1.8;
export const BYTES_PER_COUNT = 16 * SLOTS_PER_ENTRY;

export interface Lookups {
  itemCount: number;
  /** The most items that a lookup leaves out of an itemset. */
  reach: number;
  /** The table marks the itemsets that are not of it. */
  target: Target;
}

const newTable = ({ call }: Kernel, entries: number, { itemCount }: Lookups): number =>
  call.newSubsetCounts(Math.ceil((SLOTS_PER_ENTRY * entries) / BUCKET_SLOTS) + 1, itemCount);

function withTable<T>(kernel: Kernel, itemsets: Itemsets, use: (address: number) => T): T {
  const mark = kernel.call.arenaMark();
  const result = use(putItemsets(kernel, itemsets));
  kernel.call.releaseArena(mark);
  return result;
}

function strike(kernel: Kernel, table: number, itemsets: Itemsets, { target }: Lookups): void {
  if (target !== 'all') withTable(kernel, itemsets, (at) => kernel.call.strikeSubsets(table, at, target === 'maximal'));
}

export function checked({ call }: Kernel, table: number): number {
  if (call.hasEachOnce(table)) return table;
  throw new Error(
    'Two itemsets have one fingerprint, or a subset of one is missing, so their rules cannot be counted.',
  );
}

/** A table of all the itemsets. Their items are in ascending order. */
export function countsOfAll(kernel: Kernel, blocks: Itemsets[], lookups: Lookups): number {
  const rows = blocks.reduce((sum, block) => sum + rowCount(block), 0);
  const table = newTable(kernel, rows, lookups);
  for (const block of blocks) withTable(kernel, block, (at) => kernel.call.storeCounts(table, at, true));
  for (const block of blocks) strike(kernel, table, block, lookups);
  return checked(kernel, table);
}

function want(kernel: Kernel, table: number, block: Itemsets, first: number, reach: number, entries: number): number {
  return withTable(kernel, block, (at) =>
    kernel.call.wantSubsets(table, at, first, Math.min(reach, LONGEST_RULE), entries),
  );
}

/** Cuts itemsets into batches whose rules each need at most `entries` counts. Neighbours share most of their subsets. */
export function* cutIntoBatches(blocks: Iterable<Itemsets>, lookups: Lookups, entries: number): Iterable<Itemsets> {
  using kernel = Kernel.acquire(undefined, 'much');
  const empty = kernel.call.arenaMark();
  let table = newTable(kernel, entries, lookups);
  const batch: Itemsets[] = [];
  for (const block of blocks) {
    for (let first = 0, end = 0; end < rowCount(block); first = end) {
      end = want(kernel, table, block, first, lookups.reach, entries);
      if (end > first) batch.push(sliceItemsets(block, first, end));
      if (end === rowCount(block)) break;
      if (batch.length === 0) throw tooManyToHold();
      yield concatItemsets(batch.splice(0));
      kernel.call.releaseArena(empty);
      table = newTable(kernel, entries, lookups);
    }
  }
  if (batch.length > 0) yield concatItemsets(batch);
}

/** An empty table with room for what one such batch needs. */
export function tableForBatch(kernel: Kernel, batch: Itemsets, lookups: Lookups, entries: number): number {
  const table = newTable(kernel, entries, lookups);
  for (let row = 0; row < rowCount(batch); row += ROWS_AT_ONCE) {
    const part = sliceItemsets(batch, row, Math.min(row + ROWS_AT_ONCE, rowCount(batch)));
    want(kernel, table, part, 0, lookups.reach, entries);
  }
  return table;
}

/** Fills such a table from all the itemsets as they pass. It is `checked` after the last. */
export function pickCounts(kernel: Kernel, table: number, block: Itemsets, lookups: Lookups): void {
  withTable(kernel, block, (at) => kernel.call.storeCounts(table, at, false));
  strike(kernel, table, block, lookups);
}

// The kernels of the PCY family: tables of hashed pairs, their bitmaps, and the sparse count behind the bitmaps.
import { concatItemsets, type Itemsets } from '../../model/results/itemsets.js';
import { evenOffsets, type Rows, RowsBuilder } from '../../model/rows.js';
import { compareRows, sortedOrder } from '../common/row-order.js';
import { Kernel } from '../kernel.js';

export interface PairFilter {
  /** The buckets in each table. */
  buckets: number;
  /** For each table so far, a bit for each bucket that is frequent. */
  bitmaps: Uint32Array[];
  itemHashes: Uint32Array;
}

/** A table's counts stop here, above any threshold. */
const FULL_BUCKET = 2 ** 31;

export function addTables(a: Uint32Array, b: Uint32Array): Uint32Array {
  for (let i = 0; i < a.length; i++) a[i] = Math.min(FULL_BUCKET, a[i] + b[i]);
  return a;
}

/** A bit for each bucket that is frequent. */
export function toBitmap(table: Uint32Array, minCount: number): Uint32Array {
  const bitmap = new Uint32Array(Math.ceil(table.length / 32));
  for (let bucket = 0; bucket < table.length; bucket++)
    if (table[bucket] >= minCount) bitmap[bucket >>> 5] |= 1 << bucket;
  return bitmap;
}

/** Enough buckets that the mean count is a quarter of the threshold. */
export function bucketsFor(pairs: number, minCount: number): number {
  return Math.max(1024, Math.ceil((4 * pairs) / minCount));
}

function startFilter(kernel: Kernel, { buckets, bitmaps, itemHashes }: PairFilter, newTables: number) {
  const bitmapBytes = 4 * Math.ceil(buckets / 32);
  const bitmapsAt = kernel.call.allocate(bitmapBytes * bitmaps.length);
  for (const [index, bitmap] of bitmaps.entries()) kernel.put(bitmap, bitmapsAt + index * bitmapBytes);
  const table = kernel.zeros(4 * buckets * newTables);
  const pruned = kernel.zeros(8 * bitmaps.length);
  const address = kernel.call.newPairFilter(buckets, table, newTables, bitmapsAt, bitmaps.length, pruned);
  return { address, table, pruned, hashes: kernel.put(itemHashes) };
}

/** A new table, with a hash function of its own, of the pairs that the filter lets through. */
export function hashPairs(baskets: Iterable<Rows>, filter: PairFilter): Uint32Array {
  return Kernel.use((kernel) => {
    const { address, table, hashes } = startFilter(kernel, filter, 1);
    kernel.forEachBlock(baskets, (rows) => kernel.call.rehashPairs(address, ...rows, hashes));
    return kernel.uints(table, filter.buckets).slice();
  });
}

/**
 * Counts the pairs that the filter lets through. It starts a new table whenever one holds `mostPairs`. `pruned` has,
 * for each bitmap, the occurrences of pairs that it was the first to stop.
 */
export function* countFilteredPairs(baskets: Iterable<Rows>, filter: PairFilter, mostPairs: number) {
  using kernel = Kernel.acquire();
  const { call } = kernel;
  const empty = call.arenaMark();
  const start = () => ({ ...startFilter(kernel, filter, 0), sparse: call.newSparseTable() });
  let at = start();
  const take = () => ({
    pairs: takePairs(kernel, at.sparse, filter.itemHashes.length),
    pruned: kernel.floats(at.pruned, filter.bitmaps.length).slice(),
  });
  for (const block of baskets) {
    const mark = call.arenaMark();
    const rows = kernel.putRows([block]);
    const loaded = call.arenaMark();
    call.countSparsePairs(at.sparse, at.address, ...rows, at.hashes);
    // A table that has grown lies above the block, and must stay.
    if (call.arenaMark() === loaded) call.releaseArena(mark);
    if (call.sparseSize(at.sparse) < mostPairs) continue;
    yield take();
    call.releaseArena(empty);
    at = start();
  }
  yield take();
}

function takePairs(kernel: Kernel, sparse: number, itemCount: number): Itemsets {
  const size = kernel.call.sparseSize(sparse);
  const counts = kernel.call.reserve(4 * size);
  return {
    offsets: evenOffsets(size, 2),
    items: kernel.takeItems(kernel.call.packSparsePairs(sparse, counts), 2 * size, itemCount),
    counts: kernel.uints(counts, size).slice(),
  };
}

/** Sorts pairs, and adds up the counts of equal ones. */
export function sumPairs(...blocks: Itemsets[]): Itemsets {
  const rows = concatItemsets(blocks);
  const order = sortedOrder(rows);
  const builder = RowsBuilder.like(rows);
  for (let i = 0; i < order.length; ) {
    const first = order[i];
    let sum = 0;
    for (; i < order.length && compareRows(rows, first, rows, order[i]) === 0; i++) {
      sum += rows.counts[order[i]];
    }
    builder.copyRow(rows, first, sum);
  }
  return builder.takeWithCounts();
}

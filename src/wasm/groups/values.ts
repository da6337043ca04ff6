// The values of given itemsets, through values.kernel.ts.
import { type Rows, rowCount } from '../../model/rows.js';
import { Kernel } from '../kernel.js';
import { VALUE_PLACES } from '../kernels.generated.js';

/** Baskets with their values, and the rank of each of their ids. */
export type ValuedBaskets = [baskets: Rows, ranks: Int32Array];

/** V8 optimises a kernel only between calls. */
const ROWS_AT_ONCE = 4096;

/** The places of each itemset's value. Those of several partitions can be added. */
export function sumValues(blocks: Iterable<ValuedBaskets>, itemsets: Rows, itemCount: number): Float64Array {
  using kernel = Kernel.acquire(undefined, 'much');
  const { call } = kernel;
  const count = rowCount(itemsets);
  const nodes = call.allocate(4 * count);
  const trie = call.newValueTrie(...kernel.putRows([itemsets]), itemCount, nodes);
  const mark = call.arenaMark();
  for (const [baskets, ranks] of blocks) {
    const [[offsets, words, rows], ranksAt] = [kernel.putRows([baskets]), kernel.put(ranks)];
    for (let row = 0; row < rows; row += ROWS_AT_ONCE)
      call.addValues(trie, offsets + 4 * row, words, Math.min(ROWS_AT_ONCE, rows - row), ranksAt);
    call.releaseArena(mark);
  }
  const sums = call.allocate(8 * VALUE_PLACES * count);
  call.copySums(nodes, count, sums);
  return kernel.floats(sums, VALUE_PLACES * count).slice();
}

/** For each itemset, the double that is nearest to the exact sum. */
export function valuesOfSums(sums: Float64Array): Float64Array {
  return new Float64Array(sums.length / VALUE_PLACES).map((_, row) => {
    const [a, b, c, d] = sums.subarray(VALUE_PLACES * row, VALUE_PLACES * (row + 1));
    if (d === 0 && Math.abs(a) + 1e4 * Math.abs(b) + 1e10 * Math.abs(c) < 2 ** 53)
      return (a + 1e4 * b + 1e10 * c) / 1e6;
    return Number(`${BigInt(a) + 10n ** 4n * (BigInt(b) + 10n ** 6n * (BigInt(c) + 10n ** 6n * BigInt(d)))}e-6`);
  });
}

// Apriori's two steps: making the next level's candidates, and counting given candidates.

import { evenOffsets, itemsBelow, type Rows, rowCount } from '../../model/rows.js';
import { Kernel } from '../kernel.js';

const MOST_BLOCK_ITEMS = 1 << 26;

/**
 * The join and prune steps. `level` holds itemsets of one size, sorted. Two that differ only in their last item are
 * joined, and the result is kept if all its subsets are in the level. Yields sorted blocks of about `blockItems`.
 */
export function* nextCandidates(level: Rows, blockItems: number): Generator<Rows> {
  const size = level.offsets[1] ?? 0;
  using kernel = Kernel.acquire();
  const { call } = kernel;
  const [, items, rows] = kernel.putRows([level]);
  const joiner = call.newJoiner(items, rows, size);
  const blockRows = Math.ceil(Math.min(blockItems, MOST_BLOCK_ITEMS) / (size + 1));
  // The row that fills a block may add a candidate for every other.
  const joined = call.reserve(4 * ((Math.min(blockRows, rows ** 2) + rows) * (size + 1) + 8));
  for (let row = 0, count = 0; row < rows; row++) {
    count += call.joinRow(joiner, row, joined + 4 * count * (size + 1));
    if (count === 0 || (count < blockRows && row + 1 < rows)) continue;
    const taken = kernel.takeItems(joined, count * (size + 1), itemsBelow(level));
    yield { offsets: evenOffsets(count, size + 1), items: taken };
    count = 0;
  }
}

/** How many baskets hold each candidate. It is fastest when the candidates are sorted. */
export function countCandidates(baskets: Iterable<Rows>, candidates: Rows, itemCount: number): Uint32Array {
  return Kernel.use((kernel) => {
    const counter = kernel.call.newCounter(...kernel.putRows([candidates]), itemCount);
    kernel.call.addBitsets(counter, itemCount);
    const counts = kernel.zeros(4 * rowCount(candidates));
    kernel.forEachBlock(baskets, (rows) => kernel.call.countCandidates(counter, ...rows, counts));
    return kernel.uints(counts, rowCount(candidates)).slice();
  });
}

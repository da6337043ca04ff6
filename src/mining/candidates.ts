// Apriori's two steps: making the next level's candidates, and counting given candidates.
import { findWithout, indexRows } from './itemset-index.js';
import { Kernel } from './kernel.js';
import { type Rows, RowsBuilder, rowCount } from './rows.js';

/**
 * The join and prune steps. `level` holds itemsets of one size, sorted. Two that differ only in their last item are
 * joined, and the result is kept if all its subsets are in the level. Yields sorted blocks of about `blockItems`.
 */
export function* nextCandidates(level: Rows, blockItems: number): Generator<Rows> {
  const { offsets, items } = level;
  const size = offsets[1] ?? 0;
  const index = indexRows(level);
  const builder = RowsBuilder.like(level);
  const joined = new Uint32Array(size + 1);
  for (let first = 0; first < rowCount(level); first++) {
    for (let i = 0; i < size; i++) joined[i] = items[offsets[first] + i];
    for (let second = first + 1; second < rowCount(level); second++) {
      let common = 0;
      while (common < size - 1 && items[offsets[second] + common] === joined[common]) common++;
      if (common < size - 1) break;
      joined[size] = items[offsets[second + 1] - 1];
      let omitted = 0;
      while (omitted < size - 1 && findWithout(index, joined, 0, size + 1, omitted) >= 0) omitted++;
      if (omitted < size - 1) continue;
      builder.pushRange(joined, 0, size + 1);
      builder.endRow();
    }
    if (builder.length >= blockItems) yield builder.take();
  }
  if (builder.rows > 0) yield builder.take();
}

/** How many baskets hold each candidate. It is fastest when the candidates are sorted. */
export function countCandidates(baskets: Iterable<Rows>, candidates: Rows, itemCount: number): Uint32Array {
  return Kernel.use((kernel) => {
    kernel.call.startCounting(...kernel.putRows([candidates]), itemCount);
    const counts = kernel.zeros(4 * rowCount(candidates));
    kernel.forEachBlock(baskets, (rows) => kernel.call.countCandidates(...rows, counts));
    return kernel.uints(counts, rowCount(candidates)).slice();
  });
}

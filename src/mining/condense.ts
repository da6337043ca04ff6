import { filterItemsets, type Itemsets, type Target } from '../model/results/itemsets.js';
import { findWithout, type RowIndex } from './itemset-index.js';

/** Picks the closed or the maximal ones from all frequent itemsets, by striking out each one's direct subsets. */
export function condense(index: RowIndex<Itemsets>, target: Target): Itemsets {
  const { offsets, items, counts } = index.rows;
  const struck = new Uint8Array(counts.length);
  for (let row = 0; row < counts.length; row++) {
    for (let omitted = offsets[row]; omitted < offsets[row + 1]; omitted++) {
      const subset = findWithout(index, items, offsets[row], offsets[row + 1], omitted);
      if (subset >= 0 && (target === 'maximal' || counts[subset] === counts[row])) struck[subset] = 1;
    }
  }
  return filterItemsets(index.rows, counts, (row) => !struck[row]);
}

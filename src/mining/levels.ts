// The level-wise loop of Apriori and its kin, whether the counting is done in one task or by stages.
import { concatItemsets, type Itemsets } from '../model/results/itemsets.js';
import { rowCount } from '../model/rows.js';
import { liveItems } from '../wasm/mine/recode.js';

/**
 * Gives each `size` with the `previous` level's frequent itemsets, sorted, and for `trimBaskets` the items that are
 * `live` in those. The caller adds this level's to `frequent`, in sorted order, before it asks for the next.
 */
export function* levelsAbove(frequentItems: Itemsets, itemCount: number, maxSize: number) {
  let previous = frequentItems;
  // An itemset has as many subsets in the level before as it has items.
  for (let size = 2; size <= maxSize && rowCount(previous) >= size; size++) {
    const frequent: Itemsets[] = [];
    yield { size, previous, live: liveItems(previous, itemCount), frequent };
    previous = concatItemsets(frequent);
  }
}

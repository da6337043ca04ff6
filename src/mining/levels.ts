// The level-wise loop of Apriori and its kin, whether the counting is done in one task or by stages.
import { concatItemsets, type Itemsets } from '../model/results/itemsets.js';
import { rowCount } from '../model/rows.js';
import { liveItems } from '../wasm/mine/recode.js';

export interface Level {
  /** The number of items in this level's itemsets. */
  size: number;
  /** The frequent itemsets with one item fewer, sorted. */
  previous: Itemsets;
  /** For `trimBaskets`. An item that is in none of those is in no frequent itemset of this size. */
  live: Int32Array;
  /** The caller adds this level's frequent itemsets, in sorted order, before it asks for the next. */
  frequent: Itemsets[];
}

export function* levelsAbove(frequentItems: Itemsets, itemCount: number, maxSize: number): Generator<Level> {
  let previous = frequentItems;
  // An itemset has as many subsets in the level before as it has items.
  for (let size = 2; size <= maxSize && rowCount(previous) >= size; size++) {
    const frequent: Itemsets[] = [];
    yield { size, previous, live: liveItems(previous, itemCount), frequent };
    previous = concatItemsets(frequent);
  }
}

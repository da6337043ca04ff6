// Counts given itemsets. Every task gets them all, and the tasks' counts are added up, so the baskets are passed over
// once, however many itemsets there are. Each record is a block of many rows.
import { currentTask, type Dataset } from '../../src/engine/index.js';
import { distinctLongSets } from '../../src/mining/given-sets.js';
import { addVectors } from '../../src/model/results/itemsets.js';
import { batchesOf, type Rows, rowCount } from '../../src/model/rows.js';
import { forVectorsOf } from '../../src/planning/driver-itemsets.js';
import { projectedAtOnce } from '../../src/planning/search-plan.js';
import { byLeader, countLed, type LedItemsets } from '../../src/wasm/mine/search/given.js';

export interface RankedBaskets {
  /** Their ranks may be in any order. */
  baskets: Dataset<Rows>;
  /** The number of all baskets, and by rank of those that hold an item. */
  total: number;
  itemCounts: Uint32Array;
}

/** How many baskets hold each of the itemsets, which are ascending ranks. Pass one has counted the single items. */
export async function countItemsets({ baskets, total, itemCounts }: RankedBaskets, all: Rows): Promise<Uint32Array> {
  const { distinct, places } = distinctLongSets(all);
  const counts =
    rowCount(distinct) === 0
      ? []
      : await forVectorsOf(4 * rowCount(distinct), baskets)
          .mapPartitions(countInPartition, await baskets.context.broadcast(byLeader(distinct, itemCounts.length)))
          .named('count itemsets')
          .reduce(addVectors);
  return places.map((place, row) => {
    const size = all.offsets[row + 1] - all.offsets[row];
    return size > 1 ? counts[place] : size === 1 ? itemCounts[all.items[all.offsets[row]]] : total;
  });
}

export function countInPartition(baskets: Iterable<Rows>, given: LedItemsets): Uint32Array[] {
  return [countLed(batchesOf(baskets, projectedAtOnce(given.partners, currentTask().memory)), given)];
}

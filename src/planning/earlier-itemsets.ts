// The itemsets that a question of prepared baskets found, which answer the next ones at that threshold or above.

import { filterItemsets, type Itemsets } from '../model/results/itemsets.js';
import { nothingIfTooMany } from '../model/results/result-limits.js';
import { formatCount } from '../model/text.js';
import { DriverItemsets } from './driver-itemsets.js';
import type { Algorithm, Found, Problem } from './problem.js';

/** More are better left with the workers, which write them as they find them. */
const MOST_KEPT = 500_000;

interface Kept extends Pick<Problem, 'minCount' | 'maxSize'> {
  /** An item has the same rank at any threshold. */
  blocks: Itemsets[];
  partitions: number;
}

export class EarlierItemsets {
  private kept: Kept | undefined;

  /** The algorithm, but for a problem on the `whole` baskets that the kept itemsets answer. */
  inPlaceOf(algorithm: Algorithm, whole: Problem): Algorithm {
    const isWhole = ({ baskets, itemCounts }: Problem): boolean =>
      baskets === whole.baskets && itemCounts === whole.itemCounts;
    return {
      mine: async (problem) =>
        isWhole(problem)
          ? (this.recall(problem) ?? this.keep(await algorithm.mine(problem), problem))
          : algorithm.mine(problem),
    };
  }

  private recall({ context, minCount, maxSize }: Problem): Found | undefined {
    const { kept } = this;
    if (!kept || minCount < kept.minCount || maxSize > kept.maxSize) return undefined;
    const held = new DriverItemsets(context, Number.POSITIVE_INFINITY);
    for (const block of kept.blocks) {
      const { counts, offsets } = block;
      held.add(
        filterItemsets(block, counts, (row) => counts[row] >= minCount && offsets[row + 1] - offsets[row] <= maxSize),
      );
    }
    const plan = `auto: from the itemsets of an earlier call, at a count of ${formatCount(kept.minCount)}`;
    return { itemsets: held.toDataset(), plan, partitions: kept.partitions };
  }

  private async keep(found: Found, { context, minCount, maxSize, target, limit }: Problem): Promise<Found> {
    if (found.condensed && target !== 'all') return found;
    const held = new DriverItemsets(context, Math.min(limit, MOST_KEPT));
    if (!(await held.addAll(found.itemsets, maxSize).catch(nothingIfTooMany))) return found;
    this.kept = { minCount, maxSize, blocks: held.blocks, partitions: found.partitions };
    return { ...found, itemsets: held.toDataset() };
  }
}

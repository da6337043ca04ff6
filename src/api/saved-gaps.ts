// Says where saved itemsets cannot show that they hold all that a question about rules needs.

import type { RuleQuery } from '../../jobs/rules.js';
import type { Itemsets } from '../model/itemsets.js';
import { filterRows } from '../model/rows.js';
import { nextCandidates } from '../wasm/candidates.js';
import { distinctRows } from '../wasm/row-order.js';
import { ESTIMATES } from './miner.js';
import type { SavedFile } from './saved.js';
import type { SavedItemsets } from './saved-itemsets.js';

const USE_SAVE = 'Write the itemsets with --save, or run rules on the baskets.';

export function gapsIn({ file, header }: SavedFile, saved: SavedItemsets, { sizes, target }: RuleQuery): string[] {
  const { savedCount, minCount, itemsets, approximate } = saved;
  // Whether an itemset is closed or maximal depends on those with one more item.
  const neededSize = sizes.maxSize + Number(target !== 'all');
  const gaps: string[] = [];
  if (approximate) gaps.push(ESTIMATES);
  if (header?.sampled)
    gaps.push(`${file.name} was mined from a sample, so the rules of itemsets that were rare in it are missing.`);

  if (header) {
    if (header.maxSize && header.maxSize < neededSize)
      gaps.push(`The itemsets were saved with --max-size ${header.maxSize}, so there are no larger rules.`);
    if (header.rows === header.top && minCount === savedCount) {
      gaps.push(
        `The itemsets were saved with --top ${header.top}, which may have cut ties at a count of ${savedCount}, so rules ` +
          `of that count may be missing. Add --min-count ${savedCount + 1}, or save the itemsets without --top.`,
      );
    }
    return gaps;
  }

  if (minCount < savedCount) {
    gaps.push(
      `Plain JSON Lines do not say at which threshold they were mined, so rules of rarer itemsets may be missing. ${USE_SAVE}`,
    );
  } else if (minCount === savedCount) {
    gaps.push(
      `Plain JSON Lines do not say whether --top cut ties at a count of ${savedCount}, so rules of that count may be missing. ${USE_SAVE}`,
    );
  }
  const largest = sizeThatMayBeCut(itemsets);
  if (largest !== undefined && largest < neededSize) {
    const effect = target === 'all' ? 'larger rules may be missing' : `those of that size may not be ${target}`;
    gaps.push(
      `Plain JSON Lines do not say whether --max-size ${largest} cut the itemsets short, so ${effect}. ${USE_SAVE}`,
    );
  }
  return gaps;
}

/** The size of the largest itemsets, unless they show that no larger one is frequent: each would lack a subset. */
function sizeThatMayBeCut(itemsets: Itemsets): number | undefined {
  const sizeOf = (row: number): number => itemsets.offsets[row + 1] - itemsets.offsets[row];
  const largest = itemsets.counts.reduce((most, _, row) => Math.max(most, sizeOf(row)), 0);
  const [larger] = nextCandidates(distinctRows([filterRows(itemsets, (row) => sizeOf(row) === largest)]), 1);
  return larger ? largest : undefined;
}

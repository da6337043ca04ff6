// Finds the itemsets of --top: at the threshold that gives enough, and of those the first.

import type { Dataset } from '../../engine/index.js';
import type { Families } from '../../model/results/itemsets.js';
import { tooManyToHold } from '../../model/results/result-limits.js';
import { TalliedFamilies, withCounts } from '../../output/top-itemsets.js';
import { descend, itemsetsWorthFinding } from '../../planning/top.js';
import { MOST_WRITTEN } from '../run/question.js';
import type { Mined, Miner, Query } from './miner.js';

type Tallied = { mined: Mined; tallied: TalliedFamilies };

/** How many families below the least size are worth passing over. */
const mostShort = ({ request }: Miner): number => Math.max(MOST_WRITTEN, request.limit);

async function tallyAt(miner: Miner, query: Query, limit: number): Promise<Tallied> {
  const mined = await miner.mineSelected(query, limit);
  const { sizes } = miner.request;
  return {
    mined,
    tallied: await TalliedFamilies.of(mined.found.itemsets, sizes, miner.toFind(limit), mostShort(miner)),
  };
}

/** The first of the itemsets, after any that are known to be `higher`. */
async function firstOf(miner: Miner, { mined, tallied }: Tallied, wanted: number, higher?: Dataset<Families>) {
  const cut = tallied.cutAt(wanted);
  if (cut && cut.above + cut.ties > wanted) {
    const tie = `More itemsets tie with the last one, at a count of ${cut.count}.`;
    miner.warnings.add(`${tie} Smaller ones were preferred, then by name.`);
  }
  const first = await tallied.first(wanted, mined.names);
  const minCount = cut && miner.request.target !== 'maximal' ? cut.count : mined.minCount;
  return { ...mined, minCount, found: { ...mined.found, itemsets: higher?.union(first) ?? first } };
}

/** `floor.minCount` is the lowest threshold to try. */
export async function mostFrequent(miner: Miner, floor: Query, wanted: number): Promise<Mined> {
  // What is maximal depends on the threshold, so that cannot be raised.
  if (floor.target === 'maximal') return firstOf(miner, await tallyAt(miner, floor, miner.request.limit), wanted);
  const start = miner.countOfItem(miner.selects ? 1 : wanted);
  let earlier: Tallied | undefined;
  const descent = await descend(wanted, start, floor.minCount, async (minCount) => {
    const attempt = await tallyAt(miner, { ...floor, minCount }, itemsetsWorthFinding(wanted));
    earlier?.tallied.release();
    earlier = attempt;
    const { itemsets: rows } = attempt.tallied;
    return { ...attempt, rows, quarter: attempt.tallied.cutAt(rows / 4) };
  });
  if (!('crowded' in descent)) return firstOf(miner, descent, wanted);
  return smallestTies(miner, { ...floor, minCount: descent.crowded }, wanted, descent.above?.tallied);
}

/**
 * At this count there are too many itemsets to find. The smaller ones come first, so sizes are added one by one. Ranks
 * go by count, so the items of those `above` keep their ranks.
 */
async function smallestTies(miner: Miner, query: Query, wanted: number, above?: TalliedFamilies): Promise<Mined> {
  const { sizes, limit } = miner.request;
  const left = wanted - (above?.itemsets ?? 0);
  for (let maxSize = sizes.minSize; ; maxSize++) {
    const mined = await miner.mineSelected({ ...query, maxSize }, limit);
    const ties = mined.found.itemsets.map(withCounts, query.minCount);
    const tallied = await TalliedFamilies.of(ties, { ...sizes, maxSize }, limit, mostShort(miner));
    if (tallied.itemsets > left) return firstOf(miner, { mined, tallied }, left, above?.families);
    tallied.release();
    // Without an itemset of the least size there is no longer one. Closed itemsets may skip sizes.
    const hasNone = query.target === 'all' && left === wanted && tallied.itemsets === 0;
    // The crowd was one of itemsets that are not selected, and at a lower count it is larger still.
    if (hasNone || maxSize >= Math.min(query.maxSize, mined.names.length)) throw tooManyToHold();
  }
}

// Whole algorithms on one partition in memory, for the first round of SON.

import type { Defaults } from '../model/options/types.generated.js';
import { type Families, frequentItems, type Itemsets, keepFrequent } from '../model/results/itemsets.js';
import { concatRows, type Rows, rowCount } from '../model/rows.js';
import { countCandidates, nextCandidates } from '../wasm/mine/candidates.js';
import type { PairFilter } from '../wasm/mine/pair-buckets.js';
import { bucketsFor, countFilteredPairs, hashPairs, sumPairs, toBitmap } from '../wasm/mine/pair-buckets.js';
import { liveItems, trimBaskets } from '../wasm/mine/recode.js';
import { search } from '../wasm/mine/search/search.js';
import { countItems } from '../wasm/mine/tally.js';
import { countPairs, frequentPairs, pairsAmong, sliceTriangle } from '../wasm/mine/triangle.js';
import { fpGrowth, type GrowthGoal } from './fp-growth.js';
import { levelsAbove } from './levels.js';

export interface LocalGoal extends GrowthGoal {
  /** The bytes that tables of counts may take. */
  memory: number;
}

type PairFinder = (baskets: Rows[], goal: LocalGoal) => Itemsets;

const pairsByTriangle: PairFinder = (baskets, { itemCount, minCount, memory }) =>
  sumPairs(
    ...sliceTriangle({ from: 1, to: itemCount }, memory / 16).map((slice) => {
      const tallies = Array.from(countPairs(baskets, [slice]), ([, tally]) => tally);
      return frequentPairs(tallies, slice, minCount);
    }),
  );

const pairsByBuckets: PairFinder = (baskets, { itemCount, minCount, memory }) => {
  let pairs = 0;
  for (const { offsets } of baskets) {
    for (let row = 1; row < offsets.length; row++) pairs += pairsAmong(offsets[row] - offsets[row - 1]);
  }
  const buckets = Math.min(bucketsFor(pairs, minCount), Math.floor(memory / 16));
  const filter: PairFilter = { buckets, bitmaps: [], itemHashes: new Uint32Array(itemCount).map((_, item) => item) };
  filter.bitmaps.push(toBitmap(hashPairs(baskets, filter), minCount));
  const counted = sumPairs(...Array.from(countFilteredPairs(baskets, filter, memory / 128), ({ pairs }) => pairs));
  return keepFrequent(counted, counted.counts, minCount);
};

function* mineByLevels(allBaskets: Rows[], goal: LocalGoal, findPairs: PairFinder): Generator<Itemsets> {
  const { itemCount, minCount, maxSize, memory } = goal;
  let baskets = allBaskets;
  const singles = frequentItems(countItems(baskets, itemCount), minCount);
  yield singles;
  for (const { size, previous, live, frequent } of levelsAbove(singles, itemCount, maxSize)) {
    baskets = baskets.map((block) => trimBaskets(block, live, size));
    for (const part of size === 2 ? [findPairs(baskets, goal)] : countLevel(baskets, previous, goal, memory / 32)) {
      frequent.push(part);
      yield part;
    }
  }
}

function* countLevel(baskets: Rows[], previous: Rows, goal: LocalGoal, blockItems: number): Generator<Itemsets> {
  for (const candidates of nextCandidates(previous, blockItems)) {
    yield keepFrequent(candidates, countCandidates(baskets, candidates, goal.itemCount), goal.minCount);
  }
}

/** An itemset in one basket of this many costs about as much as a list of rows as it does as a bitset. */
const BITSET_SPARSITY = 256;
/** A pair in a triangle costs about as much as this many baskets in a bitset. */
const BASKETS_PER_PAIR = 128;

/** Picks the start of the search. With a high threshold, most of the work is in the pairs and the rest suits bitsets. */
function* searchAdaptively(baskets: Rows[], goal: LocalGoal): Generator<Families> {
  const { itemCount, minCount, maxSize } = goal;
  const rows = baskets.reduce((sum, block) => sum + rowCount(block), 0);
  const meanLength = baskets.reduce((sum, { items }) => sum + items.length, 0) / rows;
  const denseRoot = minCount * BITSET_SPARSITY >= rows;
  let searched = baskets;
  if (denseRoot && maxSize > 1 && itemCount ** 2 > BASKETS_PER_PAIR * meanLength ** 2 * 2) {
    // An item in no frequent pair is an itemset by itself, and needs no bitset.
    const live = liveItems(pairsByTriangle(baskets, goal), itemCount);
    const counts = countItems(baskets, itemCount);
    yield frequentItems(
      counts.map((count, item) => (live[item] < 0 ? count : 0)),
      minCount,
    );
    searched = baskets.map((block) => trimBaskets(block, live, 1));
  }
  yield* search(searched, { ...goal, target: 'all', onlyBitsets: false, denseRoot });
}

export type LocalMiner = Defaults['mine']['localMiner'];

export const LOCAL_MINERS: Record<LocalMiner, (baskets: Rows[], goal: LocalGoal) => Iterable<Families>> = {
  auto: searchAdaptively,
  eclat: (baskets, goal) => search(baskets, { ...goal, target: 'all', onlyBitsets: true }),
  fpgrowth: (baskets, goal) => fpGrowth(concatRows(baskets), goal),
  apriori: (baskets, goal) => mineByLevels(baskets, goal, pairsByTriangle),
  pcy: (baskets, goal) => mineByLevels(baskets, goal, pairsByBuckets),
};

// Compares what is recommended for baskets with the items that were hidden from them.
import { sumOf } from '../model/arrays.js';
import type { Scores } from '../model/results/evaluation.js';
import { addVectors } from '../model/results/itemsets.js';
import { type Rows, rowCount } from '../model/rows.js';

export type Hits = ReturnType<typeof noHits>;

/** Of the rules alone, of their lists filled up with popular items, and of popular items alone. */
export interface Outcome extends Record<'rules' | 'filled' | 'popular', Hits> {
  /** The baskets for which just one of the last two hits. */
  disagreements: number;
}

export const noHits = (top: number, itemCount: number) => ({
  tested: 0,
  /** How often the hidden item stood at each place of the list. */
  byPlace: new Float64Array(top),
  /** The baskets for which anything was recommended. */
  served: 0,
  /** 1 for each item that was ever recommended. */
  used: new Uint8Array(itemCount),
});

function addHits(sum: Hits, more: Hits): Hits {
  addVectors(sum.byPlace, more.byPlace);
  for (let item = 0; item < more.used.length; item++) sum.used[item] |= more.used[item];
  return { ...sum, tested: sum.tested + more.tested, served: sum.served + more.served };
}

export const addOutcomes = (sum: Outcome, more: Outcome): Outcome => ({
  rules: addHits(sum.rules, more.rules),
  filled: addHits(sum.filled, more.filled),
  popular: addHits(sum.popular, more.popular),
  disagreements: sum.disagreements + more.disagreements,
});

/** Of `alone`, and of `filled`, which is that with popular items. So many items might have been recommended. */
export function scoresOf(alone: Hits, filled: Hits, popular: Hits, itemCount: number): Scores {
  const { tested, byPlace, served, used } = alone;
  return {
    hitRate: sumOf(byPlace) / tested,
    mrr: sumOf(byPlace.map((hits, place) => hits / (place + 1))) / tested,
    coverage: served / tested,
    itemCoverage: sumOf(used) / itemCount,
    filledHitRate: sumOf(filled.byPlace) / tested,
    gain: (sumOf(filled.byPlace) - sumOf(popular.byPlace)) / tested,
  };
}

/** The `wanted` commonest items that have a count, commonest first, and then in the order of their texts. */
export function popularItems(counts: Uint32Array, texts: string[], wanted: number): Uint32Array {
  const least = Math.max(1, counts.toSorted().at(-wanted) ?? 0);
  const common = Uint32Array.from(counts.keys()).filter((item) => counts[item] >= least);
  return common.sort((a, b) => counts[b] - counts[a] || (texts[a] < texts[b] ? -1 : 1)).slice(0, wanted);
}

/** A basket's list is its row of `lists`, filled up with those of `fillers` that are in neither. Returns 1 for each hit. */
export function scoreLists(
  hits: Hits,
  baskets: Rows,
  hidden: Uint32Array,
  lists: Rows,
  fillers: Uint32Array,
): Uint8Array {
  const isHit = new Uint8Array(rowCount(baskets));
  const { byPlace, used } = hits;
  /** The last row, from 1, that had each item in its basket or list. */
  const takenIn = new Int32Array(used.length);
  for (let row = 0; row < rowCount(baskets); row++) {
    let place = 0;
    const offer = (item: number): void => {
      if (takenIn[item] === row + 1) return;
      takenIn[item] = row + 1;
      used[item] = 1;
      if (item === hidden[row]) {
        byPlace[place]++;
        isHit[row] = 1;
      }
      place++;
    };
    for (let at = baskets.offsets[row]; at < baskets.offsets[row + 1]; at++) takenIn[baskets.items[at]] = row + 1;
    for (let at = lists.offsets[row]; at < lists.offsets[row + 1]; at++) offer(lists.items[at]);
    for (let at = 0; at < fillers.length && place < byPlace.length; at++) offer(fillers[at]);
    if (place > 0) hits.served++;
  }
  hits.tested += rowCount(baskets);
  return isHit;
}

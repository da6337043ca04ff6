// Sends rows to the partitions of a shuffle, in blocks, and adds up the pairs that meet there.

import { currentTask } from '../engine/index.js';
import { mix32 } from '../model/hash.js';
import { filterItemsets, type Itemsets } from '../model/results/itemsets.js';
import { type Rows, rowCount } from '../model/rows.js';
import { sumPairs } from '../wasm/mine/pair-buckets.js';
import { routeRows } from '../wasm/mine/parcels.js';

/** By the first two items, which keeps together the candidates that are cheap to count together. */
export function routeCandidates(blocks: Iterable<Rows>, reducers: number): Iterable<[number, Rows]> {
  return routeRows(blocks, reducers, currentTask().memory, ({ offsets, items }, parcels) => {
    for (let row = 0; row < offsets.length - 1; row++) {
      const second = Math.min(offsets[row] + 1, offsets[row + 1] - 1);
      parcels.send(mix32(items[offsets[row]] * 31 + items[second]) % reducers, offsets[row], offsets[row + 1]);
    }
  });
}

/** Deals rows out evenly. */
export function dealRows(blocks: Iterable<Rows>, partitions: number): Iterable<[number, Rows]> {
  const { partition, memory } = currentTask();
  let [rounds, leftInRound, next] = [0, 0, 0];
  return routeRows(blocks, partitions, memory, ({ offsets }, parcels) => {
    for (let row = 0; row < offsets.length - 1; row++) {
      if (leftInRound === 0) {
        // Each round starts somewhere else, so that a pattern in the file cannot keep step with the dealing.
        next = mix32(rounds++ * 8191 + partition) % partitions;
        leftInRound = partitions;
      }
      parcels.send(next, offsets[row], offsets[row + 1]);
      leftInRound--;
      if (++next === partitions) next = 0;
    }
  });
}

// Adds up the counts of pairs that several partitions have counted.

/** Deals a block of counted pairs out, so that equal pairs meet at one reducer. */
export function* routePairs(pairs: Itemsets, reducers: number): Generator<[number, Itemsets]> {
  const reducerOf = (row: number): number => (pairs.items[2 * row] + pairs.items[2 * row + 1]) % reducers;
  for (let reducer = 0; reducer < reducers; reducer++) {
    yield [reducer, filterItemsets(pairs, pairs.counts, (row) => reducerOf(row) === reducer)];
  }
}

/** As `sumPairs`, but it holds few more pairs than are different. */
export function sumPairStream(blocks: Iterable<Itemsets>): Itemsets {
  let pending: Itemsets[] = [];
  let rows = 0;
  for (const block of blocks) {
    pending.push(block);
    rows += rowCount(block);
    if (rows < 2 * rowCount(pending[0]) + (1 << 18)) continue;
    pending = [sumPairs(...pending)];
    rows = rowCount(pending[0]);
  }
  return sumPairs(...pending);
}

// Adds up the counts of pairs that several partitions have counted.
import { filterItemsets, type Itemsets } from '../model/results/itemsets.js';
import { rowCount } from '../model/rows.js';
import { sumPairs } from '../wasm/mine/pair-buckets.js';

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

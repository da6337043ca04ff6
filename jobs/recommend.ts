// Recommends items for every basket. The rules are few beside the baskets, so every task gets them all, in an index,
// and no basket has to move.
import type { Counters, Dataset } from '../src/engine/index.js';
import { type KeyedRows, pickKeys } from '../src/model/keyed-rows.js';
import type { RuleList } from '../src/model/results/rule-list.js';
import { rowCount } from '../src/model/rows.js';
import { indexRules, type Recommended, type RuleIndex, recommendFor } from '../src/wasm/rules/rule-index.js';

export type KeyedRecommended = Recommended & Pick<KeyedRows, 'keys'>;

export const RECOMMENDATIONS = 'recommendations';
export const SERVED = 'baskets with a recommendation';

/** Without --top, a block of baskets can have millions. */
const RECOMMENDATIONS_PER_BLOCK = 1 << 14;

export async function recommendItems(
  baskets: Dataset<KeyedRows>,
  rules: RuleList,
  { itemCount, top, counters }: { itemCount: number; top: number; counters: Counters },
): Promise<Dataset<KeyedRecommended>> {
  const index = await baskets.context.broadcast(indexRules(rules, itemCount));
  return baskets.flatMap(recommendBlock, index, top, counters).named('recommend');
}

export function* recommendBlock(
  { offsets, items, keys }: KeyedRows,
  index: RuleIndex,
  top: number,
  counters: Counters,
): Generator<KeyedRecommended> {
  for (let first = 0; first + 1 < offsets.length; ) {
    const found = recommendFor(index, { offsets: offsets.subarray(first), items }, top, RECOMMENDATIONS_PER_BLOCK);
    const rows = new Uint32Array(rowCount(found));
    let served = 0;
    for (let row = 0; row < rows.length; row++) {
      rows[row] = first++;
      if (found.offsets[row + 1] > found.offsets[row]) served++;
    }
    counters.add(RECOMMENDATIONS, found.items.length);
    counters.add(SERVED, served);
    yield { ...found, keys: pickKeys(keys, rows) };
  }
}

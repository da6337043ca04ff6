// Recommends items for every basket. The rules are few beside the baskets, so every task gets them all, in an index,
// and no basket has to move.
import type { Counters, Dataset } from '../../src/engine/index.js';
import { type KeyedRows, pickKeys } from '../../src/model/keyed-rows.js';
import type { RuleList } from '../../src/model/results/rule-list.js';
import { rowCount } from '../../src/model/rows.js';
import { indexRules, type Recommended, type RuleIndex, recommendFor } from '../../src/wasm/rules/rule-index.js';

export type KeyedRecommended = Recommended & Pick<KeyedRows, 'keys'>;

export const RECOMMENDATIONS = 'recommendations';
export const SERVED = 'baskets with a recommendation';
export const BUNDLED = 'recommendations by a rule with several consequents';

/** Without --top, a block of baskets can have millions. */
const RECOMMENDATIONS_PER_BLOCK = 1 << 14;

export async function recommendItems(
  baskets: Dataset<KeyedRows>,
  rules: RuleList,
  { itemCount, top, counters }: { itemCount: number; top: number; counters: Counters },
): Promise<Dataset<KeyedRecommended>> {
  const index = await baskets.context.broadcast(indexRules(rules, itemCount));
  const ends = rules.consequents.offsets;
  const isBundle = await baskets.context.broadcast(
    new Uint8Array(ends.length - 1).map((_, rule) => Number(ends[rule + 1] - ends[rule] > 1)),
  );
  return baskets.flatMap(recommendBlock, index, isBundle, top, counters).named('recommend');
}

function countBundled(rules: Uint32Array, isBundle: Uint8Array): number {
  let bundled = 0;
  for (let at = 0; at < rules.length; at++) bundled += isBundle[rules[at]];
  return bundled;
}

export function* recommendBlock(
  { offsets, items, keys }: KeyedRows,
  index: RuleIndex,
  isBundle: Uint8Array,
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
    counters.add(BUNDLED, countBundled(found.rules, isBundle));
    yield { ...found, keys: pickKeys(keys, rows) };
  }
}

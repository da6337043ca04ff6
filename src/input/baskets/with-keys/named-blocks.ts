// Scanned baskets in blocks that stand alone, so that no one needs a list of all the input's items.

import type { NamedRows } from '../../../model/keyed-rows.js';
import { grown, type Rows } from '../../../model/rows.js';
import { recode } from '../../../wasm/mine/recode.js';
import { newItemsOf, type Scanned } from '../item-scanner.js';
import { keysOfBlock } from './keyed-scan.js';

/** `places` is all zeros before and after. */
function ownItems({ offsets, items }: Rows, known: string[], places: Int32Array): Rows & { names: string[] } {
  const ids: number[] = [];
  const own = new Uint32Array(items.length);
  for (let at = 0; at < items.length; at++) {
    places[items[at]] ||= ids.push(items[at]);
    own[at] = places[items[at]] - 1;
  }
  const sorted = ids.toSorted((a, b) => (known[a] < known[b] ? -1 : 1));
  const newIds = new Int32Array(ids.length);
  for (const [rank, id] of sorted.entries()) {
    newIds[places[id] - 1] = rank;
    places[id] = 0;
  }
  return { ...recode({ offsets, items: own }, newIds, ids.length), names: sorted.map((id) => known[id]) };
}

/** `shown` has the names of the items that have one. */
export function* nameBlocks(records: Iterable<Scanned>, shown: Map<string, string>): Generator<NamedRows> {
  const known: string[] = [];
  let places = new Int32Array(0);
  for (const record of records) {
    if (!('newItems' in record)) continue;
    for (const item of newItemsOf(record)) known.push(shown.get(item) ?? item);
    places = grown(places, known.length);
    if (record.offsets.length > 1) yield { ...ownItems(record, known, places), keys: keysOfBlock(record) };
  }
}

// The different items of some scanned baskets, and those baskets as places in a list of all of them or of their own.

import type { Dataset } from '../../../engine/index.js';
import { UsageError } from '../../../model/errors.js';
import type { BasketKeys, KeyedRows, NamedRows } from '../../../model/keyed-rows.js';
import { option } from '../../../model/options/spelling.js';
import { grown, type Rows } from '../../../model/rows.js';
import { formatBytes, plural } from '../../../model/text.js';
import { recode } from '../../../wasm/mine/recode.js';
import { rankItems } from '../count-items.js';
import { itemOfKey, keysOf, listOfKeys } from '../item-keys.js';
import { newItemsOf, type Scanned } from '../item-scanner.js';
import { keysOfBlock } from './keyed-scan.js';

function markItems({ items }: Rows, isUsed: Uint8Array): void {
  for (let at = 0; at < items.length; at++) isUsed[items[at]] = 1;
}

/** One record for a task's blocks. */
export function listUsedItems(records: Iterable<Scanned>): [Uint8Array] {
  const lists: Uint8Array[] = [];
  let [isUsed, known] = [new Uint8Array(0), 0];
  for (const record of records) {
    if (!('newItems' in record)) continue;
    lists.push(record.newItems);
    for (const byte of record.newItems) if (byte === 0xff) known++;
    isUsed = grown(isUsed, known);
    markItems(record, isUsed);
  }
  return [listOfKeys(keysOf(Buffer.concat(lists)).filter((_, id) => isUsed[id]))];
}

/** What a run holds for each different item besides its text, and for each byte of that, in all its threads. */
const BYTES_PER_ITEM = 200;
const BYTES_PER_BYTE = 8;

function tooManyItems(items: number, memory: number): UsageError {
  return new UsageError(
    `The baskets have more than ${plural(items, 'different item')}, and ${formatBytes(memory)} do not hold them. Raise ${option('memory')}. Without ${option('names')}, csv, tsv, jsonl and xlsx have no such limit.`,
  );
}

export async function usedItems(scanned: Dataset<Scanned>): Promise<string[]> {
  const { memory } = scanned.context.resources;
  const keys = new Set<string>();
  let bytes = 0;
  for await (const list of scanned.mapPartitions(listUsedItems).named('list items')) {
    for (const key of keysOf(list)) {
      if (keys.has(key)) continue;
      bytes += BYTES_PER_ITEM + BYTES_PER_BYTE * key.length;
      if (bytes > memory) throw tooManyItems(keys.size, memory);
      keys.add(key);
    }
  }
  return Array.from(keys, itemOfKey);
}

/** The baskets as ascending places in a `list` of `count` items, which has all of theirs. */
export function* placeItems(records: Iterable<Scanned>, list: Uint8Array, count: number): Generator<KeyedRows> {
  let keys: BasketKeys | undefined;
  function* noted(): Generator<Scanned> {
    for (const record of records) {
      if ('newItems' in record) keys = keysOfBlock(record);
      yield record;
    }
  }
  for (const rows of rankItems(noted(), list, count)) yield { ...rows, keys: keys as BasketKeys };
}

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

/** Blocks that stand alone, so that no one needs a list of all items. `shown` has the names of the items that have one. */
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

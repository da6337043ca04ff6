// The different items of some scanned baskets, and those baskets as places in a list of them.

import type { Dataset } from '../../../engine/index.js';
import { UsageError } from '../../../model/errors.js';
import type { BasketKeys, KeyedRows } from '../../../model/keyed-rows.js';
import { option } from '../../../model/options/spelling.js';
import { grown, type Rows } from '../../../model/rows.js';
import { formatBytes, plural } from '../../../model/text.js';
import { rankItems } from '../count-items.js';
import { itemOfKey, keysOf, listOfKeys } from '../item-keys.js';
import type { Scanned } from '../item-scanner.js';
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

// The job behind `inspect`: it counts every item, however rare, so the counts are merged by a shuffle.
import type { Context } from '../../src/engine/index.js';
import type { BasketSource } from '../../src/input/baskets/basket-source.js';
import { countedItems, everyItem } from '../../src/input/baskets/count-items.js';
import { itemOfKey, keysOf } from '../../src/input/baskets/item-keys.js';
import type { Scanned } from '../../src/input/baskets/item-scanner.js';
import { FirstRows } from '../../src/model/results/first-rows.js';
import { addSizes } from '../../src/model/results/itemsets.js';
import type { Counted } from '../../src/model/results/results.js';
import { rowAt, rowCount } from '../../src/model/rows.js';

const FIRST_BASKETS = 5;
const TOP_ITEMS = 10;

/** `lengths` has the number of baskets by their length, from 0. */
const noBaskets = () => ({ baskets: 0, skippedRows: 0, first: [] as string[][], lengths: [] as number[] });

export function profileBaskets(records: Iterable<Scanned>) {
  const profile = { ...noBaskets(), lengths: [0] };
  const { first, lengths } = profile;
  let keys: string[] = [];
  for (const record of records) {
    if (!('newItems' in record)) {
      keys = [];
      profile.baskets += record.baskets;
      profile.skippedRows += record.skippedRows;
      lengths[0] += record.baskets - record.rows;
      continue;
    }
    const shown = Math.min(FIRST_BASKETS - first.length, rowCount(record));
    if (first.length < FIRST_BASKETS) keys = keys.concat(keysOf(record.newItems));
    for (let row = 0; row < shown; row++) first.push(Array.from(rowAt(record, row), (id) => itemOfKey(keys[id])));
    for (let row = 0; row < rowCount(record); row++) {
      const length = record.offsets[row + 1] - record.offsets[row];
      while (lengths.length <= length) lengths.push(0);
      lengths[length]++;
    }
  }
  return [profile];
}

export const add = (a: number, b: number): number => a + b;

const commonest = (): FirstRows<Counted> => FirstRows.by((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1), TOP_ITEMS);

export function profileItems(items: Iterable<Counted>) {
  // The number of items by their count.
  const itemsByCount = new Map<number, number>();
  const top = commonest();
  for (const counted of items) {
    itemsByCount.set(counted[1], (itemsByCount.get(counted[1]) ?? 0) + 1);
    if (counted[1] >= (top.last?.[1] ?? 0)) top.add(counted);
  }
  return [{ topItems: top.sorted(), itemsByCount }];
}

export async function profile(context: Context, source: BasketSource) {
  const plan = { cleaning: source.cleaning, share: 1, admitted: everyItem(), keepsBaskets: true };
  const scanned = await source.scan(await context.broadcast(plan), true);
  const all = noBaskets();
  const profiles = scanned.mapPartitions(profileBaskets).named('read baskets');
  for await (const { baskets, skippedRows, first, lengths } of profiles) {
    all.baskets += baskets;
    all.skippedRows += skippedRows;
    all.first = [...all.first, ...first].slice(0, FIRST_BASKETS);
    addSizes(all.lengths, lengths);
  }
  const top = commonest();
  const byCount = new Map<number, number>();
  const counts = scanned.mapPartitions(countedItems).reduceByKey(add);
  for await (const { topItems, itemsByCount } of counts.mapPartitions(profileItems).named('count items')) {
    for (const counted of topItems) top.add(counted);
    for (const [count, items] of itemsByCount) byCount.set(count, (byCount.get(count) ?? 0) + items);
  }
  all.skippedRows += source.leftOut().skippedRows;
  return { ...all, topItems: top.sorted(), itemsByCount: byCount };
}

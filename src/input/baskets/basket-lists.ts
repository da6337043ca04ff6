// The baskets of an input as arrays of items, for a user's job.

import type { Context, Dataset } from '../../engine/index.js';
import { sumOf } from '../../model/arrays.js';
import { rowCount } from '../../model/rows.js';
import type { InputOptions } from '../options.js';
import type { Source } from '../sources/sources.js';
import { inputWarnings } from './basket-source.js';
import { everyBasket } from './count-items.js';
import { newItemsOf, type Scanned } from './item-scanner.js';
import { openInput } from './open-input.js';
import { openNames } from './side-files/item-names.js';

export const skippedRowsOf = (record: Scanned): number[] => ('skippedRows' in record ? [record.skippedRows] : []);

export function* listBaskets(records: Iterable<Scanned>, names: Map<string, string>): Generator<string[]> {
  const known: string[] = [];
  for (const record of records) {
    if (!('newItems' in record)) {
      known.length = 0;
      continue;
    }
    for (const item of newItemsOf(record)) known.push(names.get(item) ?? item);
    const { offsets, items } = record;
    for (let row = 0; row < rowCount(record); row++) {
      const basket: string[] = [];
      for (let at = offsets[row]; at < offsets[row + 1]; at++) basket.push(known[items[at]]);
      yield basket;
    }
  }
}

/** It reads the input at once, and keeps it in the miners' compact form. */
export async function openBasketLists(
  context: Context,
  sources: Source[],
  options: InputOptions,
): Promise<{ dataset: Dataset<string[]>; warnings: string[] }> {
  const input = await openInput(context, sources, { ...options, holdsEveryItem: true });
  const aboutNames: string[] = [];
  const nameItems = await openNames(context, options, (warning) => aboutNames.push(warning));
  const { scanned, bytes, warnings } = await input.read(async (source) => {
    const plan = { ...everyBasket(), cleaning: source.cleaning, share: 1 };
    const scanned = await source.scan(await context.broadcast(plan), true);
    const skipped = sumOf(await scanned.flatMap(skippedRowsOf).named('read baskets').collect());
    return { scanned, bytes: source.bytes, warnings: inputWarnings(source, skipped + source.leftOut().skippedRows) };
  });
  const items = options.names === undefined ? [] : await scanned.flatMap(newItemsOf).distinct().collect();
  const names = new Map((await nameItems(items)).map((name, index) => [items[index], name]));
  const baskets = scanned.mapPartitions(listBaskets, await context.broadcast(names));
  return { dataset: baskets.coalesce(context.partitionsFor(bytes)), warnings: [...warnings, ...aboutNames] };
}

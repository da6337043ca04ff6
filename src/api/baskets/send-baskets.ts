// Makes the table of `baskets`, and hands it to a sink.
import type { Dataset } from '../../engine/index.js';
import { keyOfItem, listOfKeys } from '../../input/baskets/item-keys.js';
import type { Scanned } from '../../input/baskets/item-scanner.js';
import { keptApart, openPlainNames } from '../../input/baskets/side-files/item-names.js';
import { itemMeant, KEPT, keepContaining, metCounter } from '../../input/baskets/with-keys/containing.js';
import { inKeyOrder } from '../../input/baskets/with-keys/key-order.js';
import { nameBlocks } from '../../input/baskets/with-keys/named-blocks.js';
import { placeItems, usedItems } from '../../input/baskets/with-keys/used-items.js';
import { type BasketDataset, type Input, listOf } from '../../input/options.js';
import {
  basketSheet,
  basketTable,
  LINE_TABLES,
  spellBaskets,
  spellCells,
  writeBasketLines,
} from '../../output/basket-table.js';
import { runTable, type TableRun } from '../run/table-run.js';
import type { TableSink } from '../run/table-sinks.js';
import type { BasketOptions, BasketSummary } from '../run/table-types.js';

async function deliver(run: TableRun, kept: Dataset<Scanned>, shown: Map<string, string>): Promise<void> {
  const { context, file } = run;
  const { shape } = await run.scan();
  const format = LINE_TABLES.find((each) => each === file?.format);
  const named = kept.mapPartitions(nameBlocks, await context.broadcast(shown));
  if (file && format)
    return writeBasketLines(await inKeyOrder(named.map(spellBaskets, format), shape), shape, { ...file, format });
  if (file?.format === 'xlsx') return run.take(basketSheet(await inKeyOrder(named.map(spellCells), shape), shape));
  const nameOf = (item: string): string => shown.get(item) ?? item;
  const items = (await usedItems(kept)).sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1));
  const placed = kept.mapPartitions(
    placeItems,
    await context.broadcast(listOfKeys(items.map(keyOfItem))),
    items.length,
  );
  return run.take(basketTable(await inKeyOrder(placed, shape), shape, items.map(nameOf)));
}

export function sendBaskets(
  input: Input | BasketDataset,
  options: BasketOptions,
  sink: TableSink,
): Promise<BasketSummary> {
  return runTable({ input, options, sink }, async (run) => {
    const namesOf = await openPlainNames(run.context, options, run.warn);
    const { scanned, cleaning, baskets } = await run.scan();
    const items = options.names === undefined ? [] : await usedItems(scanned);
    const names = await namesOf(items);
    const asked = listOf(options.containing);
    const wanted = asked.map((text) => itemMeant(text, cleaning, { items, names }));
    const counters = run.context.counters();
    const kept = asked.length > 0 ? scanned.mapPartitions(keepContaining, wanted, counters) : scanned;
    await deliver(run, kept, new Map(keptApart(names, items).map((name, index) => [items[index], name])));
    for (const [index, text] of asked.entries())
      if (counters.get(metCounter(wanted[index])) === 0)
        run.warn(`No basket has the item "${text}". Check its spelling.`);
    return { rows: asked.length > 0 ? counters.get(KEPT) : baskets };
  });
}

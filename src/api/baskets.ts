import type { ContextOptions, Dataset } from '../engine/index.js';
import { itemMeant, KEPT, keepContaining, metCounter } from '../input/baskets/containing.js';
import { keyOfItem, listOfKeys } from '../input/baskets/item-keys.js';
import { keptApart, openPlainNames } from '../input/baskets/item-names.js';
import type { Scanned } from '../input/baskets/item-scanner.js';
import { inKeyOrder } from '../input/baskets/key-order.js';
import { nameBlocks } from '../input/baskets/named-blocks.js';
import { placeItems, usedItems } from '../input/baskets/used-items.js';
import { type BasketDataset, type Input, type InputOptions, listOf } from '../input/options.js';
import {
  basketSheet,
  basketTable,
  LINE_TABLES,
  spellBaskets,
  spellCells,
  writeBasketLines,
} from '../output/basket-table.js';
import { foreignMiner } from './dataset-input.js';
import { CONTEXT_OPTIONS, checkOptionNames, INPUT_OPTIONS, type OptionKinds } from './option-names.js';
import { runTable, type TableRun, type TableSummary } from './table-run.js';
import {
  type BasketKey,
  fileSink,
  keyedRows,
  TABLE_OPTIONS,
  type TableOptions,
  type TableSink,
} from './table-sinks.js';

export interface BasketOptions extends InputOptions, ContextOptions {
  /** Only the baskets that hold all of these items. */
  containing?: readonly string[];
}

const BASKET_OPTIONS: OptionKinds<BasketOptions> = { ...CONTEXT_OPTIONS, ...INPUT_OPTIONS, containing: 'list' };

export interface KeyedBasket {
  key: BasketKey;
  items: string[];
}

/** Of the input's `baskets`, so many `rows` are in the result. */
export type BasketSummary = TableSummary;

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

/** The baskets that `mine` would read, with their keys: in the order of the rows, or sorted by the `basket` columns. */
export async function listBaskets(
  input: Input | BasketDataset,
  options: BasketOptions = {},
): Promise<{ baskets: KeyedBasket[]; summary: BasketSummary }> {
  const foreign = foreignMiner(input, 'listBaskets', listBaskets);
  if (foreign) return foreign(input, options);
  checkOptionNames('listBaskets', options, BASKET_OPTIONS);
  const { rows, summary } = await keyedRows((sink) => sendBaskets(input, options, sink), 1, 'writeBaskets');
  return { baskets: rows.map(([key, [items]]) => ({ key, items: items as string[] })), summary };
}

/** As `listBaskets`, but the workers write the baskets out, so that there can be many more than fit in memory. */
export async function writeBaskets(
  input: Input | BasketDataset,
  options: BasketOptions & TableOptions,
): Promise<BasketSummary> {
  const foreign = foreignMiner(input, 'writeBaskets', writeBaskets);
  if (foreign) return foreign(input, options);
  checkOptionNames('writeBaskets', options, { ...BASKET_OPTIONS, ...TABLE_OPTIONS });
  return sendBaskets(input, options, fileSink(options ?? {}));
}

import type { Dataset } from '../../engine/index.js';
import { keyOfItem, listOfKeys } from '../../input/baskets/item-keys.js';
import type { Scanned } from '../../input/baskets/item-scanner.js';
import { keptApart, openPlainNames } from '../../input/baskets/side-files/item-names.js';
import { itemMeant, KEPT, keepContaining, metCounter } from '../../input/baskets/with-keys/containing.js';
import { inKeyOrder } from '../../input/baskets/with-keys/key-order.js';
import type { KeyedScan } from '../../input/baskets/with-keys/keyed-scan.js';
import { nameBlocks, placeItems, usedItems } from '../../input/baskets/with-keys/used-items.js';
import { checkInputOptions, listOf } from '../../input/options.js';
import type { BasketOptions, TableOptions } from '../../model/options/types.generated.js';
import type { BasketSummary, KeyedBasket } from '../../model/results/keyed.js';
import {
  basketColumns,
  basketLines,
  basketSheet,
  basketTable,
  LINE_TABLES,
  spellBaskets,
  spellCells,
} from '../../output/basket-table.js';
import { writeText } from '../../output/files/text-file.js';
import { framing } from '../../output/tables/text-table.js';
import { checkOptions } from '../options/check-options.js';
import { withPreparedOptions } from '../prepare/prepared-baskets.js';
import { foreignMiner } from '../run/dataset-input.js';
import {
  type Cells,
  closeScan,
  deliverTable,
  IN_ORDER,
  keyedRows,
  scanKeyed,
  type TableQuestion,
} from '../run/keyed-table.js';
import type { AnyInput } from '../run/open-baskets.js';
import { type Run, write } from '../run/question.js';

/** The baskets that `mine` would read, with their keys: in the order of the rows, or sorted by the `basket` columns. */
export async function listBaskets(
  input: AnyInput,
  options: BasketOptions = {},
): Promise<{ baskets: KeyedBasket[]; summary: BasketSummary }> {
  const foreign = foreignMiner(input, { listBaskets });
  if (foreign) return foreign(input, options);
  const question = basketQuestion(input, checkOptions(options, 'baskets', 'library', 'listBaskets'));
  const { rows, summary } = await keyedRows(question, () => 1, 'writeBaskets');
  return { baskets: rows.map(([key, [items]]) => ({ key, items: items as string[] })), summary };
}

/** As `listBaskets`, but the workers write the baskets out, so that there can be many more than fit in memory. */
export async function writeBaskets(input: AnyInput, options: BasketOptions & TableOptions): Promise<BasketSummary> {
  const foreign = foreignMiner(input, { writeBaskets });
  if (foreign) return foreign(input, options);
  const checked = checkOptions(options, 'baskets', 'writer', 'writeBaskets');
  return write(basketQuestion(input, checked), checked);
}

async function deliver(
  run: Run,
  kept: Dataset<Scanned>,
  shape: KeyedScan['shape'],
  shown: Map<string, string>,
): Promise<Cells> {
  const { context, file } = run;
  const format = LINE_TABLES.find((each) => each === file?.format);
  const named = kept.mapPartitions(nameBlocks, await context.broadcast(shown));
  if (file && format) {
    const lines = await inKeyOrder(named.map(spellBaskets, format), shape);
    const text = { ...framing(format, basketColumns(shape)), gzip: file.gzip };
    await writeText(lines.flatMap(basketLines, shape, format), file.output, text, IN_ORDER);
    return { rows: [] };
  }
  if (file?.format === 'xlsx')
    return deliverTable(run, basketSheet(await inKeyOrder(named.map(spellCells), shape), shape));
  const nameOf = (item: string): string => shown.get(item) ?? item;
  const items = (await usedItems(kept)).sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1));
  const placed = kept.mapPartitions(
    placeItems,
    await context.broadcast(listOfKeys(items.map(keyOfItem))),
    items.length,
  );
  return deliverTable(run, basketTable(await inKeyOrder(placed, shape), shape, items.map(nameOf)));
}

/** @internal */
export function basketQuestion(input: AnyInput, given: BasketOptions): TableQuestion<BasketSummary> {
  const options = withPreparedOptions(input, given);
  checkInputOptions(options);
  const answer: TableQuestion<BasketSummary>['answer'] = async (run) => {
    const warnings = new Set<string>();
    const namesOf = await openPlainNames(run.context, options, (warning) => warnings.add(warning));
    const scan = await scanKeyed(run, options);
    const { scanned, shape, cleaning, baskets } = scan;
    const items = options.names === undefined ? [] : await usedItems(scanned);
    const names = await namesOf(items);
    const asked = listOf(options.containing);
    const wanted = asked.map((text) => itemMeant(text, cleaning, { items, names }));
    const counters = run.context.counters();
    const kept = asked.length > 0 ? scanned.mapPartitions(keepContaining, wanted, counters) : scanned;
    const shown = new Map(keptApart(names, items).map((name, index) => [items[index], name]));
    const cells = await deliver(run, kept, shape, shown);
    for (const [index, text] of asked.entries())
      if (counters.get(metCounter(wanted[index])) === 0)
        warnings.add(`No basket has the item "${text}". Check its spelling.`);
    return { ...cells, found: closeScan(scan, asked.length > 0 ? counters.get(KEPT) : baskets, warnings) };
  };
  return { command: 'baskets', input, options, answer };
}

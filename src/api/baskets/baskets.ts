import type { BasketDataset, Input } from '../../input/options.js';
import { CONTEXT_OPTIONS, checkOptionNames, INPUT_OPTIONS, type OptionKinds } from '../options/option-names.js';
import { foreignMiner } from '../run/dataset-input.js';
import { fileSink, keyedRows, TABLE_OPTIONS } from '../run/table-sinks.js';
import type { BasketOptions, BasketSummary, KeyedBasket, TableOptions } from '../run/table-types.js';
import { sendBaskets } from './send-baskets.js';

const BASKET_OPTIONS: OptionKinds<BasketOptions> = { ...CONTEXT_OPTIONS, ...INPUT_OPTIONS, containing: 'list' };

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

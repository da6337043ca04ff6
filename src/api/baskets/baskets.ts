import type { BasketDataset, Input } from '../../input/options.js';
import type { BasketOptions, TableOptions } from '../../model/options/types.generated.js';
import { checkOptions } from '../options/check-options.js';
import { foreignMiner } from '../run/dataset-input.js';
import { keyedRows } from '../run/keyed-table.js';
import { write } from '../run/question.js';
import type { BasketSummary, KeyedBasket } from '../run/table-types.js';
import { basketQuestion } from './basket-question.js';

/** The baskets that `mine` would read, with their keys: in the order of the rows, or sorted by the `basket` columns. */
export async function listBaskets(
  input: Input | BasketDataset,
  options: BasketOptions = {},
): Promise<{ baskets: KeyedBasket[]; summary: BasketSummary }> {
  const foreign = foreignMiner(input, 'listBaskets', listBaskets);
  if (foreign) return foreign(input, options);
  const question = basketQuestion(input, checkOptions(options, 'baskets', 'library', 'listBaskets'));
  const { rows, summary } = await keyedRows(question, 1, 'writeBaskets');
  return { baskets: rows.map(([key, [items]]) => ({ key, items: items as string[] })), summary };
}

/** As `listBaskets`, but the workers write the baskets out, so that there can be many more than fit in memory. */
export async function writeBaskets(
  input: Input | BasketDataset,
  options: BasketOptions & TableOptions,
): Promise<BasketSummary> {
  const foreign = foreignMiner(input, 'writeBaskets', writeBaskets);
  if (foreign) return foreign(input, options);
  const checked = checkOptions(options, 'baskets', 'writer', 'writeBaskets');
  return write(basketQuestion(input, checked), checked);
}

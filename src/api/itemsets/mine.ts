import type { BasketDataset, Input } from '../../input/options.js';
import type { Itemset, Summary } from '../../model/results/results.js';
import { checkOptionNames, MINE_OPTIONS, WRITE_OPTIONS } from '../options/option-names.js';
import type { MineOptions, WriteOptions } from '../options/option-types.js';
import { foreignMiner } from '../run/dataset-input.js';
import { list, MOST_RETURNED, MOST_WRITTEN, write } from '../run/delivery.js';
import { itemsetQuestion } from './itemset-question.js';

/** The frequent itemsets of the input: count descending, then size, then items. */
export async function mine(
  input: Input | BasketDataset,
  options: MineOptions,
): Promise<{ itemsets: Itemset[]; summary: Summary }> {
  const foreign = foreignMiner(input, 'mine', mine);
  if (foreign) return foreign(input, options);
  checkOptionNames('mine', options, MINE_OPTIONS);
  const { rows, summary } = await list(itemsetQuestion(input, options, MOST_RETURNED));
  return { itemsets: rows, summary };
}

/** As `mine`, but the workers write the itemsets out, so that there can be many more than fit in memory. */
export async function writeItemsets(
  input: Input | BasketDataset,
  options: MineOptions & WriteOptions,
): Promise<Summary> {
  const foreign = foreignMiner(input, 'writeItemsets', writeItemsets);
  if (foreign) return foreign(input, options);
  checkOptionNames('writeItemsets', options, { ...MINE_OPTIONS, ...WRITE_OPTIONS });
  return write(itemsetQuestion(input, options, MOST_WRITTEN), options);
}

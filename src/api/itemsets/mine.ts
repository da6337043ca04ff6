import type { BasketDataset, Input } from '../../input/options.js';
import type { MineOptions, WriteOptions } from '../../model/options/types.generated.js';
import type { Itemset, Summary } from '../../model/results/results.js';
import { checkOptions } from '../options/check-options.js';
import { foreignMiner } from '../run/dataset-input.js';
import { list, MOST_RETURNED, write } from '../run/question.js';
import { itemsetQuestion } from './itemset-question.js';

/** The frequent itemsets of the input: count descending, then size, then items. */
export async function mine(
  input: Input | BasketDataset,
  options: MineOptions,
): Promise<{ itemsets: Itemset[]; summary: Summary }> {
  const foreign = foreignMiner(input, 'mine', mine);
  if (foreign) return foreign(input, options);
  const { rows, summary } = await list(itemsetQuestion(input, checkOptions(options, 'mine', 'library'), MOST_RETURNED));
  return { itemsets: rows, summary };
}

/** As `mine`, but the workers write the itemsets out, so that there can be many more than fit in memory. */
export async function writeItemsets(
  input: Input | BasketDataset,
  options: MineOptions & WriteOptions,
): Promise<Summary> {
  const foreign = foreignMiner(input, 'writeItemsets', writeItemsets);
  if (foreign) return foreign(input, options);
  const checked = checkOptions(options, 'mine', 'writer', 'writeItemsets');
  return write(itemsetQuestion(input, checked), checked);
}

import { type Input, listOf } from '../input/options.js';
import { type Answer, list, MOST_RETURNED, MOST_WRITTEN, type Question, type WriteOptions, write } from './delivery.js';
import { ItemsetFinder } from './itemset-finder.js';
import { Miner } from './miner.js';
import { checkMineOptions, type MineOptions, requireThreshold } from './mining-options.js';
import { checkOptionNames, MINE_OPTIONS, WRITE_OPTIONS } from './option-names.js';
import type { Itemset, Summary } from './results.js';
import { scopeOf } from './saved.js';

/** The frequent itemsets of the input: count descending, then size, then items. */
export async function mine(input: Input, options: MineOptions): Promise<{ itemsets: Itemset[]; summary: Summary }> {
  checkOptionNames('mine', options, MINE_OPTIONS);
  const { rows, summary } = await list(itemsetQuestion(input, options, MOST_RETURNED));
  return { itemsets: rows, summary };
}

/** As `mine`, but the workers write the itemsets out, so that there can be many more than fit in memory. */
export async function writeItemsets(input: Input, options: MineOptions & WriteOptions): Promise<Summary> {
  checkOptionNames('writeItemsets', options, { ...MINE_OPTIONS, ...WRITE_OPTIONS });
  return write(itemsetQuestion(input, options, MOST_WRITTEN), options);
}

/** @internal */
export function itemsetQuestion(
  input: Input,
  options: MineOptions = {},
  defaultLimit = MOST_WRITTEN,
): Question<Itemset> {
  const request = checkMineOptions(options, defaultLimit);
  requireThreshold(request);
  return {
    input,
    options,
    ordered: request.top !== undefined,
    page: async (...page) => (await import('../output/report/index.js')).itemsetsPage(...page),
    async answer(context, sources): Promise<Answer<Itemset>> {
      const miner = await Miner.open(context, sources, options, request);
      const minCount = request.threshold?.(miner.baskets) ?? 1;
      const { sizes, target, top } = request;
      const query = { minCount, maxSize: sizes.maxSize, target, containing: listOf(options.containing) };
      const finder = new ItemsetFinder(miner, request);
      const [mined, results] = top ? await finder.mostFrequent(query, top) : await finder.find(query, request.limit);
      miner.warnIfRare(query.containing, mined);
      return { results, findings: miner.findings(mined), scope: scopeOf('itemsets', options) };
    },
  };
}

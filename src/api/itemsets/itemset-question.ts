import { type BasketDataset, type Input, listOf } from '../../input/options.js';
import type { Itemset } from '../../model/results/results.js';
import type { MineOptions } from '../options/option-types.js';
import { type Answer, MOST_WRITTEN, type Question } from '../run/delivery.js';
import { scopeOf } from '../saved/saved.js';
import { ItemsetFinder } from './itemset-finder.js';
import { type Attempt, Miner } from './miner.js';
import { checkMineOptions, requireThreshold } from './mining-options.js';

export function itemsetQuestion(
  input: Input | BasketDataset,
  options: MineOptions = {},
  defaultLimit = MOST_WRITTEN,
): Question<Itemset> {
  const request = checkMineOptions(options, defaultLimit);
  requireThreshold(request);
  return {
    input,
    options,
    ordered: request.top !== undefined,
    page: async (...page) => (await import('../../output/report/index.js')).itemsetsPage(...page),
    async answer(context, sources, sizeWarning): Promise<Answer<Itemset>> {
      const miner = await Miner.open(context, sources, options, request);
      const minCount = request.threshold?.(miner.baskets) ?? 1;
      const { sizes, target, top } = request;
      const query = { minCount, maxSize: sizes.maxSize, target, containing: listOf(options.containing) };
      const finder = new ItemsetFinder(miner, request);
      const preview: Attempt['preview'] = (problem) =>
        sizeWarning.watch(problem, { baskets: miner.baskets, minSize: sizes.minSize, limit: request.limit });
      const [mined, results] = await (top
        ? finder.mostFrequent(query, top)
        : finder.find({ ...query, preview }, request.limit));
      miner.warnIfRare(query.containing, mined);
      return { results, findings: miner.findings(mined), scope: scopeOf('itemsets', options) };
    },
  };
}

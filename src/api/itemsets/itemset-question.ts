import { type BasketDataset, type Input, listOf } from '../../input/options.js';
import type { MineOptions, WriteOptions } from '../../model/options/types.generated.js';
import type { Itemset } from '../../model/results/results.js';
import type { ResultQuestion } from '../run/deliver-results.js';
import { deliverResults } from '../run/deliver-results.js';
import { MOST_WRITTEN } from '../run/question.js';
import { scopeOf } from '../saved/saved.js';
import { ItemsetFinder } from './itemset-finder.js';
import { type Attempt, Miner } from './miner.js';
import { checkMineOptions, requireThreshold } from './mining-options.js';

export function itemsetQuestion(
  input: Input | BasketDataset,
  options: MineOptions & Partial<WriteOptions>,
  defaultLimit = MOST_WRITTEN,
): ResultQuestion<Itemset> {
  const request = checkMineOptions(options, defaultLimit);
  requireThreshold(request);
  return {
    command: 'mine',
    input,
    options,
    async answer(run) {
      const miner = await Miner.open(run.context, await run.openSources(), options, request);
      const minCount = request.threshold?.(miner.baskets) ?? 1;
      const { sizes, target, top } = request;
      const query = { minCount, maxSize: sizes.maxSize, target, containing: listOf(options.containing) };
      const finder = new ItemsetFinder(miner, request);
      const preview: Attempt['preview'] = (problem) =>
        run.sizeWarning.watch(problem, { baskets: miner.baskets, minSize: sizes.minSize, limit: request.limit });
      const [mined, results] = await (top
        ? finder.mostFrequent(query, top)
        : finder.find({ ...query, preview }, request.limit));
      miner.warnIfRare(query.containing, mined);
      const found = { results, findings: miner.findings(mined), scope: scopeOf('itemsets', options) };
      return deliverResults(run, found, {
        ...options,
        ordered: top !== undefined,
        page: async (...page) => (await import('../../output/report/index.js')).itemsetsPage(...page),
      });
    },
  };
}

import { type BasketDataset, type Input, listOf } from '../../input/options.js';
import type { MineOptions, WriteOptions } from '../../model/options/types.generated.js';
import type { Itemset, Summary } from '../../model/results/results.js';
import { checkOptions } from '../options/check-options.js';
import { foreignMiner } from '../run/dataset-input.js';
import { deliverResults, type ResultQuestion } from '../run/deliver-results.js';
import { list, MOST_RETURNED, MOST_WRITTEN, write } from '../run/question.js';
import { scopeOf } from '../saved/saved.js';
import { ItemsetFinder } from './itemset-finder.js';
import { type Attempt, Miner } from './miner.js';
import { checkMineOptions, requireThreshold } from './mining-options.js';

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
      const miner = await Miner.open(run.context, await run.openSources(), request);
      const minCount = request.threshold?.(miner.baskets) ?? 1;
      const { sizes, target, top } = request;
      const query = { minCount, maxSize: sizes.maxSize, target, containing: listOf(options.containing) };
      const finder = new ItemsetFinder(miner);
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
        page: async (...page) => (await import('../../output/report/result-pages.js')).itemsetsPage(...page),
      });
    },
  };
}

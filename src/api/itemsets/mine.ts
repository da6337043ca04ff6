import { listOf } from '../../input/options.js';
import type { MineOptions, WriteOptions } from '../../model/options/types.generated.js';
import type { Itemset, Summary } from '../../model/results/results.js';
import { ItemsetResults } from '../../output/itemset-results.js';
import { refuseIfCertainlyMore } from '../../planning/long-baskets.js';
import { isAboutGroupsOrValues } from '../groups/group-options.js';
import { groupQuestion } from '../groups/group-question.js';
import { checkOptions } from '../options/check-options.js';
import { withPreparedOptions } from '../prepare/prepared-baskets.js';
import { foreignMiner } from '../run/dataset-input.js';
import { deliverResults, type Manner, type ResultQuestion } from '../run/deliver-results.js';
import type { AnyInput } from '../run/open-baskets.js';
import { list, MOST_RETURNED, MOST_WRITTEN, write } from '../run/question.js';
import { scopeOf } from '../saved/saved.js';
import { type Attempt, Miner } from './miner.js';
import { checkMineOptions, requireThreshold } from './mining-options.js';
import { mostFrequent } from './top.js';

/** The frequent itemsets of the input: count descending, then size, then items. */
export async function mine(input: AnyInput, options: MineOptions): Promise<{ itemsets: Itemset[]; summary: Summary }> {
  const foreign = foreignMiner(input, { mine });
  if (foreign) return foreign(input, options);
  const { rows, summary } = await list(itemsetQuestion(input, checkOptions(options, 'mine', 'library'), MOST_RETURNED));
  return { itemsets: rows, summary };
}

/** As `mine`, but the workers write the itemsets out, so that there can be many more than fit in memory. */
export async function writeItemsets(input: AnyInput, options: MineOptions & WriteOptions): Promise<Summary> {
  const foreign = foreignMiner(input, { writeItemsets });
  if (foreign) return foreign(input, options);
  const checked = checkOptions(options, 'mine', 'writer', 'writeItemsets');
  return write(itemsetQuestion(input, checked), checked);
}

const page: Manner['page'] = async (...all) =>
  (await import('../../output/report/result-pages.js')).itemsetsPage(...all);

/** @internal */
export function itemsetQuestion(
  input: AnyInput,
  given: MineOptions & Partial<WriteOptions>,
  defaultLimit = MOST_WRITTEN,
): ResultQuestion<Itemset> {
  if (isAboutGroupsOrValues(given)) return groupQuestion('mine', input, given, defaultLimit, page);
  const options = withPreparedOptions(input, given);
  const request = checkMineOptions(options, defaultLimit);
  requireThreshold(request);
  return {
    command: 'mine',
    input,
    options,
    async answer(run) {
      const miner = await Miner.open(run.context, await run.openSources(), request);
      const minCount = request.threshold?.(miner.baskets) ?? 1;
      const { sizes, target, top, limit } = request;
      const query = { minCount, maxSize: sizes.maxSize, target, containing: listOf(options.containing) };
      const preview: Attempt['preview'] = (problem) =>
        run.sizeWarning.watch(problem, { baskets: miner.baskets, minSize: sizes.minSize, limit });
      const vet: Attempt['vet'] = async (problem, constraints) => {
        if (options.algorithm !== 'sample') await refuseIfCertainlyMore(problem, constraints, sizes, limit);
      };
      const mined = await (top
        ? mostFrequent(miner, query, top)
        : miner.mineSelected({ ...query, preview, vet }, limit));
      const about = { baskets: miner.baskets, approximate: mined.found.approximate ?? false };
      const selection = { ...sizes, limit: top ?? limit };
      const results = new ItemsetResults(mined.found.itemsets, mined.names, selection, about);
      miner.warnIfRare(query.containing, mined);
      const found = { results, findings: miner.findings(mined), scope: scopeOf('itemsets', options) };
      return deliverResults(run, found, { ...options, ordered: (top ?? options.sortBy) !== undefined, page });
    },
  };
}

import { ItemsetResults } from '../../jobs/itemset-results.js';
import { sumOf } from '../../jobs/results.js';
import { descend, withCount } from '../../jobs/top.js';
import { type Input, listOf } from '../input/options.js';
import { type Answer, list, MOST_RETURNED, MOST_WRITTEN, type Question, type WriteOptions, write } from './delivery.js';
import { type Attempt, type Mined, Miner } from './miner.js';
import { checkMineOptions, type MineOptions, type MiningRequest, requireThreshold } from './mining-options.js';
import type { Itemset, Summary } from './results.js';
import { scopeOf } from './saved.js';

/** The frequent itemsets of the input: count descending, then size, then items. */
export async function mine(input: Input, options: MineOptions): Promise<{ itemsets: Itemset[]; summary: Summary }> {
  const { rows, summary } = await list(itemsetQuestion(input, options, MOST_RETURNED));
  return { itemsets: rows, summary };
}

/** As `mine`, but the workers write the itemsets out, so that there can be many more than fit in memory. */
export async function writeItemsets(input: Input, options: MineOptions & WriteOptions): Promise<Summary> {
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
      const { sizes, target, limit } = request;
      const minCount = request.threshold?.(miner.baskets) ?? 1;
      const attempt = { minCount, maxSize: sizes.maxSize, target, limit, containing: listOf(options.containing) };
      const [mined, results] = request.top
        ? await mostFrequent(miner, request, attempt)
        : await attemptItemsets(miner, request, attempt);
      miner.warnIfRare(attempt.containing, mined);
      return { results, findings: miner.findings(mined), scope: scopeOf('itemsets', options) };
    },
  };
}

function resultsOf(miner: Miner, { found, names }: Mined, { sizes }: MiningRequest, limit: number): ItemsetResults {
  const about = { baskets: miner.baskets, approximate: found.approximate ?? false };
  return new ItemsetResults(found.itemsets, names, { ...sizes, limit }, about);
}

async function attemptItemsets(
  miner: Miner,
  request: MiningRequest,
  attempt: Attempt,
): Promise<[Mined, ItemsetResults]> {
  const mined = await miner.mine(attempt);
  return [mined, resultsOf(miner, mined, request, attempt.limit)];
}

const countRows = async (results: ItemsetResults): Promise<number> => sumOf((await results.first(0)).bySize);

async function mostFrequent(miner: Miner, request: MiningRequest, floor: Attempt): Promise<[Mined, ItemsetResults]> {
  const wanted = request.top as number;
  // Overshooting by this much costs about as much as another attempt.
  const limit = Math.max(20 * wanted, 200_000);
  const start = Math.max(miner.countOfItem(wanted), floor.minCount);
  const descent = await descend(wanted, start, floor.minCount, async (minCount) => {
    const result = await attemptItemsets(miner, request, { ...floor, minCount, limit });
    result[1].keep();
    return { result, rows: await countRows(result[1]) };
  });
  const [mined, results] =
    'crowded' in descent ? await smallestTies(miner, request, { ...floor, minCount: descent.crowded }) : descent.result;
  const top = await results.top(wanted);
  const { rows } = await results.first(wanted + 1);
  if (rows.length > wanted && rows[wanted].count === rows[wanted - 1].count) {
    miner.warnings.add(
      `More itemsets tie with the last one, at a count of ${rows[wanted].count}. Smaller ones were preferred, then by name.`,
    );
  }
  return [{ ...mined, minCount: rows.length >= wanted ? rows[wanted - 1].count : mined.minCount }, top];
}

/** At this count there are too many itemsets to list. The smaller ones come first, so sizes are added one by one. */
async function smallestTies(miner: Miner, request: MiningRequest, attempt: Attempt): Promise<[Mined, ItemsetResults]> {
  const { minCount, limit } = attempt;
  // Ranks go by count, so the items of a higher threshold keep their ranks at a lower one.
  const above = (await miner.mine({ ...attempt, minCount: minCount + 1 })).found.itemsets.cache();
  for (let maxSize = request.sizes.minSize; ; maxSize++) {
    const mined = await miner.mine({ ...attempt, maxSize });
    const ties = mined.found.itemsets.flatMap(withCount, minCount, { minSize: request.sizes.minSize, maxSize });
    const results = resultsOf(
      miner,
      { ...mined, found: { ...mined.found, itemsets: above.union(ties) } },
      request,
      limit,
    );
    results.keep();
    if (
      maxSize >= Math.min(attempt.maxSize, mined.names.length) ||
      (await countRows(results)) > (request.top as number)
    )
      return [mined, results];
  }
}

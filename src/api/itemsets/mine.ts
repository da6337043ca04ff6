import { type BasketDataset, type Input, listOf } from '../../input/options.js';
import { sumOf } from '../../model/arrays.js';
import type { MineOptions, WriteOptions } from '../../model/options/types.generated.js';
import { tooManyToHold } from '../../model/results/result-limits.js';
import type { Itemset, Summary } from '../../model/results/results.js';
import { ItemsetResults } from '../../output/itemset-results.js';
import { descend, itemsetsWorthFinding, withCount } from '../../planning/top.js';
import { checkOptions } from '../options/check-options.js';
import { foreignMiner } from '../run/dataset-input.js';
import { deliverResults, type ResultQuestion } from '../run/deliver-results.js';
import { list, MOST_RETURNED, MOST_WRITTEN, write } from '../run/question.js';
import { scopeOf } from '../saved/saved.js';
import { type Attempt, type Mined, Miner } from './miner.js';
import { checkMineOptions, requireThreshold } from './mining-options.js';

/** The frequent itemsets of the input: count descending, then size, then items. */
export async function mine(
  input: Input | BasketDataset,
  options: MineOptions,
): Promise<{ itemsets: Itemset[]; summary: Summary }> {
  const foreign = foreignMiner(input, { mine });
  if (foreign) return foreign(input, options);
  const { rows, summary } = await list(itemsetQuestion(input, checkOptions(options, 'mine', 'library'), MOST_RETURNED));
  return { itemsets: rows, summary };
}

/** As `mine`, but the workers write the itemsets out, so that there can be many more than fit in memory. */
export async function writeItemsets(
  input: Input | BasketDataset,
  options: MineOptions & WriteOptions,
): Promise<Summary> {
  const foreign = foreignMiner(input, { writeItemsets });
  if (foreign) return foreign(input, options);
  const checked = checkOptions(options, 'mine', 'writer', 'writeItemsets');
  return write(itemsetQuestion(input, checked), checked);
}

/** @internal */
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
      const preview: Attempt['preview'] = (problem) =>
        run.sizeWarning.watch(problem, { baskets: miner.baskets, minSize: sizes.minSize, limit: request.limit });
      const [mined, results] = await (top
        ? mostFrequent(miner, query, top)
        : findItemsets(miner, { ...query, preview }, request.limit));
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

// Finds a request's itemsets: at its threshold, or for --top at the threshold that gives enough.

type Query = Omit<Attempt, 'limit'>;
type Finding = [Mined, ItemsetResults];

/** How many itemsets an algorithm may find for each one that is selected afterwards. */
const FOUND_PER_SELECTED = 25;
const LEAST_FOUND = 5_000_000;

/** Whether some itemsets that an algorithm finds are not in the result. */
const selects = ({ request }: Miner): boolean => request.target !== 'all' || request.sizes.minSize > 1;

async function countRows([, results]: Finding): Promise<number> {
  results.keep();
  return sumOf((await results.first(0)).bySize);
}

async function findItemsets(miner: Miner, query: Query, limit: number): Promise<Finding> {
  const found = selects(miner) ? Math.max(LEAST_FOUND, FOUND_PER_SELECTED * limit) : limit;
  return findingOf(miner, await miner.mine({ ...query, limit: found }), limit);
}

/** `floor.minCount` is the lowest threshold to try. */
async function mostFrequent(miner: Miner, floor: Query, wanted: number): Promise<Finding> {
  // What is maximal depends on the threshold, so that cannot be raised.
  const [mined, results] = await (floor.target === 'maximal'
    ? findItemsets(miner, floor, miner.request.limit)
    : findEnough(miner, floor, wanted));
  results.keep();
  const { rows } = await results.first(wanted + 1);
  const minCount = rows.length >= wanted && floor.target !== 'maximal' ? rows[wanted - 1].count : mined.minCount;
  if (rows.length > wanted && rows[wanted].count === rows[wanted - 1].count) {
    const tie = `More itemsets tie with the last one, at a count of ${rows[wanted].count}.`;
    miner.warnings.add(`${tie} Smaller ones were preferred, then by name.`);
  }
  return [{ ...mined, minCount }, await results.top(wanted)];
}

function findingOf(miner: Miner, mined: Mined, limit: number): Finding {
  const about = { baskets: miner.baskets, approximate: mined.found.approximate ?? false };
  return [mined, new ItemsetResults(mined.found.itemsets, mined.names, { ...miner.request.sizes, limit }, about)];
}

async function findEnough(miner: Miner, floor: Query, wanted: number): Promise<Finding> {
  const limit = itemsetsWorthFinding(wanted);
  const start = miner.countOfItem(selects(miner) ? 1 : wanted);
  const descent = await descend(wanted, start, floor.minCount, async (minCount) => {
    const result = await findItemsets(miner, { ...floor, minCount }, limit);
    return { result, rows: await countRows(result) };
  });
  return 'crowded' in descent ? smallestTies(miner, { ...floor, minCount: descent.crowded }, wanted) : descent.result;
}

/** At this count there are too many itemsets to list. The smaller ones come first, so sizes are added one by one. */
async function smallestTies(miner: Miner, query: Query, wanted: number): Promise<Finding> {
  const { sizes, limit } = miner.request;
  // Ranks go by count, so the items of a higher threshold keep their ranks at a lower one.
  const [above] = await findItemsets(miner, { ...query, minCount: query.minCount + 1 }, limit);
  const higher = above.found.itemsets.cache();
  for (let maxSize = sizes.minSize; ; maxSize++) {
    const [mined] = await findItemsets(miner, { ...query, maxSize }, limit);
    const ties = mined.found.itemsets.flatMap(withCount, query.minCount, { ...sizes, maxSize });
    const finding = findingOf(miner, { ...mined, found: { ...mined.found, itemsets: higher.union(ties) } }, limit);
    if ((await countRows(finding)) > wanted) return finding;
    // The crowd was one of itemsets that are not selected, and at a lower count it is larger still.
    if (maxSize >= Math.min(query.maxSize, mined.names.length)) throw tooManyToHold();
  }
}

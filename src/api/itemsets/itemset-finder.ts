// Finds a request's itemsets: at its threshold, or for --top at the threshold that gives enough.

import { sumOf } from '../../model/arrays.js';
import { tooManyToHold } from '../../model/results/result-limits.js';
import { ItemsetResults } from '../../output/itemset-results.js';
import { descend, itemsetsWorthFinding, withCount } from '../../planning/top.js';
import type { Attempt, Mined, Miner } from './miner.js';

type Query = Omit<Attempt, 'limit'>;
type Finding = [Mined, ItemsetResults];

/** How many itemsets an algorithm may find for each one that is selected afterwards. */
const FOUND_PER_SELECTED = 25;
const LEAST_FOUND = 5_000_000;

async function countRows([, results]: Finding): Promise<number> {
  results.keep();
  return sumOf((await results.first(0)).bySize);
}

export class ItemsetFinder {
  constructor(private readonly miner: Miner) {}

  /** Whether some itemsets that an algorithm finds are not in the result. */
  private get selects(): boolean {
    return this.miner.request.target !== 'all' || this.miner.request.sizes.minSize > 1;
  }

  async find(query: Query, limit: number): Promise<Finding> {
    const found = this.selects ? Math.max(LEAST_FOUND, FOUND_PER_SELECTED * limit) : limit;
    return this.select(await this.miner.mine({ ...query, limit: found }), limit);
  }

  /** `floor.minCount` is the lowest threshold to try. */
  async mostFrequent(floor: Query, wanted: number): Promise<Finding> {
    // What is maximal depends on the threshold, so that cannot be raised.
    const [mined, results] = await (floor.target === 'maximal'
      ? this.find(floor, this.miner.request.limit)
      : this.findEnough(floor, wanted));
    results.keep();
    const { rows } = await results.first(wanted + 1);
    const minCount = rows.length >= wanted && floor.target !== 'maximal' ? rows[wanted - 1].count : mined.minCount;
    if (rows.length > wanted && rows[wanted].count === rows[wanted - 1].count) {
      const tie = `More itemsets tie with the last one, at a count of ${rows[wanted].count}.`;
      this.miner.warnings.add(`${tie} Smaller ones were preferred, then by name.`);
    }
    return [{ ...mined, minCount }, await results.top(wanted)];
  }

  private select(mined: Mined, limit: number): Finding {
    const about = { baskets: this.miner.baskets, approximate: mined.found.approximate ?? false };
    return [
      mined,
      new ItemsetResults(mined.found.itemsets, mined.names, { ...this.miner.request.sizes, limit }, about),
    ];
  }

  private async findEnough(floor: Query, wanted: number): Promise<Finding> {
    const limit = itemsetsWorthFinding(wanted);
    const start = this.miner.countOfItem(this.selects ? 1 : wanted);
    const descent = await descend(wanted, start, floor.minCount, async (minCount) => {
      const result = await this.find({ ...floor, minCount }, limit);
      return { result, rows: await countRows(result) };
    });
    return 'crowded' in descent ? this.smallestTies({ ...floor, minCount: descent.crowded }, wanted) : descent.result;
  }

  /** At this count there are too many itemsets to list. The smaller ones come first, so sizes are added one by one. */
  private async smallestTies(query: Query, wanted: number): Promise<Finding> {
    const { sizes, limit } = this.miner.request;
    // Ranks go by count, so the items of a higher threshold keep their ranks at a lower one.
    const [above] = await this.find({ ...query, minCount: query.minCount + 1 }, limit);
    const higher = above.found.itemsets.cache();
    for (let maxSize = sizes.minSize; ; maxSize++) {
      const [mined] = await this.find({ ...query, maxSize }, limit);
      const ties = mined.found.itemsets.flatMap(withCount, query.minCount, { ...sizes, maxSize });
      const finding = this.select({ ...mined, found: { ...mined.found, itemsets: higher.union(ties) } }, limit);
      if ((await countRows(finding)) > wanted) return finding;
      // The crowd was one of itemsets that are not selected, and at a lower count it is larger still.
      if (maxSize >= Math.min(query.maxSize, mined.names.length)) throw tooManyToHold();
    }
  }
}

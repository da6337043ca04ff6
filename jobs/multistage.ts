// Multistage (Fang et al.): after PCY's first pass, each further pass hashes only the pairs that are still
// candidates into a new table, whose buckets are therefore less crowded.
import { addTables, hashPairs, type PairFilter } from '../src/mining/pair-buckets.js';
import type { Rows } from '../src/mining/rows.js';
import { formatCount, plural } from '../src/output/text.js';
import { levelwise } from './apriori.js';
import { addBitmap, firstFilter, pairsBehind } from './pcy.js';
import { type Found, forVectorsOf, type Problem } from './problem.js';

export const rehash = (baskets: Iterable<Rows>, filter: PairFilter): Uint32Array[] => [hashPairs(baskets, filter)];

export async function multistage(problem: Problem): Promise<Found> {
  const { context, tuning } = problem;
  const filter = firstFilter(problem);
  const plan = `multistage with ${plural(tuning.hashTables, 'table')} of ${formatCount(filter.buckets)} buckets`;
  return levelwise(problem, plan, async (_, baskets) => {
    while (filter.bitmaps.length < tuning.hashTables) {
      const table = await forVectorsOf(4 * filter.buckets, baskets)
        .mapPartitions(rehash, await context.broadcast(filter))
        .named('hash candidate pairs again')
        .reduce(addTables);
      addBitmap(filter, table, problem, context.stages.at(-1));
    }
    return pairsBehind(filter, problem, baskets);
  });
}

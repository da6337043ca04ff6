// Multistage (Fang et al.): after PCY's first pass, each further pass hashes only the pairs that are still
// candidates into a new table, whose buckets are therefore less crowded.

import type { Rows } from '../src/model/rows.js';
import { formatCount, plural } from '../src/model/text.js';
import { forVectorsOf } from '../src/planning/driver-itemsets.js';
import { noteTable } from '../src/planning/pair-tables.js';
import type { Algorithm, Found, Problem } from '../src/planning/problem.js';
import { addTables, hashPairs, type PairFilter, toBitmap } from '../src/wasm/mine/pair-buckets.js';
import { levelwise } from './apriori.js';
import { betweenPasses, passOne, passTwo } from './pcy.js';

export default { takes: ['buckets', 'hashTables'], passOne, mine: multistage } satisfies Algorithm;

export const rehash = (baskets: Iterable<Rows>, filter: PairFilter): Uint32Array[] => [hashPairs(baskets, filter)];

function multistage(problem: Problem): Promise<Found> {
  const { context, tuning } = problem;
  const filter = betweenPasses(problem);
  const plan = `multistage with ${plural(tuning.hashTables, 'table')} of ${formatCount(filter.buckets)} buckets`;
  return levelwise(problem, plan, async (_, baskets) => {
    while (filter.bitmaps.length < tuning.hashTables) {
      const table = await forVectorsOf(4 * filter.buckets, baskets)
        .mapPartitions(rehash, await context.broadcast(filter))
        .named('hash candidate pairs again')
        .reduce(addTables);
      const bitmap = toBitmap(table, problem.minCount);
      filter.bitmaps.push(bitmap);
      noteTable(problem, table, bitmap, filter.bitmaps.length);
    }
    return passTwo(problem, baskets, filter);
  });
}

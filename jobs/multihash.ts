// Multihash (Fang et al.): pass one hashes every pair into several independent tables, and a candidate must be in a
// frequent bucket of each.
import { formatCount, plural } from '../src/output/text.js';
import { levelwise } from './apriori.js';
import { firstFilter, pairsBehind } from './pcy.js';
import type { Found, Problem } from './problem.js';

export async function multihash(problem: Problem): Promise<Found> {
  const filter = firstFilter(problem);
  const plan = `multihash with ${plural(filter.bitmaps.length, 'table')} of ${formatCount(filter.buckets)} buckets`;
  return levelwise(problem, plan, (_, baskets) => pairsBehind(filter, problem, baskets));
}

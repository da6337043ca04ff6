// Eclat (Zaki): a depth-first search in which each itemset has a bitset of its baskets, and counting is an AND.
// Every worker has all the baskets, and tasks divide the prefixes.

import type { Dataset } from '../src/engine/index.js';
import { UsageError } from '../src/model/errors.js';
import { option } from '../src/model/options/spelling.js';
import type { Families } from '../src/model/results/itemsets.js';
import type { Rows } from '../src/model/rows.js';
import { withLentForm } from '../src/output/itemset-results.js';
import type { Algorithm, Found, Problem } from '../src/planning/problem.js';
import { dividePrefixes, fitsInATask, gatherBaskets, hasOnlyCommonItems } from '../src/planning/search-plan.js';
import { type Prefixes, type SearchGoal, search } from '../src/wasm/mine/search/search.js';

export default { mine: eclat } satisfies Algorithm;

async function eclat(problem: Problem): Promise<Found> {
  if (!fitsInATask(problem)) {
    throw new UsageError(
      `Eclat needs all baskets in each worker, and they do not fit. Raise ${option('memory')}, or use ${option('algorithm', 'son')}.`,
    );
  }
  return searchByPrefix(problem, 'eclat', true);
}

export function searchPrefixes(prefixes: Prefixes, baskets: Rows[], goal: SearchGoal): Iterable<Families> {
  return search(baskets, goal, prefixes);
}

export async function searchByPrefix(problem: Problem, plan: string, onlyBitsets: boolean): Promise<Found> {
  const { context, itemCounts, minCount, maxSize, target } = problem;
  const baskets = await context.broadcast(await gatherBaskets(problem.baskets));
  const goal = {
    itemCount: itemCounts.length,
    minCount,
    maxSize,
    target,
    onlyBitsets,
    denseRoot: hasOnlyCommonItems(problem),
  };
  const parts = dividePrefixes(problem);
  const searched = (lent: boolean): Dataset<Families> =>
    context
      .parallelize(parts, parts.length)
      .flatMap(searchPrefixes, baskets, { ...goal, lent })
      .named('search');
  const { partitions } = problem.baskets;
  return { itemsets: withLentForm(searched), condensed: true, plan, partitions };
}

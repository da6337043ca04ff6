// Makes the table of `recommend --baskets`, and hands it to a sink.
import { RECOMMENDATIONS, recommendItems, SERVED } from '../../../jobs/recommend.js';
import { binsAmong } from '../../input/baskets/categories/bin-names.js';
import { hasBins } from '../../input/baskets/categories/bins.js';
import { openPlainNames } from '../../input/baskets/side-files/item-names.js';
import { inKeyOrder } from '../../input/baskets/with-keys/key-order.js';
import { matcherByNames, matcherOf, matchItems } from '../../input/baskets/with-keys/rule-items.js';
import { usedItems } from '../../input/baskets/with-keys/used-items.js';
import type { BasketDataset, Input } from '../../input/options.js';
import { UsageError } from '../../model/errors.js';
import { merit } from '../../model/results/measures.js';
import type { Rule } from '../../model/results/results.js';
import { recommendationTable } from '../../output/recommendation-table.js';
import { runTable } from '../run/table-run.js';
import type { TableSink } from '../run/table-sinks.js';
import type { RecommendAllOptions, RecommendSummary } from '../run/table-types.js';
import { checkRanking } from './recommend.js';
import { mismatches } from './rule-mismatches.js';
import { openSavedRules, rulesInMemory } from './rule-source.js';

export function sendRecommendations(
  rules: string | readonly Rule[],
  input: Input | BasketDataset,
  options: RecommendAllOptions,
  sink: TableSink,
): Promise<RecommendSummary> {
  const { sortBy, top } = checkRanking(options);
  if (typeof rules !== 'string' && !Array.isArray(rules))
    throw new UsageError('The rules must be the path of saved ones, or a list of them.');
  if (rules === '-' && [input].flat().includes('-'))
    throw new UsageError('The rules and the baskets cannot both come from standard input. Name a file for one.');
  const request = {
    input,
    options,
    sink,
    rulesPath: typeof rules === 'string' ? rules : undefined,
    ignoresWeights: true,
  };
  return runTable(request, async ({ context, scan, take, warn }) => {
    const source =
      typeof rules === 'string' ? await openSavedRules(context, rules, sortBy) : rulesInMemory(rules, sortBy);
    const list = await source.arrays();
    const namesOf = await openPlainNames(context, options, warn);
    const { scanned, shape, baskets } = await scan(hasBins(options) ? binsAmong(list.names) : undefined);
    let matcher = matcherOf(list.names, source.lowercase);
    if (options.names !== undefined) {
      const items = await usedItems(scanned);
      matcher = matcherByNames(matcher, items, await namesOf(items));
    }
    const counters = context.counters();
    const matched = scanned.mapPartitions(matchItems, await context.broadcast(matcher), counters);
    const found = await recommendItems(
      await inKeyOrder(matched, shape),
      { ...list, merit: list.value.map((value) => merit(sortBy, value)) },
      { itemCount: list.names.length, top, counters },
    );
    await take(await recommendationTable(found, shape, list, sortBy));
    if (list.count.length === 0) warn('There are no rules. Try a lower --confidence or --support when mining them.');
    else if (baskets > 0) for (const warning of mismatches(list, counters, options)) warn(warning);
    const [recommendations, served] = [counters.get(RECOMMENDATIONS), counters.get(SERVED)];
    return { rows: recommendations + baskets - served, rules: list.count.length, recommendations, served };
  });
}

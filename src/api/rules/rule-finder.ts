// Finds the rules of an input that is open: first their itemsets at a threshold, and then the rules of those.

import { findRules, type RuleQuery } from '../../../jobs/analyses/rules.js';
import type { Dataset } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import type { RuleOptions } from '../../model/options/types.generated.js';
import type { Itemsets } from '../../model/results/itemsets.js';
import type { Findings } from '../../model/results/results.js';
import { plural } from '../../model/text.js';
import { ItemsetResults } from '../../output/itemset-results.js';
import { RuleResults } from '../../output/rule-results.js';
import type { Problem } from '../../planning/problem.js';
import { forSides } from '../../planning/restrict.js';
import { MOST_ITEMSETS } from '../../planning/rule-plan.js';
import type { Attempt, Mined, Miner } from '../itemsets/miner.js';
import { asTooManyItemsets } from '../run/cures.js';
import { MOST_WRITTEN } from '../run/question.js';
import { allowedSides, doubtsAboutTest, type RuleRequest, requiredItems, unmatchedPatterns } from './rule-options.js';

/** `itemsets` numbers its items in the order of their sorted `names`. */
export async function rulesOfItemsets(
  itemsets: Dataset<Itemsets>,
  names: string[],
  query: RuleQuery,
  { measures, tableMeasures, sortBy }: RuleRequest,
  approximate: boolean,
) {
  if (approximate && measures.some((measure) => measure === 'p' || measure === 'chi2'))
    throw new UsageError(
      `p and chi2 need exact counts, and these are estimates from a sample. Mine with ${option('verify')}.`,
    );
  const about = { baskets: query.filter.baskets, approximate, measures, tableMeasures, sortBy };
  const [found, tested] = await findRules(itemsets, query);
  return { found, results: new RuleResults(found, names, about, query.limit), tested };
}

export type RuleItemsets = Awaited<ReturnType<typeof itemsetsFor>>;

interface Search extends Pick<Attempt, 'minCount' | 'preview'> {
  /** The most itemsets that are worth finding. */
  most?: number;
  /** To mine only some of the baskets: their number, and the problem on them. */
  part?: { baskets: number; narrow(problem: Problem): Promise<Problem> };
}

function aboutLoneItems(baskets: number, { basket, items }: RuleOptions): string {
  const cure =
    basket !== undefined
      ? `Check that ${option('basket')} names what the rows of one basket share, such as an order's id.`
      : `If a row is one item of a basket, name the basket's column with ${option('basket', 'COLUMN')}. If it is a list, say what is between its items with ${option(items === undefined ? 'separator' : 'split')}.`;
  return `None of the ${plural(baskets, 'basket')} has more than one item, so there can be no rule. ${cure}`;
}

/** From more than these, no rules are made. */
export const mostItemsetsFor = ({ request }: Miner): number =>
  Math.min(MOST_ITEMSETS, Math.max(MOST_WRITTEN, request.limit));

/** They are stored until `release`. Their items are places in the sorted `names`, which `ranks` has by rank. */
export async function itemsetsFor(
  miner: Miner<RuleOptions>,
  asked: RuleRequest,
  { minCount, most, part, preview }: Search,
) {
  const { options, target } = miner.request;
  const limit = most ?? mostItemsetsFor(miner);
  // Whether an itemset is closed or maximal depends on its supersets, with whatever items.
  const isCondensed = target !== 'all';
  const maxSize = asked.maxSize + Number(isCondensed);
  const narrow: Attempt['narrow'] = async (whole, items) => {
    const { onLeft, onRight } = allowedSides(options, (pattern) => miner.ranksLike(pattern, items));
    return forSides((await part?.narrow(whole)) ?? whole, isCondensed ? undefined : onLeft, onRight);
  };
  const wanted = { maxSize, target: 'all', containing: requiredItems(options), withSubsets: true } as const;
  const mined = await miner.mine({ ...wanted, minCount, limit, narrow, preview }).catch(asTooManyItemsets);
  const about = { baskets: part?.baskets ?? miner.baskets, approximate: mined.found.approximate ?? false };
  const found = new ItemsetResults(mined.found.itemsets, mined.names, { minSize: 1, maxSize, limit }, about);
  const { itemsets, ...spelled } = await found.spelledOut().catch((error) => {
    found.release();
    return asTooManyItemsets(error);
  });
  const stored = itemsets.cache();
  const release = (): void => {
    found.release();
    stored.uncache();
  };
  return {
    mined,
    baskets: about.baskets,
    itemsets: stored,
    ...spelled,
    highestCount: mined.vocabulary.counts[0],
    release,
  };
}

export const queryOf = (
  miner: Miner,
  { mined, baskets, names, ranks }: Pick<RuleItemsets, 'mined' | 'baskets' | 'names' | 'ranks'>,
  asked: RuleRequest,
): RuleQuery =>
  asked.queryFor(baskets, {
    count: names.length,
    idOf: (item) => ranks[miner.rankOf(item, mined)] ?? -1,
    idsLike: (pattern) => miner.ranksLike(pattern, mined).map((rank) => ranks[rank]),
  });

export function rulesOf(miner: Miner, found: RuleItemsets, asked: RuleRequest) {
  const { mined, itemsets, names } = found;
  return rulesOfItemsets(itemsets, names, queryOf(miner, found, asked), asked, mined.found.approximate ?? false);
}

export function ruleFindings(miner: Miner<RuleOptions>, mined: Mined): Findings {
  const { options } = miner.request;
  if (!miner.hasPairs && miner.baskets > 1) miner.warnings.add(aboutLoneItems(miner.baskets, options));
  miner.warnIfRare(requiredItems(options), mined);
  const unmatched = unmatchedPatterns(options, (pattern) => miner.ranksLike(pattern, mined));
  for (const warning of [...unmatched, ...doubtsAboutTest(options)]) miner.warnings.add(warning);
  return miner.findings(mined);
}

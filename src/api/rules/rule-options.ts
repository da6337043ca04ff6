import type { RuleQuery } from '../../../jobs/rules.js';
import { listOf } from '../../input/options.js';
import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import type { RuleOptions } from '../../model/options/types.generated.js';
import { checkSizes, type MiningRequest, shareOf } from '../itemsets/mining-options.js';
import { checkMeasures } from './rule-measures.js';

/** The frequent items of a run, by what a user calls them. */
export interface ItemLookup {
  count: number;
  /** -1 for one that is not frequent. */
  idOf(item: string): number;
  idsLike(pattern: string): number[];
}

/** The options of rules, checked. */
export type RuleRequest = ReturnType<typeof checkRuleOptions>;

export function checkRuleOptions(options: RuleOptions, { sizes, target, limit }: MiningRequest) {
  if (options.confidence === undefined)
    throw new UsageError(`Say how reliable a rule must be, as in ${option('confidence', 0.5)}.`);
  const { pruneRedundant = false, dropMirrors = false } = options;
  const request = checkMeasures(options);
  const { bounds, sortBy, significance, measures } = request;
  const fixed = {
    confidence: shareOf(options.confidence),
    antecedentSizes: checkSizes(options, 'Antecedent'),
    consequentSizes: checkSizes(options, 'Consequent'),
    ...{ bounds, pruneRedundant, dropMirrors, hasRivals: measures.includes('improvement') },
  };
  // The most items of a rule.
  const maxSize = Math.min(sizes.maxSize, fixed.antecedentSizes.maxSize + fixed.consequentSizes.maxSize);
  /** Completes the query once the baskets are counted and the items are numbered. */
  const queryFor = (baskets: number, { count, idOf, idsLike }: ItemLookup): RuleQuery => {
    const [inAntecedent, inConsequent, inEither] = [options.antecedent, options.consequent, options.containing].map(
      (items) => listOf(items).map(idOf),
    );
    const items = { itemCount: count, inAntecedent, inConsequent, inEither, ...allowedSides(options, idsLike) };
    const filter = { ...fixed, ...items, baskets, sizes: { ...sizes, maxSize } };
    return { filter, target, sortBy, limit, significance };
  };
  return { ...request, maxSize, queryFor };
}

export function allowedSides(
  { left, right }: RuleOptions,
  idsLike: ItemLookup['idsLike'],
): { onLeft?: number[]; onRight?: number[] } {
  const [onLeft, onRight] = [listOf(left), listOf(right)].map((patterns) =>
    patterns.length === 0 ? undefined : patterns.flatMap(idsLike),
  );
  return { onLeft, onRight };
}

export function unmatchedPatterns(options: RuleOptions, idsLike: ItemLookup['idsLike']): string[] {
  return (['left', 'right'] as const).flatMap((side) =>
    listOf(options[side])
      .filter((pattern) => idsLike(pattern).length === 0)
      .map((pattern) => `${option(side, pattern)} fits no frequent item. Check its spelling, or lower the threshold.`),
  );
}

export const requiredItems = ({ antecedent, consequent, containing }: RuleOptions): string[] =>
  [antecedent, consequent, containing].flatMap(listOf);

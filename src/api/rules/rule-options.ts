// Checks the options of rules: their sides, and the measures that bound, order and describe them.

import type { RuleQuery } from '../../../jobs/analyses/rules.js';
import type { Significance } from '../../../jobs/analyses/significance.js';
import { listOf } from '../../input/options.js';
import { oneOf, UsageError } from '../../model/errors.js';
import { approximately } from '../../model/fraction.js';
import { withDefaults } from '../../model/options/lookup.js';
import { boundOption, option } from '../../model/options/spelling.js';
import type { RuleOptions } from '../../model/options/types.generated.js';
import type { Measure } from '../../model/results/measures.js';
import { FURTHER_MEASURES, isCount, MEASURES, measureNamed, USUAL_MEASURES } from '../../model/results/measures.js';
import type { RuleFilter } from '../../wasm/rules/rule-search.js';
import { checkSizes, type MiningRequest, shareOf } from '../itemsets/mining-options.js';

function checkBounds({ min = {}, max = {} }: Partial<RuleOptions>): RuleFilter['bounds'] {
  return [...new Set([...Object.keys(min), ...Object.keys(max)])].map((name) => {
    const measure = oneOf('A bound', name, MEASURES);
    const [least, most] = [min[measure] ?? Number.NEGATIVE_INFINITY, max[measure] ?? Number.POSITIVE_INFINITY];
    if (!(least <= most))
      throw new UsageError(
        `${boundOption('min', measure)} and ${boundOption('max', measure)} take plain numbers such as 0.5, the first no higher than the second.`,
      );
    return { measure, least, most };
  });
}

export function checkSignificance(options: Partial<RuleOptions>): Significance | undefined {
  const { significance, correction } = withDefaults('rules', options);
  if (significance !== undefined) return { level: approximately(shareOf(significance)), correction };
  if (options.correction !== undefined)
    throw new UsageError(`${option('correction')} needs a level, as in ${option('significance', 0.01)}.`);
  return undefined;
}

/** What these measures are for sides that have nothing to do with each other. */
const INDEPENDENT: Partial<Record<Measure, number>> = {
  lift: 1,
  conviction: 1,
  oddsRatio: 1,
  leverage: 0,
  certainty: 0,
  zhang: 0,
  phi: 0,
};

/** A warning if the bounds ask for sides that avoid each other, and the test for sides that attract. */
export function doubtsAboutTest(options: RuleOptions): string[] {
  const { max = {}, significance, sortBy } = options;
  const negative = MEASURES.find((measure) => (max[measure] as number) <= (INDEPENDENT[measure] as number));
  if (!negative || (significance === undefined && max.p === undefined && sortBy !== 'p')) return [];
  return [
    `p is one-sided: it is low only where the sides meet more often than by chance, and ${boundOption('max', negative)} keeps no such rule. For sides that avoid each other, use ${boundOption('min', 'chi2')} in its place: 6.63 is the level 0.01.`,
  ];
}

function namedMeasures({ measures }: Partial<RuleOptions>): Measure[] {
  const named = listOf(measures).flatMap((list) => list.split(',').map((name) => measureNamed(name.trim())));
  return MEASURES.filter((measure) => named.includes(measure) || (named.includes('all') && !isCount(measure)));
}

export function checkMeasures(options: Partial<RuleOptions>) {
  const bounds = checkBounds(options);
  const sortBy = measureNamed(withDefaults('rules', options).sortBy) as Measure;
  const significance = checkSignificance(options);
  const filtering = [...bounds.map(({ measure }) => measure), ...(significance ? ['p'] : [])];
  const shown = new Set([
    ...(['confidence', 'lift', sortBy] as const),
    ...namedMeasures(options),
    ...FURTHER_MEASURES.filter((measure) => filtering.includes(measure)),
  ]);
  return {
    ...{ bounds, sortBy, significance },
    measures: [...USUAL_MEASURES, ...FURTHER_MEASURES.filter((measure) => shown.has(measure))],
    tableMeasures: MEASURES.filter((measure) => measure !== 'support' && shown.has(measure)),
  };
}

/** The frequent items of a run, by what a user calls them. */
export interface ItemLookup {
  count: number;
  /** -1 for one that is not frequent. */
  idOf(item: string): number;
  idsLike(pattern: string): number[];
}

/** The options of rules, checked. */
export type RuleRequest = ReturnType<typeof checkRuleOptions>;

export function checkRuleOptions({ options, sizes, target, limit }: MiningRequest<RuleOptions>) {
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
  { left, right }: Pick<RuleOptions, 'left' | 'right'>,
  idsLike: ItemLookup['idsLike'],
): { onLeft?: number[]; onRight?: number[] } {
  const [onLeft, onRight] = [listOf(left), listOf(right)].map((patterns) =>
    patterns.length === 0 ? undefined : patterns.flatMap(idsLike),
  );
  return { onLeft, onRight };
}

export function unmatchedPatterns(
  options: Pick<RuleOptions, 'left' | 'right'>,
  idsLike: ItemLookup['idsLike'],
): string[] {
  return (['left', 'right'] as const).flatMap((side) =>
    listOf(options[side])
      .filter((pattern) => idsLike(pattern).length === 0)
      .map((pattern) => `${option(side, pattern)} fits no frequent item. Check its spelling, or lower the threshold.`),
  );
}

export const requiredItems = ({ antecedent, consequent, containing }: RuleOptions): string[] =>
  [antecedent, consequent, containing].flatMap(listOf);

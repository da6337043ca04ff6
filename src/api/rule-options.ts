import type { RuleQuery } from '../../jobs/rule-search.js';
import { oneOf, UsageError } from '../engine/errors.js';
import { listOf } from '../input/options.js';
import { MEASURES, type Measure } from '../mining/measures.js';
import { checkShare, checkSizes, type MineOptions, type MiningRequest } from './mining-options.js';

/** Sizes, `containing`, `closed` and `maximal` apply to a rule's items on both sides together. */
export interface RuleOptions extends MineOptions {
  /** The least confidence: `0.5` or `'50%'`. */
  confidence: number | string;
  /** The least and the most that each measure may be, as in `min: { lift: 2 }`. */
  min?: Partial<Record<Measure, number>>;
  max?: Partial<Record<Measure, number>>;
  /** Items that must all be on that side. */
  antecedent?: readonly string[];
  consequent?: readonly string[];
  minAntecedent?: number;
  maxAntecedent?: number;
  minConsequent?: number;
  maxConsequent?: number;
  /** The measure that orders the rules, highest first. The default is `support`. */
  sortBy?: Measure;
  /** Drops a rule if one with the same consequent and part of its antecedent is at least as confident. */
  pruneRedundant?: boolean;
}

/** @internal Completes a query once the baskets are counted and the items are numbered. */
export type QueryMaker = (baskets: number, idOf: (item: string) => number) => RuleQuery;

/** @internal */
export function checkRuleOptions(options: RuleOptions, { sizes, target, limit }: MiningRequest): QueryMaker {
  if (options.confidence === undefined)
    throw new UsageError('Say how reliable a rule must be, as in --confidence 0.5.');
  const { min = {}, max = {}, pruneRedundant = false } = options;
  const bounds = [...new Set([...Object.keys(min), ...Object.keys(max)])].map((name) => {
    const measure = oneOf('A bound', name, MEASURES);
    const [least, most] = [min[measure] ?? Number.NEGATIVE_INFINITY, max[measure] ?? Number.POSITIVE_INFINITY];
    if (!(least <= most))
      throw new UsageError(
        `--min-${measure} and --max-${measure} take plain numbers such as 0.5, the first no higher than the second.`,
      );
    return { measure, least, most };
  });
  const fixed = {
    confidence: checkShare('--confidence', options.confidence, true),
    antecedentSizes: checkSizes('antecedent', options.minAntecedent, options.maxAntecedent),
    consequentSizes: checkSizes('consequent', options.minConsequent, options.maxConsequent),
    bounds,
    pruneRedundant,
  };
  const sortBy = oneOf('--sort-by', options.sortBy ?? 'support', MEASURES);
  const maxSize = Math.min(sizes.maxSize, fixed.antecedentSizes.maxSize + fixed.consequentSizes.maxSize);
  return (baskets, idOf) => {
    const [inAntecedent, inConsequent, inEither] = [options.antecedent, options.consequent, options.containing].map(
      (items) => listOf(items).map(idOf),
    );
    return {
      filter: { ...fixed, baskets, inAntecedent, inConsequent, inEither },
      sizes: { ...sizes, maxSize },
      target,
      sortBy,
      limit,
    };
  };
}

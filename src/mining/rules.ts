// The rules of one itemset. Moving an item to the consequent never raises the confidence, which prunes the search.
import { type Fraction, ratio } from '../model/fraction.js';
import type { Itemsets, SizeRange } from '../model/itemsets.js';
import { type Measure, measuresOf } from '../model/measures.js';
import type { Items } from '../model/rows.js';
import { findRow, type RowIndex } from './itemset-index.js';

export interface RuleFilter {
  baskets: number;
  confidence: Fraction;
  bounds: { measure: Measure; least: number; most: number }[];
  antecedentSizes: SizeRange;
  consequentSizes: SizeRange;
  /** Items that must be on that side, or on either. -1 stands for an item that is not frequent. */
  inAntecedent: number[];
  inConsequent: number[];
  inEither: number[];
  pruneRedundant: boolean;
}

/** A rule of an itemset: its consequent as a bit mask over the itemset's items, and the count of each side. */
export interface CountedRule {
  consequent: number;
  left: number;
  right: number;
}

/** The items of `itemset` whose bits are set. */
export function itemsOfMask(itemset: Items, mask: number): number[] {
  const items = [];
  for (let i = 0; i < itemset.length; i++) if (mask & (1 << i)) items.push(itemset[i]);
  return items;
}

const subset = new Uint32Array(32);

/** Whether a/b ≥ c/d. Floats are tried first, and settle all but near ties. */
function atLeast(a: number, b: number, { numerator, denominator }: Fraction, rounded: number): boolean {
  return Math.abs(a / b - rounded) > 1e-9 ? a / b > rounded : BigInt(a) * denominator >= numerator * BigInt(b);
}

/** Sides are bit masks over the itemset's items. The index holds every subset, so there are fewer than 31 items. */
export function rulesOf(
  itemset: Items,
  both: number,
  index: RowIndex<Itemsets>,
  filter: RuleFilter,
  confidence: number,
): CountedRule[] {
  const { antecedentSizes, consequentSizes } = filter;
  const required = [filter.inAntecedent, filter.inConsequent, filter.inEither];
  if (!required.every((items) => items.every((item) => itemset.includes(item)))) return [];
  const maskOf = (items: number[]): number => items.reduce((mask, item) => mask | (1 << itemset.indexOf(item)), 0);
  const whole = 2 ** itemset.length - 1;
  const stayLeft = maskOf(filter.inAntecedent);
  const goRight = maskOf(filter.inConsequent);
  const rules: CountedRule[] = [];

  const countOf = (mask: number): number => {
    let length = 0;
    for (let bits = mask; bits !== 0; bits &= bits - 1) subset[length++] = itemset[31 - Math.clz32(bits & -bits)];
    return index.rows.counts[findRow(index, subset, 0, length)];
  };
  const isRedundant = (antecedent: number, consequent: number, left: number): boolean => {
    for (let general = (antecedent - 1) & antecedent; general > 0; general = (general - 1) & antecedent) {
      if (atLeast(countOf(general | consequent), countOf(general), ratio(both, left), both / left)) return true;
    }
    return false;
  };
  const isWanted = (consequent: number, size: number, left: number, right: number): boolean => {
    const antecedentSize = itemset.length - size;
    if (size < consequentSizes.minSize || antecedentSize > antecedentSizes.maxSize) return false;
    if ((consequent & goRight) !== goRight) return false;
    const measures = filter.bounds.length > 0 ? measuresOf(both, left, right, filter.baskets) : undefined;
    if (
      measures &&
      filter.bounds.some(({ measure, least, most }) => measures[measure] < least || measures[measure] > most)
    )
      return false;
    return !(filter.pruneRedundant && isRedundant(whole ^ consequent, consequent, left));
  };
  const extend = (smaller: number, size: number, from: number): void => {
    if (size > consequentSizes.maxSize || itemset.length - size < antecedentSizes.minSize) return;
    for (let i = from; i < itemset.length; i++) {
      if (stayLeft & (1 << i)) continue;
      const consequent = smaller | (1 << i);
      const left = countOf(whole ^ consequent);
      if (!atLeast(both, left, filter.confidence, confidence)) continue;
      const right = countOf(consequent);
      if (isWanted(consequent, size, left, right)) {
        rules.push({ consequent, left, right });
      }
      extend(consequent, size + 1, i + 1);
    }
  };
  extend(0, 1, 0);
  return rules;
}

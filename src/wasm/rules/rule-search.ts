// The rules of itemsets, through rule-search.kernel.ts.
import { type Fraction, roundUpTo } from '../../model/fraction.js';
import { MAX_BASKETS } from '../../model/limits.js';
import type { Itemsets, SizeRange } from '../../model/results/itemsets.js';
import { MEASURES, type Measure } from '../../model/results/measures.js';
import type { Rules } from '../../model/results/rules.js';
import { BLOCK_ITEMS } from '../../model/rows.js';
import { putItemsets, RuleOutput } from '../common/tables.js';
import type { Kernel } from '../kernel.js';
import { NOT_LEFT, NOT_RIGHT, REQUIRED } from '../kernels.generated.js';

/** So many, and their keys, stay in the processor's cache. */
const RULES_PER_BLOCK = BLOCK_ITEMS / 4;

export interface RuleFilter {
  baskets: number;
  itemCount: number;
  confidence: Fraction;
  bounds: { measure: Measure; least: number; most: number }[];
  sizes: SizeRange;
  antecedentSizes: SizeRange;
  consequentSizes: SizeRange;
  /** Items that must be on that side, or on either. -1 stands for an item that is not frequent. */
  inAntecedent: number[];
  inConsequent: number[];
  inEither: number[];
  /** If present, the only items that may be on that side. */
  onLeft?: number[];
  onRight?: number[];
  pruneRedundant: boolean;
  dropMirrors: boolean;
  /** Whether the rules come with what their improvement takes. */
  hasRivals: boolean;
}

/** Where each item may stand. The search never tries it anywhere else. */
function rolesOf({ itemCount, inAntecedent, inConsequent, inEither, onLeft, onRight }: RuleFilter): Uint32Array {
  const roles = new Uint32Array(itemCount).fill((onLeft ? NOT_LEFT : 0) | (onRight ? NOT_RIGHT : 0));
  for (const item of onLeft ?? []) roles[item] &= ~NOT_LEFT;
  for (const item of onRight ?? []) roles[item] = onLeft ? roles[item] & ~NOT_RIGHT : NOT_LEFT;
  for (const item of inAntecedent) roles[item] |= REQUIRED | NOT_RIGHT;
  for (const item of inConsequent) roles[item] |= REQUIRED | NOT_LEFT;
  for (const item of inEither) roles[item] |= REQUIRED;
  return roles;
}

function newSearch(kernel: Kernel, counts: number, out: RuleOutput, filter: RuleFilter): number {
  const { call } = kernel;
  const { sizes, antecedentSizes: left, consequentSizes: right } = filter;
  const search = call.newRuleSearch(counts, out.address, RULES_PER_BLOCK, filter.baskets);
  // No confidence lies between the threshold and this, and it fits the kernel's integers.
  const { numerator, denominator } = roundUpTo(filter.confidence, MAX_BASKETS);
  const bounds = filter.bounds.flatMap(({ measure, least, most }) => [MEASURES.indexOf(measure), least, most]);
  const boundsAt = kernel.put(Float64Array.from(bounds));
  call.setRuleMeasures(
    search,
    Number(numerator),
    Number(denominator),
    boundsAt,
    filter.bounds.length,
    filter.pruneRedundant,
    filter.dropMirrors,
  );
  const required = new Set([...filter.inAntecedent, ...filter.inConsequent, ...filter.inEither]);
  const roles = rolesOf(filter);
  call.setRuleItems(search, roles.some(Boolean) ? kernel.put(roles) : 0, required.size, sizes.minSize, sizes.maxSize);
  call.setRuleSides(search, left.minSize, left.maxSize, right.minSize, right.maxSize);
  return search;
}

/**
 * `counts` is a table in the kernel that has the subsets of the itemsets.
 * Some blocks are empty, so that a long search without results can still be stopped.
 */
export function* searchRules(
  kernel: Kernel,
  counts: number,
  blocks: Iterable<Itemsets>,
  filter: RuleFilter,
  lent?: boolean,
): Generator<Rules> {
  const { call } = kernel;
  const out = new RuleOutput(kernel, filter.hasRivals);
  const search = newSearch(kernel, counts, out, filter);
  const mark = call.arenaMark();
  for (const itemsets of blocks) {
    call.startRules(search, putItemsets(kernel, itemsets));
    while (!call.continueRules(search)) yield out.take(filter.itemCount, lent);
    call.releaseArena(mark);
  }
  yield out.take(filter.itemCount, lent);
}

// Refuses at once a result of rules that their itemsets alone show to be too large. Finding 200 million rules to count
// them takes long, and gigabytes of output or of spill files.

import type { Dataset } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { binomials, type Families, type SizeRange } from '../model/results/itemsets.js';
import { tooManyResults } from '../model/results/result-limits.js';
import type { RuleFilter } from '../wasm/rules/rule-search.js';

type RuleSizes = Pick<RuleFilter, 'sizes' | 'antecedentSizes' | 'consequentSizes'>;

const isWithin = (size: number, { minSize, maxSize }: SizeRange): boolean => size >= minSize && size <= maxSize;

/** The rules of one family whose consequent has only optional items, or with `anySplit` all of its rules. */
function rulesOfFamily(fixed: number, free: number, anySplit: boolean, allowed: RuleSizes): number {
  let rules = 0;
  for (const [taken, itemsets] of binomials(free, free).entries()) {
    const size = fixed + taken;
    if (!isWithin(size, allowed.sizes)) continue;
    for (const [right, ways] of binomials(anySplit ? size : taken, size - 1).entries())
      if (right > 0 && isWithin(right, allowed.consequentSizes) && isWithin(size - right, allowed.antecedentSizes))
        rules += itemsets * ways;
  }
  return rules;
}

/** Optional items follow with a confidence of 1. From `sureCount` on, no antecedent is common enough to fail. */
export function countCertainRules(blocks: Iterable<Families>, sureCount: number, allowed: RuleSizes): number[] {
  const known = new Map<number, number>();
  let rules = 0;
  for (const { offsets, counts, optional } of blocks) {
    for (let row = 0; row < counts.length; row++) {
      const [size, free, anySplit] = [offsets[row + 1] - offsets[row], optional?.[row] ?? 0, counts[row] >= sureCount];
      const shape = 2 * (size * size + free) + Number(anySplit);
      if (!known.has(shape)) known.set(shape, rulesOfFamily(size - free, free, anySplit, allowed));
      rules += known.get(shape) as number;
    }
  }
  return [rules];
}

/** For all rules that pass the filter. `bySize` counts the families' itemsets. No item has more than `highestCount`. */
export async function refuseIfCertainlyMoreRules(
  { families, bySize, highestCount }: { families: Dataset<Families>; bySize: number[]; highestCount: number },
  { filter, limit }: { filter: RuleFilter; limit: number },
): Promise<void> {
  const { bounds, inAntecedent, inConsequent, inEither, onLeft, onRight, pruneRedundant, dropMirrors } = filter;
  const conditions = [bounds, inAntecedent, inConsequent, inEither].flat();
  if (conditions.length > 0 || onLeft || onRight || pruneRedundant || dropMirrors) return;
  if (sumOf(bySize.map((itemsets, index) => itemsets * rulesOfFamily(index + 1, 0, true, filter))) <= limit) return;
  const { sizes, antecedentSizes, consequentSizes, confidence } = filter;
  const { numerator, denominator } = confidence;
  const sureCount = Number((numerator * BigInt(highestCount) + denominator - 1n) / denominator);
  const certain = families.mapPartitions(countCertainRules, sureCount, { sizes, antecedentSizes, consequentSizes });
  if (sumOf(await certain.named('count certain rules').collect()) > limit) throw tooManyResults(limit);
}

import { spellingsOf } from '../../input/baskets/with-keys/rule-items.js';
import { UsageError } from '../../model/errors.js';
import { compareKeys, type Key } from '../../model/keys.js';
import { withDefaults } from '../../model/options/lookup.js';
import type { RecommendOptions } from '../../model/options/types.generated.js';
import { type Measure, measureNamed, merit } from '../../model/results/measures.js';
import type { Rule } from '../../model/results/results.js';
import { checkOptions } from '../options/check-options.js';
import { withContext } from '../run/context.js';
import { typedMismatches } from './rule-mismatches.js';
import { openSavedRules, type RuleSource, rulesInMemory } from './rule-source.js';

export interface Recommendation {
  item: string;
  /** The best rule that suggests it. */
  rule: Rule;
}

export function rankingOf(options: RecommendOptions): { sortBy: Measure; top: number } {
  const { sortBy, top = Number.POSITIVE_INFINITY } = withDefaults('recommend', options);
  return { sortBy: measureNamed(sortBy) as Measure, top };
}

type Warn = (warnings: string[]) => void;

/** One basket does not repay an index, and a scan needs no memory for the rules. */
async function rank(
  source: RuleSource,
  items: readonly string[],
  sortBy: Measure,
  warn?: Warn,
): Promise<Recommendation[]> {
  const basket = new Set(items.flatMap((item) => spellingsOf(String(item), source.lowercase)));
  const keyOf = (rule: Rule): Key => [
    -merit(sortBy, rule[sortBy] as number),
    -rule.confidence,
    -rule.lift,
    -rule.count,
    rule.antecedent.length + rule.consequent.length,
  ];
  const best = new Map<string, Rule>();
  const ruleItems = new Set<string>();
  const consider = (rule: Rule): void => {
    if (warn) for (const item of rule.antecedent.concat(rule.consequent)) ruleItems.add(item);
    if (!rule.antecedent.every((item) => basket.has(item))) return;
    for (const item of rule.consequent) {
      const rival = best.get(item);
      if (!basket.has(item) && (!rival || compareKeys(keyOf(rule), keyOf(rival)) < 0)) best.set(item, rule);
    }
  };
  const rules = source.objects();
  // Rules in memory are not awaited one by one, which would take several times as long.
  if (Symbol.iterator in rules) for (const rule of rules) consider(rule);
  else for await (const rule of rules) consider(rule);
  warn?.(typedMismatches(basket, ruleItems, [...best.keys()]));
  return Array.from(best, ([item, rule]) => ({ item, rule })).sort((a, b) =>
    compareKeys([keyOf(a.rule), a.item], [keyOf(b.rule), b.item]),
  );
}

/** `warn` is told of typed items that seem to miss those of the rules. */
export async function recommendFor(
  rules: string | readonly Rule[],
  basket: readonly string[],
  options: RecommendOptions,
  warn?: Warn,
): Promise<Recommendation[]> {
  const { sortBy, top } = rankingOf(options);
  if (!Array.isArray(basket)) throw new UsageError('The basket must be a list of items.');
  const found = await (typeof rules === 'string'
    ? withContext({ workers: 1, signal: options.signal }, async (context) =>
        rank(await openSavedRules(context, rules, sortBy), basket, sortBy, warn),
      )
    : rank(rulesInMemory(rules, sortBy), basket, sortBy, warn));
  return found.slice(0, top);
}

/** The items to add to a basket, best first, from rules or from the path of saved rules. */
export async function recommend(
  rules: string | readonly Rule[],
  basket: readonly string[],
  options: RecommendOptions = {},
): Promise<Recommendation[]> {
  return recommendFor(rules, basket, checkOptions(options, 'recommendOne', 'library', 'recommend'));
}

import { spellingsOf } from '../../input/baskets/with-keys/rule-items.js';
import { partOfRules } from '../../input/rules/rule-parts.js';
import { UsageError } from '../../model/errors.js';
import { compareKeys, type Key } from '../../model/keys.js';
import { withDefaults } from '../../model/options/lookup.js';
import { option } from '../../model/options/spelling.js';
import type { RecommendOptions } from '../../model/options/types.generated.js';
import { measureNamed, merit } from '../../model/results/measures.js';
import type { Rule } from '../../model/results/results.js';
import {
  type AnyRule,
  type GivenRule,
  type GivenRules,
  joinRuleParts,
  numberOf,
  orLeast,
  rankedBy,
  TIE_BREAKERS,
} from '../../model/results/rule-list.js';
import { shownColumns } from '../../output/recommendation-table.js';
import { indexRules, recommendFor as lookUp } from '../../wasm/rules/rule-index.js';
import { checkOptions } from '../options/check-options.js';
import { withContext } from '../run/context.js';
import { checkGivenRules, forEachRule, openRules, type RuleSource, rulesInMemory } from '../saved/rule-source.js';
import { cartWarner } from './rule-mismatches.js';

export interface Recommendation<R extends GivenRule = Rule> {
  item: string;
  /** The best rule that suggests it. */
  rule: R & AnyRule;
}

type Cart = readonly (string | number)[];
type Found = Recommendation<AnyRule>[];
type Warn = (warnings: string[]) => void;

const RESULT_COLUMNS = ['row', 'rank', 'item', 'antecedent', 'consequent'];

export function rankingOf(options: RecommendOptions): { sortBy: string; top: number } {
  const { sortBy, top = Number.POSITIVE_INFINITY } = withDefaults('recommend', options);
  if (RESULT_COLUMNS.includes(sortBy))
    throw new UsageError(`The result has a column ${sortBy} of its own. Rename the column for ${option('sortBy')}.`);
  return { sortBy: sortBy.toLowerCase() === 'count' ? 'count' : measureNamed(sortBy), top };
}

function itemsOf(cart: Cart, lowercase: boolean): Set<string> {
  if (!Array.isArray(cart)) throw new UsageError('The basket must be a list of items.');
  return new Set(cart.flatMap((item) => spellingsOf(String(item), lowercase)));
}

/** A file is open only until `use` has settled. */
function withRules<T>(
  rules: GivenRules,
  options: RecommendOptions,
  warn: Warn | undefined,
  use: (source: RuleSource) => Promise<T>,
): Promise<T> {
  checkGivenRules(rules);
  const reading = { sortBy: rankingOf(options).sortBy, warn: (warning: string) => warn?.([warning]) };
  if (typeof rules !== 'string') return use(rulesInMemory(rules, reading));
  return withContext({ workers: 1, signal: options.signal }, async (context, runtime) => {
    runtime.expect('brief');
    return use(await openRules(context, rules, reading));
  });
}

/** One basket does not repay an index, and a scan needs no memory for saved rules. */
async function scan(source: RuleSource, cart: Cart, options: RecommendOptions, warn?: Warn): Promise<Found> {
  const { sortBy, top } = rankingOf(options);
  const basket = itemsOf(cart, source.lowercase);
  const keyOf = (rule: AnyRule): Key => [
    -merit(sortBy, numberOf(rule, sortBy)),
    ...TIE_BREAKERS.map((name) => -orLeast(numberOf(rule, name))),
    rule.antecedent.length + rule.consequent.length,
  ];
  const best = new Map<string, AnyRule>();
  const ruleItems = new Set<string>();
  await forEachRule(await source.objects(), (rule) => {
    if (warn) for (const item of rule.antecedent.concat(rule.consequent)) ruleItems.add(item);
    if (!rule.antecedent.every((item) => basket.has(item))) return;
    for (const item of rule.consequent) {
      const rival = best.get(item);
      if (!basket.has(item) && (!rival || compareKeys(keyOf(rule), keyOf(rival)) < 0)) best.set(item, rule);
    }
  });
  const found = Array.from(best, ([item, rule]) => ({ item, rule }))
    .sort((a, b) => compareKeys([keyOf(a.rule), a.item], [keyOf(b.rule), b.item]))
    .slice(0, top);
  warn?.(cartWarner(ruleItems)(basket, found));
  return found;
}

/** `warn` is told of typed items that seem to miss those of the rules, and of measures that are a bundle's. */
export const recommendFor = (rules: GivenRules, cart: Cart, options: RecommendOptions, warn?: Warn): Promise<Found> =>
  withRules(rules, options, warn, (source) => scan(source, cart, options, warn));

/** The items to add to a basket, best first, from rules or from the path of any table of them. */
export async function recommend<R extends GivenRule = Rule>(
  rules: GivenRules<R>,
  basket: Cart,
  options: RecommendOptions = {},
): Promise<Recommendation<R>[]> {
  const checked = checkOptions(options, 'recommendOne', 'library', 'recommend');
  return (await recommendFor(rules, basket, checked)) as unknown as Recommendation<R>[];
}

export interface IndexedRules {
  /** The numbers of a rule that a table of recommendations shows between `item` and the sides. */
  columns: string[];
  /** As `recommendFor`. */
  suggest(cart: Cart, warn?: Warn): Found;
}

/** @internal */
export function indexedRules(given: GivenRules, options: RecommendOptions, warn?: Warn): Promise<IndexedRules> {
  const { sortBy, top } = rankingOf(options);
  return withRules(given, options, warn, async (source) => {
    const rules: AnyRule[] = [];
    await forEachRule(await source.objects(), (rule) => rules.push(rule));
    return indexed(rules, source.lowercase, sortBy, top);
  });
}

function indexed(rules: AnyRule[], lowercase: boolean, sortBy: string, top: number): IndexedRules {
  const part = joinRuleParts([partOfRules(rules, sortBy)]);
  const { names } = part;
  const ids = new Map(names.map((name, id) => [name, id]));
  const index = indexRules(rankedBy(sortBy, part), names.length);
  const warningsAbout = cartWarner(new Set(names));
  return {
    columns: shownColumns(part, sortBy).map(([name]) => name),
    suggest(cart, warn) {
      const basket = itemsOf(cart, lowercase);
      const items = Uint32Array.from(basket, (item) => ids.get(item) ?? names.length);
      const best = lookUp(index, { offsets: Uint32Array.of(0, items.length), items }, top);
      const found = Array.from(best.items, (item, place) => ({ item: names[item], rule: rules[best.rules[place]] }));
      warn?.(warningsAbout(basket, found));
      return found;
    },
  };
}

/** Reads and indexes the rules once. The function that it gives answers as `recommend` does, and at once. */
export async function recommender<R extends GivenRule = Rule>(
  rules: GivenRules<R>,
  options: RecommendOptions = {},
): Promise<(basket: Cart) => Recommendation<R>[]> {
  const { suggest } = await indexedRules(rules, checkOptions(options, 'recommendOne', 'library', 'recommender'));
  return (basket) => suggest(basket) as unknown as Recommendation<R>[];
}

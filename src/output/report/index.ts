// Self-contained HTML reports. The pages load on demand, so a run without --report pays nothing for them.
import type { Itemset, Rule, Summary } from '../../model/results/results.js';

/** The most rows that a page holds. Itemsets are all in its markup, and rules are drawn only when they are in view. */
const MOST_ITEMSETS = 2000;
const MOST_RULES = 100_000;

type FirstRows<T> = (rows: number) => Promise<T[]>;

/** `title` names the input. `first` gives the start of the sorted result, whose full length is `summary.rows`. */
export async function itemsetsPage(title: string, summary: Summary, first: FirstRows<Itemset>): Promise<string> {
  return (await import('./result-pages.js')).renderItemsets(title, summary, await first(MOST_ITEMSETS));
}

/** `title` names the input. `first` gives the start of the sorted result, whose full length is `summary.rows`. */
export async function rulesPage(title: string, summary: Summary, first: FirstRows<Rule>): Promise<string> {
  return (await import('./result-pages.js')).renderRules(title, summary, await first(MOST_RULES));
}

/** The explorer alone, for rules of which nothing else is known. */
export async function givenRulesPage(rules: Pick<Rule[], 'length' | 'slice'>, approximate: boolean): Promise<string> {
  return (await import('./result-pages.js')).renderGivenRules(rules.slice(0, MOST_RULES), rules.length, approximate);
}

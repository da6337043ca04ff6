// Self-contained HTML reports. The pages load on demand, so a run without --report pays nothing for them.
import type { Itemset, Rule, Summary } from '../../model/results.js';

/** The most rows that a page shows. */
export const REPORT_ROWS = 2000;

type FirstRows<T> = (rows: number) => Promise<T[]>;

/** `title` names the input. `first` gives the start of the sorted result, whose full length is `summary.rows`. */
export async function itemsetsPage(title: string, summary: Summary, first: FirstRows<Itemset>): Promise<string> {
  return (await import('./result-pages.js')).renderItemsets(title, summary, await first(REPORT_ROWS));
}

/** `title` names the input. `first` gives the start of the sorted result, whose full length is `summary.rows`. */
export async function rulesPage(title: string, summary: Summary, first: FirstRows<Rule>): Promise<string> {
  return (await import('./result-pages.js')).renderRules(title, summary, await first(REPORT_ROWS));
}

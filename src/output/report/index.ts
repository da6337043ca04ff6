// Self-contained HTML reports. The pages load on demand, so a run without --report pays nothing for them.
import type { Itemset, Rule, Summary } from '../../model/results.js';

/** The most rows that a page shows. */
export const REPORT_ROWS = 2000;

/** `title` names the input. `first` is the start of the sorted result, whose full length is `summary.rows`. */
export async function itemsetsPage(title: string, summary: Summary, first: Itemset[]): Promise<string> {
  return (await import('./result-pages.js')).renderItemsets(title, summary, first.slice(0, REPORT_ROWS));
}

/** `title` names the input. `first` is the start of the sorted result, whose full length is `summary.rows`. */
export async function rulesPage(title: string, summary: Summary, first: Rule[]): Promise<string> {
  return (await import('./result-pages.js')).renderRules(title, summary, first.slice(0, REPORT_ROWS));
}

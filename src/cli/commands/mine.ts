import { itemsetQuestion } from '../../api/itemsets/mine.js';
import { formatItemset, itemsetHeader } from '../../output/itemset-lines.js';
import { type Call, inputsOf } from '../parse-flags.js';
import { present } from '../terminal/present.js';
import { closeResults } from '../terminal/views.js';

export async function run(call: Call<'mine'>): Promise<void> {
  await present(itemsetQuestion(inputsOf(call), call.options), call.options, {
    rows: call.options.top,
    table({ rows, summary: { baskets, approximate } }) {
      const style = { format: 'table', baskets, approximate } as const;
      return itemsetHeader(style) + rows.map(({ items, count }) => formatItemset(items, count, style)).join('');
    },
    closing: (summary) => closeResults(summary, 'itemset'),
  });
}

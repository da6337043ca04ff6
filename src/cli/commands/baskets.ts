import { basketQuestion } from '../../api/baskets/baskets.js';
import { formatCount, plural } from '../../model/text.js';
import { type Call, inputsOf } from '../parse-flags.js';
import { present } from '../terminal/present.js';
import { alignedCells, closeTable } from '../terminal/views.js';

export async function run(call: Call<'baskets'>): Promise<void> {
  const { options } = call;
  await present(basketQuestion(inputsOf(call), options), options, {
    table: alignedCells,
    closing: (summary) =>
      closeTable(
        `${options.containing ? `${formatCount(summary.rows)} of ` : ''}${plural(summary.baskets, 'basket')}`,
        summary,
      ),
  });
}

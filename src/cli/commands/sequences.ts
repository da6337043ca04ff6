import { sequenceQuestion } from '../../api/sequences/sequences.js';
import { option } from '../../model/options/spelling.js';
import type { SequenceSummary } from '../../model/results/sequences.js';
import { patternHead, patternLine } from '../../output/pattern-lines.js';
import { type Call, inputsOf } from '../parse-flags.js';
import { present } from '../terminal/present.js';
import { describeRun } from '../terminal/views.js';

function hint({ sequences, topItems }: SequenceSummary, areRules: boolean): string {
  if (sequences === 0) return 'The input has no sequences. Check the file and the filters.';
  return areRules && topItems.length > 0
    ? `Try a lower ${option('confidence')} or ${option('support')}, or wider limits.`
    : `Try a lower ${option('support')}, or ${option('top', 20)}.`;
}

export async function run(call: Call<'sequences'>): Promise<void> {
  const { options } = call;
  const areRules = options.confidence !== undefined;
  await present(sequenceQuestion(inputsOf(call), options), options, {
    rows: options.top,
    table: ({ rows, summary: { sequences } }) =>
      patternHead(areRules, sequences) + rows.map((row) => patternLine(row, sequences)).join(''),
    closing(summary) {
      const asBaskets = { ...summary, baskets: summary.sequences, approximate: false };
      const lines = describeRun(asBaskets, areRules ? 'rule' : 'pattern', 'sequence');
      return lines + (summary.rows === 0 ? `${hint(summary, areRules)}\n` : '');
    },
  });
}

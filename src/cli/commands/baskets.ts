import { sendBaskets } from '../../api/baskets/send-baskets.js';
import type { BasketSummary } from '../../api/run/table-types.js';
import { formatCount, plural } from '../../model/text.js';
import { TABLE_FORMATS } from '../../output/formats.js';
import type { Command } from '../command.js';
import { ENGINE_FLAGS, grouped, OUTPUT_FILE, type Parsed, repeatable, text } from '../flags.js';
import { INPUT_FLAGS, inputOptions, inputs } from '../input-flags.js';
import { presentTable } from '../terminal/present-table.js';

function run(argv: Parsed, signal: AbortSignal): Promise<void> {
  const paths = inputs(argv);
  const options = { ...inputOptions(argv), containing: argv.containing as string[] | undefined };
  const describe = ({ rows, baskets }: BasketSummary): string =>
    `${options.containing ? `${formatCount(rows)} of ` : ''}${plural(baskets, 'basket')}`;
  return presentTable(argv, signal, (engine, sink) => sendBaskets(paths, { ...engine, ...options }, sink), describe);
}

export const command: Command = {
  usage: 'baskets INPUT... [--containing ITEM]... [flags]',
  flags: {
    ...grouped('Baskets:', {
      containing: repeatable('Only the baskets with this item'),
      format: text(`${TABLE_FORMATS.join(', ')} (default: from the file name, or csv)`),
      output: OUTPUT_FILE,
    }),
    ...INPUT_FLAGS,
    ...ENGINE_FLAGS,
  },
  run,
};

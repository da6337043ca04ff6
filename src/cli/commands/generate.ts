import { generate } from '../../api/baskets/generate.js';
import { UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import { formatBytes, formatDuration, plural } from '../../model/text.js';
import type { Call } from '../parse-flags.js';
import { finish, isTerminal, targetOf } from '../terminal/present.js';

export async function run({ operands, options }: Call<'generate'>): Promise<void> {
  if (operands.length !== 1)
    throw new UsageError(`Name one shape, as in: basketmill generate T10I4D100K ${option('output', 'baskets.txt')}`);
  const output = targetOf(options.output);
  // A progress bar would be drawn among the baskets.
  if (isTerminal(output)) options.onProgress = undefined;
  const made = await generate(operands[0], output, options);
  const size = `${plural(made.baskets, 'synthetic basket')}, ${formatBytes(made.bytes)}`;
  finish(options, made, `${size}, in ${formatDuration(performance.now())}\n`);
}

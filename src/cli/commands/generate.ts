import { type GenerateOptions, generate } from '../../api/baskets/generate.js';
import { UsageError } from '../../model/errors.js';
import { formatBytes, formatDuration, plural } from '../../model/text.js';
import { explainStages } from '../../output/explain.js';
import type { Command } from '../command.js';
import {
  contextOptions,
  ENGINE_FLAGS,
  type Flags,
  grouped,
  number,
  operands,
  type Parsed,
  pick,
  text,
} from '../flags.js';
import { warn } from '../terminal/present.js';
import { clearProgress } from '../terminal/progress.js';

const USAGE = `generate SHAPE [flags]

SHAPE is skills, abstracts, casts, or an IBM Quest name such as T10I4D100K.`;

const GENERATE_FLAGS: Flags = grouped('Generating:', {
  baskets: number("How many baskets (default: the shape's own number)"),
  seed: number('The same seed gives the same bytes (default: 1)'),
  layout: text('lines (a basket a line), csv (a basket a cell) or rows (an item a row) (default: lines)'),
  output: text('Write to this file, not to standard output'),
});

async function run(argv: Parsed, signal: AbortSignal): Promise<void> {
  const shapes = operands(argv);
  if (shapes.length !== 1) {
    throw new UsageError('Name one shape, as in: basketmill generate T10I4D100K --output baskets.txt');
  }
  const given = pick<Partial<GenerateOptions>>(argv, GENERATE_FLAGS);
  const output = given.output === undefined || given.output === '-' ? process.stdout : given.output;
  const options = { ...given, ...contextOptions(argv, signal), output };
  // A progress bar would be drawn among the baskets.
  if (output === process.stdout && process.stdout.isTTY) options.onProgress = undefined;
  const { baskets, bytes, stages, warnings } = await generate(shapes[0], options);
  clearProgress();
  if (argv.explain) process.stderr.write(explainStages(stages));
  warn(warnings);
  const summary = `${plural(baskets, 'synthetic basket')}, ${formatBytes(bytes)}, in ${formatDuration(performance.now())}`;
  if (!argv.quiet) process.stderr.write(`${summary}\n`);
}

export const command: Command = {
  usage: USAGE,
  flags: { ...GENERATE_FLAGS, ...ENGINE_FLAGS },
  run,
};

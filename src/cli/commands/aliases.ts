import { type AliasOptions, writeAliases } from '../../api/baskets/aliases.js';
import { formatDuration, plural } from '../../model/text.js';
import { explainStages } from '../../output/explain.js';
import type { Command } from '../command.js';
import { contextOptions, ENGINE_FLAGS, type Flags, grouped, number, OUTPUT_FILE, type Parsed, pick } from '../flags.js';
import { INPUT_FLAGS, inputOptions, inputs } from '../input-flags.js';
import { warn } from '../terminal/present.js';
import { clearProgress } from '../terminal/progress.js';

const ALIAS_FLAGS: Flags = grouped('Aliases:', {
  'min-count': number('The baskets that a right spelling must be in'),
  distance: number('The most edits between two spellings: 1 or 2 (default: 1)'),
  output: OUTPUT_FILE,
});

/** Aliases stand for the items as the input has them, so names and groups have no part in them. */
const { names, 'name-column': nameColumn, hierarchy, levels, ...READING_FLAGS } = INPUT_FLAGS;

async function run(argv: Parsed, signal: AbortSignal): Promise<void> {
  const started = performance.now();
  const { output = '-', ...own } = pick<Partial<AliasOptions>>(argv, ALIAS_FLAGS);
  const options = { ...contextOptions(argv, signal), ...inputOptions(argv), ...own };
  // A bar would be drawn over the results.
  if (output === '-' && process.stdout.isTTY) options.onProgress = undefined;
  const summary = await writeAliases(inputs(argv), { ...options, output: output === '-' ? process.stdout : output });
  clearProgress();
  if (argv.explain) process.stderr.write(explainStages(summary.stages));
  warn(summary.warnings);
  if (argv.quiet) return;
  const advice =
    summary.proposals > 0
      ? 'Delete the lines that are wrong, and give the file to --aliases.'
      : 'Try a lower --min-count, or --distance 2. `basketmill inspect` shows how the input is read.';
  process.stderr.write(
    `${plural(summary.proposals, 'proposal')} in ${formatDuration(performance.now() - started)}. ${advice}\n`,
  );
}

export const command: Command = {
  usage: 'aliases INPUT... --min-count 100 [flags]',
  flags: { ...ALIAS_FLAGS, ...READING_FLAGS, ...ENGINE_FLAGS },
  run,
};

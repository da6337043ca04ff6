import { redactUrl } from '../input/formats/mongo-url.js';
import { tune } from '../measure/tune.js';
import type { Command } from './command.js';
import { commandLine } from './command-line.js';
import { contextOptions, ENGINE_FLAGS, type Flags, grouped, number, type Parsed } from './flags.js';
import { INPUT_FLAGS, inputOptions, inputs } from './input-flags.js';
import { MINING_FLAGS, miningOptions } from './mining-flags.js';
import { warn } from './present.js';
import { clearProgress } from './progress.js';

const TUNE_FLAGS: Flags = grouped('Tuning:', { 'time-budget': number('The seconds to spend at most (default: 60)') });

const { explain, quiet, ...RUNNING_FLAGS } = ENGINE_FLAGS;
/** The flags that carry over to the printed command. */
const MINE_FLAGS: Flags = { ...MINING_FLAGS, ...INPUT_FLAGS, ...RUNNING_FLAGS };

async function run(argv: Parsed, signal: AbortSignal): Promise<void> {
  const input = inputs(argv);
  const options = { ...contextOptions(argv, signal), ...inputOptions(argv), ...miningOptions(argv) };
  const { settings, reasons } = await tune({ input, options }, argv.timeBudget as number | undefined);
  clearProgress();
  if (!argv.quiet) process.stderr.write(`${reasons.join('\n')}\n`);
  const urls = [...input, options.join, options.names].filter((name) => name !== undefined);
  if (urls.some((url) => redactUrl(url) !== url)) {
    warn(['The MongoDB URL is shown without its password and options. Put them back before you run the command.']);
  }
  process.stdout.write(`${commandLine('mine', input, Object.keys(MINE_FLAGS), { ...argv, ...settings })}\n`);
}

export const command: Command = {
  usage: 'tune INPUT... --support 1% [flags]',
  flags: { ...TUNE_FLAGS, ...MINE_FLAGS, quiet },
  run,
};

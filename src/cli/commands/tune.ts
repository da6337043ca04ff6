import { redactUrl } from '../../input/sources/mongo/mongo-url.js';
import type { Trial } from '../../measure/trial.js';
import { tune } from '../../measure/tune.js';
import type { Command } from '../command.js';
import { commandLine } from '../command-line.js';
import {
  contextOptions,
  ENGINE_FLAGS,
  type Flags,
  grouped,
  JOB_FLAG,
  number,
  operands,
  type Parsed,
} from '../flags.js';
import { INPUT_FLAGS, inputOptions, inputs } from '../input-flags.js';
import { MINING_FLAGS, miningOptions } from '../mining-flags.js';
import { warn } from '../terminal/present.js';
import { clearProgress } from '../terminal/progress.js';

const TUNE_FLAGS: Flags = grouped('Tuning:', { 'time-budget': number('The seconds to spend at most (default: 60)') });

const { explain, quiet, ...RUNNING_FLAGS } = ENGINE_FLAGS;
/** The flags that carry over to the printed command. */
const MINE_FLAGS: Flags = { ...MINING_FLAGS, ...INPUT_FLAGS, ...RUNNING_FLAGS };

async function findSettings(argv: Parsed, trial: Trial): Promise<Parsed> {
  const { settings, reasons } = await tune(trial, argv.timeBudget as number | undefined);
  clearProgress();
  if (!argv.quiet) process.stderr.write(`${reasons.join('\n')}\n`);
  return { ...argv, ...settings };
}

function warnOfSecrets(words: (string | undefined)[]): void {
  if (words.some((word) => word !== undefined && redactUrl(word) !== word)) {
    warn(['The MongoDB URL is shown without its password and options. Put them back before you run the command.']);
  }
}

async function tuneMining(argv: Parsed, signal: AbortSignal): Promise<void> {
  const input = inputs(argv);
  const options = { ...contextOptions(argv, signal), ...inputOptions(argv), ...miningOptions(argv) };
  const values = await findSettings(argv, { input, options });
  warnOfSecrets([...input, options.join, options.names]);
  process.stdout.write(`${commandLine('mine', input, Object.keys(MINE_FLAGS), values)}\n`);
}

async function tuneJob(argv: Parsed, signal: AbortSignal): Promise<void> {
  const [job, args] = [argv.job as string, operands(argv)];
  const values = await findSettings(argv, { job, input: args, options: contextOptions(argv, signal) });
  warnOfSecrets(args);
  const jobArgs = args.some((arg) => arg.startsWith('-')) ? ['--', ...args] : args;
  process.stdout.write(`${commandLine('run', [job], Object.keys(RUNNING_FLAGS), values, jobArgs)}\n`);
}

export const command: Command = {
  usage: 'tune INPUT... --support 1% [flags]\nbasketmill tune --job JOB.mjs ARGS... [flags]',
  flags: { ...TUNE_FLAGS, ...JOB_FLAG, ...MINE_FLAGS, quiet },
  run: tuneMining,
  withJob: { flags: { ...TUNE_FLAGS, ...JOB_FLAG, ...RUNNING_FLAGS, quiet }, passesOnFlags: true, run: tuneJob },
};

import { listOf } from '../../input/options.js';
import { tune } from '../../measure/tune.js';
import { UsageError } from '../../model/errors.js';
import { onlyThoseOf, withDefaults } from '../../model/options/lookup.js';
import { commandName, flagWords, option } from '../../model/options/spelling.js';
import type { MineOptions } from '../../model/options/types.generated.js';
import { redactUrl } from '../../model/urls.js';
import { flagsOf } from '../flags.js';
import { type Call, inputsOf } from '../parse-flags.js';
import { commandLine, warn } from '../terminal/present.js';
import { clearProgress } from '../terminal/progress.js';

export async function run(call: Call<'tune'>): Promise<void> {
  const { timeBudget, quiet } = withDefaults('tune', call.options);
  const [job, another] = new Set(listOf(call.options.job));
  if (another !== undefined)
    throw new UsageError(`tune takes one ${option('job')}. To compare several, use ${commandName('bench')}.`);
  const input = job === undefined ? inputsOf(call) : call.operands;
  const options: MineOptions = onlyThoseOf('mine', 'library', call.options);
  const { settings, reasons } = await tune({ job, input, options }, timeBudget);
  clearProgress();
  if (!quiet) process.stderr.write(`${reasons.join('\n')}\n`);
  if ([...input, options.join, options.names].some((word) => word !== undefined && redactUrl(word) !== word))
    warn(['The MongoDB URL is shown without its password and options. Put them back before you run the command.']);

  const values: Record<string, unknown> = { ...call.typed, ...settings, quiet: undefined };
  const flags = [...flagsOf('mine').keys()].flatMap((flag) => flagWords(flag, values[flag] ?? []));
  const jobArgs = input.some((arg) => arg.startsWith('-')) ? ['--', ...input] : input;
  const words = job === undefined ? ['mine', ...input, ...flags] : ['run', job, ...flags, ...jobArgs];
  process.stdout.write(`${commandLine(words)}\n`);
}

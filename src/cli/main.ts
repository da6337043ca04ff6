import { lendMainThread } from '../engine/index.js';
import { NeedsColumns } from '../input/detect/layout/hints.js';
import type { Command } from '../model/options/rows.js';
import { settingWords } from '../model/options/spelling.js';
import { printable } from '../model/text.js';
import { COMMANDS, type CommandName } from './commands.js';
import { type Call, ownWords, parseFlags } from './parse-flags.js';
import { reportFailure, stopOnSignals } from './terminal/exit.js';
import { commandLine } from './terminal/present.js';
import { showProgress } from './terminal/progress.js';

async function main(): Promise<void> {
  const signal = stopOnSignals();
  const [name = '', ...args] = process.argv.slice(2);
  const own = ownWords(args);
  if (!Object.hasOwn(COMMANDS, name) || own.some((word) => ['--help', '-h', '--version'].includes(word)))
    return (await import('./help.js')).help(process.argv.slice(2));
  const hasJob = (name === 'bench' || name === 'tune') && own.some((word) => /^--job(=|$)/.test(word));
  const call = parseFlags((hasJob ? `${name}Job` : name) as Command, args);
  const onProgress = process.stderr.isTTY && !call.typed.quiet ? showProgress : undefined;
  const run = await COMMANDS[name as CommandName]();
  await run({ ...call, options: { ...call.options, signal, onProgress } } as Call<never>).catch((error) => {
    if (error instanceof NeedsColumns && name !== 'run') {
      const likeliest = commandLine([name, ...own, ...settingWords(error.settings), ...args.slice(own.length)]);
      error.message += `\nMost likely:\n  ${printable(likeliest)}`;
    }
    throw error;
  });
}

export function runCommandLine(): void {
  lendMainThread();
  main().catch(reportFailure);
}

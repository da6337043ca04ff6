import { NeedsColumns } from '../input/detect/layout/layout-hints.js';
import { settingWords } from '../model/options/spelling.js';
import { printable } from '../model/text.js';
import { commandLine } from './command-line.js';
import { COMMANDS } from './commands.js';
import { parseFlags } from './parse-flags.js';
import { reportFailure, stopOnSignals } from './terminal/exit.js';

async function main(): Promise<void> {
  const signal = stopOnSignals();
  const [name = '', ...args] = process.argv.slice(2);
  const ownArgs = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  if (!Object.hasOwn(COMMANDS, name) || ownArgs.some((arg) => ['--help', '-h', '--version'].includes(arg))) {
    return (await import('./help.js')).help(process.argv.slice(2));
  }
  const { command: usual } = await COMMANDS[name][1]();
  const command = (ownArgs.some((arg) => /^--job(=|$)/.test(arg)) && usual.withJob) || usual;
  await command.run(parseFlags(name, command, args), signal).catch((error) => {
    if (error instanceof NeedsColumns && name !== 'run')
      error.message += `\nMost likely:\n  ${printable(commandLine(name, [...ownArgs, ...settingWords(error.settings), ...args.slice(ownArgs.length)], [], {}))}`;
    throw error;
  });
}

export function runCommandLine(): void {
  main().catch(reportFailure);
}

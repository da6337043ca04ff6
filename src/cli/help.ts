import { UsageError } from '../model/errors.js';
import { COMMANDS } from './commands.js';
import { type Flags, toNumber } from './flags.js';

declare const BASKETMILL_VERSION: string;

/** Numbers are parsed as text, which the help need not say. */
function asShown(flags: Flags): Flags {
  return Object.fromEntries(
    Object.entries(flags).map(([name, flag]) => [name, flag.coerce === toNumber ? { ...flag, type: 'number' } : flag]),
  );
}

/** Answers --help and --version, and refuses a missing or unknown command. */
export async function help(args: string[]): Promise<void> {
  const { default: yargs } = await import('yargs');
  const parser = yargs(args)
    .scriptName('basketmill')
    .locale('en')
    .alias('help', 'h')
    .version(BASKETMILL_VERSION)
    .demandCommand(1, 'Name a command first, as in: basketmill mine baskets.csv --support 1%')
    .recommendCommands()
    .strictCommands()
    .exitProcess(false)
    .fail((message) => {
      throw new UsageError(`${message}\nSee basketmill --help.`);
    });
  for (const [name, [description, load]] of Object.entries(COMMANDS)) {
    const { usage, flags } = (await load()).command;
    const refuse = (): never => {
      throw new UsageError(`Put the command first, as in: basketmill ${name} ...`);
    };
    parser.command(
      name,
      description,
      (command) => command.usage(`basketmill ${usage}`).options(asShown(flags)),
      refuse,
    );
  }
  await parser.wrap(Math.min(120, process.stdout.columns ?? 120)).parseAsync();
}

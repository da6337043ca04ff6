import { UsageError } from '../model/errors.js';
import type { Command } from './command.js';
import { COMMANDS } from './commands.js';
import { type Flags, grouped, toNumber } from './flags.js';
import { OPENINGS } from './openings.js';

declare const BASKETMILL_VERSION: string;

/** Numbers are parsed as text, which the help need not say. */
function asShown(flags: Flags): Flags {
  return Object.fromEntries(
    Object.entries(flags).map(([name, flag]) => [name, flag.coerce === toNumber ? { ...flag, type: 'number' } : flag]),
  );
}

/** The usage, the examples and the main flags come first. */
function withOpening(name: string, { usage, flags }: Command): Pick<Command, 'usage' | 'flags'> {
  const { examples, main } = OPENINGS[name];
  const lines = examples.map(([purpose, command]) => `# ${purpose}\nbasketmill ${command}`);
  const first = grouped('Most runs need only:', Object.fromEntries(main.map((flag) => [flag, flags[flag]])));
  return { usage: `basketmill ${usage}\n\n${lines.join('\n')}`, flags: { ...first, ...flags, ...first } };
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
    const { usage, flags } = withOpening(name, (await load()).command);
    const refuse = (): never => {
      throw new UsageError(`Put the command first, as in: basketmill ${name} ...`);
    };
    parser.command(name, description, (command) => command.usage(usage).options(asShown(flags)), refuse);
  }
  await parser.wrap(Math.min(120, process.stdout.columns ?? 120)).parseAsync();
}

import type { Options } from 'yargs';
import { UsageError } from '../model/errors.js';
import { describeOption } from '../model/options/describe.js';
import { option } from '../model/options/spelling.js';
import { OPTION_GROUPS } from '../model/options/table.js';
import type { CommandName } from './commands.js';
import { type Flag, flagsOf, isNumeric } from './flags.js';
import { OPENINGS } from './openings.js';

declare const BASKETMILL_VERSION: string;

function shownFlag({ row, measure, isRepeatable }: Flag, group: string): Options {
  const type = row.kind === 'toggle' ? 'boolean' : isNumeric(row) && !isRepeatable ? 'number' : 'string';
  // One line of help stands for the bounds of all measures.
  const hidden = measure !== undefined && measure !== 'lift';
  return { describe: describeOption('flags', row), type, array: isRepeatable, hidden, group };
}

/** The main flags come first. */
function shownFlags(command: CommandName): Record<string, Options> {
  const [flags, { main }] = [flagsOf(command), OPENINGS[command]];
  const groupOf = ({ row }: Flag): string =>
    `${Object.keys(OPTION_GROUPS).find((title) => OPTION_GROUPS[title].includes(row))}:`;
  const shown = [...new Set([...main, ...flags.keys()])].map((name) => {
    const flag = flags.get(name) as Flag;
    return [name, shownFlag(flag, main.includes(name) ? 'Most runs need only:' : groupOf(flag))];
  });
  return Object.fromEntries(shown);
}

/** Answers --help and --version, and refuses a missing or unknown command. */
export async function help(args: string[]): Promise<void> {
  const { default: yargs } = await import('yargs');
  const parser = yargs(args)
    .scriptName('basketmill')
    .locale('en')
    .alias('help', 'h')
    .version(BASKETMILL_VERSION)
    .demandCommand(1, `Name a command first, as in: basketmill mine baskets.csv ${option('support', '1%')}`)
    .recommendCommands()
    .strictCommands()
    .exitProcess(false)
    .fail((message) => {
      throw new UsageError(`${message}\nSee basketmill --help.`);
    });
  for (const [name, { summary, usage, examples }] of Object.entries(OPENINGS)) {
    const lines = Object.entries(examples).map(([purpose, command]) => `# ${purpose}\nbasketmill ${command}`);
    const opening = `basketmill ${usage}\n\n${lines.join('\n')}`;
    const refuse = (): never => {
      throw new UsageError(`Put the command first, as in: basketmill ${name} ...`);
    };
    parser.command(name, summary, (command) => command.usage(opening).options(shownFlags(name as CommandName)), refuse);
  }
  await parser.wrap(Math.min(120, process.stdout.columns ?? 120)).parseAsync();
}

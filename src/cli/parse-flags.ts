// Parses a command's flags with yargs' own parser. All of yargs takes longer to start than a small file takes to mine.
import parse from 'yargs-parser';
import { checkOptions, cureForUnknown } from '../api/options/check-options.js';
import { UsageError } from '../model/errors.js';
import type { Command } from '../model/options/rows.js';
import type { CommandOptions } from '../model/options/types.generated.js';
import { type Flag, flagsOf, valueOfFlag } from './flags.js';

export interface Call<C extends Command> {
  operands: string[];
  /** Checked, and as the library takes them. */
  options: CommandOptions[C];
  /** By flag, as they were typed. */
  typed: Record<string, string | string[] | boolean>;
}

/** These hand the flags that they do not know to the user's job. */
const PASSING_ON: Command[] = ['run', 'benchJob', 'tuneJob'];

/** The words before `--`, after which none is a flag. */
export const ownWords = (args: string[]): string[] => (args.includes('--') ? args.slice(0, args.indexOf('--')) : args);

function unknownFlag(word: string, command: Command): UsageError {
  const [flag] = word.split('=');
  const cure = word.startsWith('--')
    ? cureForUnknown(flag.slice(2), command, 'cli')
    : `For a value that starts with a dash, write --flag=${word}.`;
  return new UsageError(`${command} has no flag ${flag}. ${cure}`);
}

function runParser(flags: Map<string, Flag>, args: string[]): parse.DetailedArguments {
  const named = (isSo: (flag: Flag) => boolean): string[] =>
    [...flags.keys()].filter((name) => isSo(flags.get(name) as Flag));
  const withValues = named(({ row }) => row.kind !== 'toggle');
  return parse.detailed(args, {
    // Numbers are read as text, because the parser counts a repeated 1 up, and takes an empty value for 0.
    string: withValues,
    narg: Object.fromEntries(withValues.map((name) => [name, Number.NaN])),
    boolean: named(({ row }) => row.kind === 'toggle'),
    array: named(({ isRepeatable }) => isRepeatable),
    configuration: {
      'camel-case-expansion': false,
      'dot-notation': false,
      'greedy-arrays': false,
      'parse-positional-numbers': false,
      // So a value such as - or -9,-1 is taken, and an unknown flag ends up among the operands or the values.
      'unknown-options-as-args': true,
    },
  });
}

/** The parser would take any value but `true` for false. */
const hasValue = (toggle: string, word: string): boolean =>
  word.startsWith(`--${toggle}=`) && !/=(true|false)$/.test(word);

export function parseFlags<C extends Command>(command: C, args: string[]): Call<C> {
  const flags = flagsOf(command);
  const { argv, error } = runParser(flags, args);
  const { _: operands, ...typed } = argv;
  const taken = [...operands, ...Object.values(typed).flat()];
  const stray = ownWords(args).find((word) => /^-[a-z]/i.test(word) || (/^--./s.test(word) && taken.includes(word)));
  if (stray && !PASSING_ON.includes(command)) throw unknownFlag(stray, command);
  if (error) throw new UsageError(`${error.message}. See basketmill ${command.replace(/Job$/, '')} --help.`);

  const options: Record<string, unknown> = {};
  for (const [name, flag] of flags) {
    const [{ row, measure }, words] = [flag, [typed[name] ?? []].flat()];
    if (words.length === 0) continue;
    if (row.kind !== 'toggle' && words.includes(false)) throw unknownFlag(`--no-${name}`, command);
    if (row.kind === 'toggle' && ownWords(args).some((word) => hasValue(name, word)))
      throw new UsageError(`--${name} takes no value. Write --${name}, or leave it out.`);
    const value = valueOfFlag(flag, words);
    options[row.name] = measure ? { ...(options[row.name] as object), [measure]: value } : value;
    if (!flag.isRepeatable) typed[name] = words.at(-1);
  }
  return { operands: operands.map(String), options: checkOptions(options, command, 'cli'), typed };
}

export function inputsOf({ operands }: Pick<Call<Command>, 'operands'>): string[] {
  if (operands.length > 0) return operands;
  throw new UsageError('Name the input: files, a folder, a mongodb:// URL, or - for standard input.');
}

// Parses a command's flags with yargs' own parser. All of yargs takes longer to start than a small file takes to mine.
import parse from 'yargs-parser';
import { nearName } from '../api/options/near-name.js';
import { UsageError } from '../model/errors.js';
import type { Command } from './command.js';
import type { Flags, Parsed } from './flags.js';

/** Refuses the flags that the parser would misread or let pass in silence. */
function checkSpelling(args: string[], flags: Flags, command: string): void {
  for (const arg of args.includes('--') ? args.slice(0, args.indexOf('--')) : args) {
    const [, name, value] = /^--([^=]+)(?:=(.*))?$/s.exec(arg) ?? [];
    if (/^-[a-z]/i.test(arg))
      throw new UsageError(`${command} has no flag ${arg}. For a value that starts with a dash, write --flag=${arg}.`);
    if (name === undefined) continue;
    if (Object.hasOwn(flags, name) || flags[name.replace(/^no-/, '')]?.type === 'boolean') {
      if (flags[name]?.type !== 'boolean' || [undefined, 'true', 'false'].includes(value)) continue;
      throw new UsageError(`--${name} takes no value. Write --${name}, or leave it out.`);
    }
    const near = nearName(name, Object.keys(flags));
    const isForRules = /confidence|lift/.test(name) && command === 'mine';
    const cure = near
      ? `Did you mean --${near}?`
      : isForRules
        ? 'It belongs to basketmill rules.'
        : `See basketmill ${command} --help.`;
    throw new UsageError(`${command} has no flag --${name}. ${cure}`);
  }
}

/** The parser knows -9 for a value, but takes -9,-1 for a flag, and likewise - after a flag that can be repeated. */
function withDashedValues(args: string[], flags: Flags): string[] {
  const isValue = (at: number): boolean =>
    /^-(\d.*,|$)/.test(args[at] ?? '') && flags[args[at - 1]?.slice(2)]?.requiresArg === true;
  return args.flatMap((arg, at) => (isValue(at) ? [] : [isValue(at + 1) ? `${arg}=${args[at + 1]}` : arg]));
}

export function parseFlags(
  name: string,
  { flags, passesOnFlags = false }: Omit<Command, 'usage'>,
  args: string[],
): Parsed {
  if (!passesOnFlags) checkSpelling(args, flags, name);
  const all = Object.entries(flags);
  const { argv, error } = parse.detailed(withDashedValues(args, flags), {
    string: all.filter(([, { type }]) => type === 'string').map(([flag]) => flag),
    boolean: all.filter(([, { type }]) => type === 'boolean').map(([flag]) => flag),
    array: all.filter(([, { array }]) => array).map(([flag]) => flag),
    narg: Object.fromEntries(all.filter(([, { requiresArg }]) => requiresArg).map(([flag]) => [flag, Number.NaN])),
    coerce: Object.fromEntries(all.flatMap(([flag, { coerce }]) => (coerce ? [[flag, coerce]] : []))),
    configuration: {
      'greedy-arrays': false,
      'dot-notation': false,
      'parse-positional-numbers': false,
      'unknown-options-as-args': passesOnFlags,
    },
  });
  if (error) throw new UsageError(`${error.message}. See basketmill ${name} --help.`);
  return argv;
}

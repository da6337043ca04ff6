// Questions to the table of options.
import type { Command, FrontEnd, Option } from './rows.js';
import { OPTION_GROUPS } from './table.js';
import type { Defaults } from './types.generated.js';

export const OPTIONS = Object.values(OPTION_GROUPS).flat();

/** The first of that name, for what such rows share: how they are spelled. */
export const rowOf = (name: string): Option => OPTIONS.find((row) => row.name === name) as Option;

export const isIn = ({ frontEnds }: Option, frontEnd: FrontEnd): boolean => frontEnds?.includes(frontEnd) ?? true;

/** By name, in the order of the table. */
export function optionsOf(command: Command, frontEnd?: FrontEnd): Map<string, Option> {
  const found = new Map<string, Option>();
  for (const option of OPTIONS)
    if (option.commands.includes(command) && (!frontEnd || isIn(option, frontEnd)) && !found.has(option.name))
      found.set(option.name, option);
  return found;
}

/** Those of the given options that a command has in that front end. */
export function onlyThoseOf(command: Command, frontEnd: FrontEnd, given: object): Record<string, unknown> {
  const options = optionsOf(command, frontEnd);
  return Object.fromEntries(Object.entries(given).filter(([name]) => options.has(name)));
}

/** Keep the options as given too, where it matters whether the user set one. */
export function withDefaults<C extends Command, T extends object>(command: C, given: T): T & Defaults[C] {
  const options = { ...given } as Record<string, unknown>;
  for (const option of optionsOf(command).values()) if ('default' in option) options[option.name] ??= option.default;
  return options as T & Defaults[C];
}

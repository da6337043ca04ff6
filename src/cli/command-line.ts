import { redactUrl } from '../input/sources/mongo/mongo-url.js';
import { shellWord } from '../model/text.js';
import type { Parsed } from './flags.js';

function flagWords(name: string, value: unknown): string[] {
  if (value === undefined) return [];
  if (Array.isArray(value)) return value.flatMap((each) => flagWords(name, each));
  if (typeof value === 'boolean') return [value ? `--${name}` : `--no-${name}`];
  // Standing alone, a value that starts with a dash would be taken for a flag.
  return String(value).startsWith('-') ? [`--${name}=${value}`] : [`--${name}`, String(value)];
}

/** A command for the user's shell, with those of the named flags that have a value. URLs lose their secrets. */
export function commandLine(
  command: string,
  input: string[],
  names: string[],
  values: Parsed,
  last: string[] = [],
): string {
  const words = names.flatMap((name) => flagWords(name, values[name]));
  return ['basketmill', command, ...input, ...words, ...last].map(redactUrl).map(shellWord).join(' ');
}

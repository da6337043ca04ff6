// How a message names an option: as a flag, or as an argument if the process serves Python.
import { printable, shellWord } from '../text.js';
import { isIn, rowOf } from './lookup.js';
import type { Option } from './rows.js';
import type { OptionName } from './types.generated.js';

/** Values as the library takes them. One that is undefined is left out. */
export type Settings = Partial<Record<OptionName, unknown>>;

/** The Python client sets this variable to `python`. Threads inherit it, and Spark's executors are given it. */
export const CALLER = 'BASKETMILL_CALLER';
export const servesPython = (): boolean => process.env[CALLER] === 'python';

export const dashed = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
export const snakeCase = (name: string): string => dashed(name).replaceAll('-', '_');

export const flagOf = ({ name, flag = dashed(name) }: Option): string => flag;
export const boundFlag = (side: string, measure: string): string => `${side}-${dashed(measure)}`;

const isDict = (value: unknown): value is object => typeof value === 'object' && !Array.isArray(value);
const given = (settings: Settings): [Option, unknown][] =>
  Object.entries(settings).flatMap(([name, value]) => (value === undefined ? [] : [[rowOf(name), value]]));

/** The words of a command line that give `flag` this value. */
export function flagWords(flag: string, value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap((each) => flagWords(flag, each));
  if (typeof value === 'boolean') return [value ? `--${flag}` : `--no-${flag}`];
  // Standing alone, a value that starts with a dash would be taken for a flag.
  return String(value).startsWith('-') ? [`--${flag}=${value}`] : [`--${flag}`, String(value)];
}

function wordsOf([row, value]: [Option, unknown]): string[] {
  const pairs = ([key, wanted]: [string, unknown]): string[] =>
    Object.entries(isDict(wanted) ? wanted : { '=': wanted }).map(([operator, operand]) => key + operator + operand);
  if (isDict(value)) return flagWords(flagOf(row), Object.entries(value).flatMap(pairs));
  const takesCommas = row.several || row.kind === 'commaList' || row.kind === 'cells';
  const isJoined = takesCommas && Array.isArray(value) && !value.join('').includes(',');
  return flagWords(flagOf(row), isJoined ? value.join(',') : value);
}

export const settingWords = (settings: Settings): string[] => given(settings).flatMap(wordsOf);

/** For what is stored or parsed, and so must not depend on the caller. */
export const asFlags = (settings: Settings): string => printable(settingWords(settings).map(shellWord).join(' '));

function pythonValue(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (Array.isArray(value)) return `[${value.map(pythonValue).join(', ')}]`;
  if (!isDict(value)) return JSON.stringify(value);
  const entries = Object.entries(value).map(([key, each]) => `${JSON.stringify(key)}: ${pythonValue(each)}`);
  return `{${entries.join(', ')}}`;
}

/** Several options in a row: `--no-header --items 2`, or `header=False, items=2`. */
export function optionList(settings: Settings): string {
  if (!servesPython()) return asFlags(settings);
  const unwrapped = (value: unknown): unknown => (Array.isArray(value) && value.length === 1 ? value[0] : value);
  const spelled = given(settings).map(([row, value]) => `${snakeCase(row.name)}=${pythonValue(unwrapped(value))}`);
  return printable(spelled.join(', '));
}

/** `--top` or `top`, and with a value `--top 20` or `top=20`. An option that Python lacks stays the command's flag. */
export function option(name: OptionName, value?: unknown): string {
  const row = rowOf(name);
  const isArgument = servesPython() && isIn(row, 'python');
  if (value === undefined && row.kind !== 'toggle') return isArgument ? snakeCase(name) : `--${flagOf(row)}`;
  return (isArgument ? optionList : asFlags)({ [name]: value ?? true });
}

export const boundOption = (side: string, measure: string): string =>
  servesPython() ? `${side}["${snakeCase(measure)}"]` : `--${boundFlag(side, measure)}`;

/** A command, or Python's function of that name. */
export const commandName = (name: string): string =>
  servesPython() ? `basketmill.${name}()` : `\`basketmill ${name}\``;

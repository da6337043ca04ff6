// The flags of a command, and how the words after each become the value that the library takes.
import { OTHER_COLUMNS } from '../input/options.js';
import { UsageError } from '../model/errors.js';
import { parseSignedShare } from '../model/fraction.js';
import { optionsOf } from '../model/options/lookup.js';
import type { Command, Kind, Option } from '../model/options/rows.js';
import { boundFlag, flagOf, option } from '../model/options/spelling.js';
import type { InputOptions, OptionName } from '../model/options/types.generated.js';
import { MEASURES } from '../model/results/measures.js';
import { shellWord } from '../model/text.js';

export interface Flag {
  row: Option;
  /** A row of bounds has a flag for each measure. */
  measure?: string;
  /** Of any other flag that is given twice the last counts, so that a later one can override. */
  isRepeatable: boolean;
}

export function toNumber(word: string): number {
  const digits = word.trim();
  return digits === '' ? Number.NaN : Number(digits.replace(/^(-?\d+),(\d{1,2})$/, '$1.$2'));
}

/** The different values of a list with commas. */
export function valuesToTry<T>(name: OptionName, list: string, parse: (value: string) => T): T[] {
  const values = list.split(',').map((value) => value.trim());
  if (values.includes('')) throw new UsageError(`${option(name)} has an empty value in "${list}". Remove it.`);
  return [...new Set(values.map(parse))];
}

/** A value may have a comma of its own, so the whole text is one of the values too. */
const valuesIn = (list: string): string[] => [list, ...list.split(',')];

/** The operator is at the first equals sign, if there is one. A name may be in angle brackets, as `<DATE>` is. */
const CONDITION = [/^(<\w+>|[^=]+?)([!<>]?=)(.*)$/s, /^(<\w+>|.+?)([<>])(.*)$/s];

function conditions(words: string[], name: OptionName): InputOptions['where'] {
  const where = new Map<string, Record<string, string | string[]>>();
  for (const word of words) {
    const [, column, operator, operand] = CONDITION[0].exec(word) ?? CONDITION[1].exec(word) ?? [];
    if (column === undefined) {
      const cure = `Write COL=A,B, COL!=A,B or ${shellWord('COL>X')}, whose quotes keep the shell from redirecting.`;
      throw new UsageError(`${option(name)} takes a column and a condition, not "${word}". ${cure}`);
    }
    const earlier = where.get(column) ?? {};
    if (operator in earlier && operator !== '!=')
      throw new UsageError(`${option(name)} names ${column} twice. List its values once, as in ${column}=A,B.`);
    const values =
      operator === '=' || operator === '!=' ? [...(earlier[operator] ?? []), ...valuesIn(operand)] : operand;
    where.set(column, { ...earlier, [operator]: values });
  }
  return Object.fromEntries(where);
}

function keyAndValue(name: OptionName, word: string, at: number): [key: string, value: string] {
  if (at < 0) throw new UsageError(`${option(name)} takes NAME=VALUE, not "${word}".`);
  return [word.slice(0, at), word.slice(at + 1)];
}

/** A column's name may have an equals sign, and a number has none. */
function byColumn<T>(words: string[], name: OptionName, parse: (text: string) => T): Record<string, T> {
  const entries = words.map((word) => keyAndValue(name, word, word.lastIndexOf('=')));
  return Object.fromEntries(entries.map(([column, text]) => [column, parse(text)]));
}

const asGiven = (words: string[]): string[] => words;
const withColumn = (word: string): string => (word.includes('=') ? word : `${OTHER_COLUMNS}=${word}`);

/** The kinds whose flag may be repeated. */
const REPEATED: Partial<Record<Kind, (words: string[], name: OptionName) => unknown>> = {
  ...{ items: asGiven, list: asGiven, commaList: asGiven, measures: asGiven, conditions },
  input: asGiven,
  cells: (words) => words.flatMap(valuesIn),
  bins: (words, name) => byColumn(words.map(withColumn), name, toNumber),
  cuts: (words, name) => byColumn(words, name, (list) => list.split(',').map(toNumber)),
  settings: (words, name) => Object.fromEntries(words.map((word) => keyAndValue(name, word, word.indexOf('=')))),
};

export const isNumeric = ({ kind }: Option): boolean => kind === 'whole' || kind === 'number' || kind === 'seconds';

export function valueOfFlag({ row, measure }: Flag, words: string[]): unknown {
  const [name, last] = [row.name as OptionName, words.at(-1) as string];
  if (measure) return last.endsWith('%') ? parseSignedShare(last) : toNumber(last);
  if (row.several) return valuesToTry<unknown>(name, words.join(), isNumeric(row) ? Number : String);
  return REPEATED[row.kind]?.(words, name) ?? (isNumeric(row) ? toNumber(last) : last);
}

export function flagsOf(command: Command): Map<string, Flag> {
  const flags = [...optionsOf(command, 'cli').values()].flatMap((row): [string, Flag][] =>
    row.kind === 'bounds'
      ? MEASURES.map((measure) => [boundFlag(row.name, measure), { row, measure, isRepeatable: false }])
      : [[flagOf(row), { row, isRepeatable: row.several || row.kind in REPEATED }]],
  );
  return new Map(flags);
}

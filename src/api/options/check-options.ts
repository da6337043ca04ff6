import { oneOf, UsageError, wholeNumber } from '../../model/errors.js';
import { parseFraction } from '../../model/fraction.js';
import { optionsOf } from '../../model/options/lookup.js';
import type { Command, FrontEnd, Kind, Option } from '../../model/options/rows.js';
import { boundOption, option, servesPython, snakeCase } from '../../model/options/spelling.js';
import type { OptionName } from '../../model/options/types.generated.js';
import { MEASURES, measureNamed } from '../../model/results/measures.js';
import { isUrl, redactUrl } from '../../model/urls.js';

// Checks a value against its row of the table. What options ask of each other is checked where they are used.

type Shape = [inJavaScript: string, inPython: string, accepts: (value: unknown) => boolean];

export const isObject = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isItem = (value: unknown): boolean => typeof value === 'string' || typeof value === 'number';

const TEXT: Shape = ['a string', 'a string', (value) => typeof value === 'string'];
const OBJECT: Shape = ['an object', 'a dict', isObject];
const LIST: Shape = [
  'a string or an array of strings',
  'a string or a list of strings',
  (value) => [value].flat().every(isItem),
];

const GIVEN: Shape = [
  'a path or an array',
  'a path or a data frame',
  (value) => typeof value === 'string' || Array.isArray(value),
];

const SHAPES: Partial<Record<Kind, Shape>> = {
  toggle: ['true or false', 'True or False', (value) => typeof value === 'boolean'],
  progress: ['a function', 'a function', (value) => typeof value === 'function'],
  ...{ text: TEXT, path: TEXT, table: TEXT, itemsets: GIVEN, rules: GIVEN },
  ...{ items: LIST, list: LIST, commaList: LIST, cells: LIST, measures: LIST },
  ...{ conditions: OBJECT, cuts: OBJECT, bounds: OBJECT, settings: OBJECT, signal: OBJECT },
};

function checkShare(name: OptionName, value: unknown, { least }: Option): void {
  const share = parseFraction(value as string);
  if (share && share.numerator <= share.denominator && (least === 0 || share.numerator > 0n)) return;
  if (share && share.numerator > 0n && !String(value).includes('%')) {
    const isPercent = share.numerator <= 100n * share.denominator;
    const percent = isPercent ? option(name, `${value}%`) : `a share such as ${option(name, '5%')}`;
    const count = name === 'support' && Number.isInteger(Number(value)) ? `, or ${option('minCount', value)}` : '';
    throw new UsageError(`${option(name, value)} is more than the whole. Did you mean ${percent}${count}?`);
  }
  const range = `${least === 0 ? 'from' : 'above'} 0 and up to 100%`;
  throw new UsageError(`${option(name)} takes a share ${range}, such as 1% or 0.01, not "${value}".`);
}

function checkMeasure(name: OptionName, value: unknown, choices: readonly string[]): void {
  if (!choices.includes(measureNamed(value as string)))
    oneOf(option(name), value, servesPython() ? choices.map(snakeCase) : choices);
}

const checkWhole = (name: OptionName, value: unknown, { least = 0, most }: Option): unknown =>
  wholeNumber(option(name), value, least, most);

/** A URL is a valid relative path too, which would put its password in a folder's name. */
function checkPlace(name: OptionName, value: unknown): void {
  if (typeof value === 'string' && /^s3a?:\/(?!\/)/i.test(value))
    throw new UsageError(`${option(name)} lacks a slash. Write it as s3://BUCKET/KEY.`);
  if (typeof value === 'string' && isUrl(value) && !/^(s3a?|file):\/\//i.test(value))
    throw new UsageError(`${option(name)} takes a local path or an s3:// one, not the URL ${redactUrl(value)}.`);
}

/** A size, a duration and a format are checked by the code that reads them. */
const CHECKS: Partial<Record<Kind, (name: OptionName, value: unknown, row: Option) => void>> = {
  whole: checkWhole,
  share: checkShare,
  path: checkPlace,
  output: checkPlace,
  choice: (name, value, { choices = [] }) => oneOf(option(name), value, choices),
  measure: (name, value, { choices = MEASURES }) => checkMeasure(name, value, choices),
  measures(name, value) {
    for (const each of String(value).split(',')) checkMeasure(name, each.trim(), [...MEASURES, 'all']);
  },
  number(name, value) {
    if (!Number.isFinite(value)) throw new UsageError(`${option(name)} takes a number, such as 2.5.`);
  },
  seconds(name, value, { most }) {
    if (Number(value) > 0 && Number(value) <= (most ?? Number.POSITIVE_INFINITY)) return;
    throw new UsageError(`${option(name)} takes a number of seconds above 0${most ? ` and up to ${most}` : ''}.`);
  },
  bins(name, value, row) {
    for (const count of typeof value === 'object' ? Object.values(value as object) : [value])
      checkWhole(name, count, row);
  },
  cuts(name, value) {
    for (const [column, cuts] of Object.entries(value as object))
      if (!Array.isArray(cuts) || cuts.length === 0 || !cuts.every(Number.isFinite))
        throw new UsageError(
          `${option(name)} takes a column and numbers, as in ${option(name, { [column]: [18, 65] })}.`,
        );
  },
};

/** `subject` is what a message about the value's type calls the option. */
function checkValue(row: Option, value: unknown, subject: string): void {
  const [inJavaScript, inPython, accepts] = SHAPES[row.kind] ?? [];
  if (accepts?.(value) === false) throw new UsageError(`${subject} takes ${servesPython() ? inPython : inJavaScript}.`);
  const values = row.several || row.kind === 'measures' ? [value].flat() : [value];
  for (const each of values) CHECKS[row.kind]?.(row.name as OptionName, each, row);
}

// Every front end passes the user's options through here, so that none is ignored or misread in silence.

/** Returns those that have a value, under JavaScript's names. `caller` is the function that they were given to. */
export function checkOptions<T>(given: T, command: Command, frontEnd: FrontEnd, caller: string = command): T {
  if (given !== undefined && !isObject(given)) throw new UsageError(`The options of ${caller} must be an object.`);
  const rows = [...optionsOf(command, frontEnd).values()];
  const checked: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(given ?? {})) {
    if (value === undefined) continue;
    const row = rows.find((each) => name === (frontEnd === 'python' ? snakeCase(each.name) : each.name));
    if (!row) throw new UsageError(`${caller} has no option ${name}. ${cureForUnknown(name, command, frontEnd)}`);
    if (value === null) continue;
    checkValue(row, value, `The option ${name} of ${caller}`);
    checked[row.name] = value;
  }
  return checked as T;
}

// What to tell someone who names an option that a command lacks.

const squeezed = (name: string): string =>
  name.toLowerCase().replace(/[-_]/g, '').replace(/(.)\1/g, '$1').replace(/s$/, '');

/** The option that a misspelt or foreign name stands for, as `support` for `min_support`, with a bound's measure. */
function meantAmong(options: Map<string, Option>, name: string): [Option, measure?: string] | undefined {
  const named = (wanted: string): Option | undefined =>
    [...options.values()].find((row) =>
      [row.name, row.flag ?? '', ...(row.elsewhere ?? [])].some((each) => each && squeezed(each) === wanted),
    );
  const found = named(squeezed(name)) ?? named(squeezed(name).replace(/^min/, ''));
  if (found) return [found];
  const [, side = 'min', rest] = /^(min|max)?(.*)$/s.exec(squeezed(name)) as string[];
  const measure = MEASURES.find((each) => squeezed(each) === rest);
  return measure && options.has(side) ? [options.get(side) as Option, measure] : undefined;
}

function suggestion(frontEnd: FrontEnd, { name, kind }: Option, measure?: string): string {
  if (frontEnd === 'cli')
    return `Did you mean ${kind === 'bounds' ? boundOption(name, measure ?? 'lift') : option(name as OptionName)}?`;
  if (measure === undefined) return `Did you mean ${servesPython() ? snakeCase(name) : name}?`;
  return servesPython() ? `Write ${name}={"${snakeCase(measure)}": ...}.` : `Write ${name}: { ${measure}: ... }.`;
}

export function cureForUnknown(name: string, command: Command, frontEnd: FrontEnd): string {
  const meant = meantAmong(optionsOf(command, frontEnd), name);
  if (meant) return suggestion(frontEnd, ...meant);
  const isForWriting = optionsOf(command, 'writer').has(name);
  if (isForWriting && frontEnd === 'library') return 'It belongs to writeItemsets, writeRules and the like.';
  if (isForWriting && frontEnd === 'python') return 'The result is a data frame, which basketmill.write() writes.';
  if (command === 'mine' && meantAmong(optionsOf('rules', frontEnd), name))
    return `It belongs to ${frontEnd === 'cli' ? 'basketmill ' : ''}rules.`;
  if (frontEnd === 'cli') return `See basketmill ${command} --help.`;
  const inPython = command === 'recommendOne' ? 'recommender' : command;
  return frontEnd === 'python' ? `See help(basketmill.${inPython}).` : 'See docs/options.md.';
}

// Rewords a message for Python: `add --top 20` becomes `add top=20`.
import { sep } from 'node:path';
import { EVALUATE_OPTIONS } from '../api/evaluate/evaluate-options.js';
import { RULE_OPTIONS, WRITE_OPTIONS } from '../api/options/option-names.js';
import { isPlainNumber } from '../input/cell-values.js';
import { MEASURES, type Measure, measureNamed } from '../model/results/measures.js';
import { camelCase, snakeCase } from './values.js';

const KINDS: Record<string, string> = { ...RULE_OPTIONS, ...EVALUATE_OPTIONS, sort: WRITE_OPTIONS.sort };
const RENAMED: Record<string, string> = { conf: 'sparkConf' };
const COMMA_LISTS = ['basket', 'ignore', 'missing', 'levels', 'support', 'confidence', 'measures'];
/** After a flag, these go on with the sentence. Any other word is the flag's value. */
const PROSE = `alone and applies are ask asks at before both can cannot chooses cuts does for gave gives goes has if is
  leaves make makes may moves names needs of or reads says seems shows streams take takes that to when with would writes`.split(
  /\s+/,
);

const QUOTED = /(?:'[^']*'(?:\\')?)+|"[^"]*"/.source;
const BARE = `(?!--|(?:${PROSE.join('|')})[.,]?(?: |$))[^\\s(]\\S*?(?=[.,;:?)]?(?:\\s|$))`;
const FLAG = new RegExp(`(?<![^\\s(])--([a-z][a-z\\d-]*)(?: (${QUOTED}|${BARE}))?`, 'gm');
/** Flags in a row, or else the user's text in quotes. */
const FLAGS = new RegExp(`${FLAG.source}(?: ${FLAG.source})*|"[^"\n]*"`, 'gm');

const LISTED_MEASURES = /(?<=takes one of support, ).*?(?=, not )/;

const PHRASES: [RegExp, string][] = [
  [/basketmill rules INPUT \.\.\. --measures (\w+) --save FILE/, 'basketmill.rules(..., measures="$1")'],
  [/Make one with: basketmill rules .*/, 'Give the data frame of rules, or read one with pandas.'],
  [/ \(or --no-header if the first row is a basket too\)/, ''],
  [/`basketmill inspect`/g, 'basketmill.inspect()'],
  // A list of choices is padded to the width of the flags.
  [/^( {2}--.*?\S) {3,}/gm, '$1  '],
  [/\bAdd the flags\b/, 'Add the arguments'],
  [/\b(of|with) the flags\b/g, '$1 the arguments'],
  [/takes true or false\.$/, 'takes True or False.'],
  [/takes an object\.$/, 'takes a dict.'],
  [/an array of strings\.$/, 'a list of strings.'],
  [/Write (min|max): \{ (\w+): \.\.\. \}\.$/, 'Write $1={"$2": ...}.'],
  [/It belongs to writeItemsets.*$/, 'The result is a data frame, which can write itself.'],
];

function unquoted(word: string): string {
  if (word.startsWith("'")) return word.replace(/'([^']*)'|\\(')/g, '$1$2');
  return /^".*"$/.test(word) ? word.slice(1, -1) : word;
}

const PLACEHOLDER = /^(X|N|COL|FILE)$/;
const literal = (text: string): string =>
  (isPlainNumber(text) && String(+text) === text) || PLACEHOLDER.test(text) ? text : JSON.stringify(text);

/** `age=3` or `kind!=a`, as an entry of a dict. */
function entry(setting: string, name: string): string {
  const [, key = '*', operator = '=', value = setting] = /^(.+?)(!=|[<>]=?|=)(.*)$/.exec(setting) ?? [];
  const written = name === 'sparkConf' ? JSON.stringify(value) : literal(value);
  return `${JSON.stringify(key)}: ${operator === '=' ? written : `{"${operator}": ${written}}`}`;
}

function argument(flag: string, values: string[]): string {
  const name = RENAMED[flag] ?? camelCase(flag.replace(/^no-/, ''));
  const [, side, rest = ''] = /^(min|max)-(.*)/.exec(flag) ?? [];
  const measure = measureNamed(rest) as Measure;
  if (MEASURES.includes(measure)) return `${side}["${snakeCase(measure)}"]`;
  if (!Object.hasOwn(KINDS, name)) return [`--${flag}`, ...values].join(' ');
  const spelled = snakeCase(name);
  if (KINDS[name] === 'toggle') return [`${spelled}=${flag.startsWith('no-') ? 'False' : 'True'}`, ...values].join(' ');
  if (values.length === 0) return spelled;
  const texts = values.map(unquoted).flatMap((text) => (COMMA_LISTS.includes(name) ? text.split(',') : text));
  if (KINDS[name] === 'object' || (name === 'bins' && texts.some((text) => text.includes('='))))
    return `${spelled}={${texts.map((text) => entry(text, name)).join(', ')}}`;
  const literals = texts.map((text) => (KINDS[name] === 'text' ? JSON.stringify(text) : literal(text)));
  return `${spelled}=${literals.length > 1 ? `[${literals.join(', ')}]` : literals[0]}`;
}

/** Flags in a row become arguments in a row, and one that is repeated becomes one argument. */
function argumentsOf(flags: string): string {
  if (flags.startsWith('"')) return flags;
  const values = new Map<string, string[]>();
  for (const [, flag, value] of flags.matchAll(FLAG)) values.set(flag, (values.get(flag) ?? []).concat(value ?? []));
  return Array.from(values, ([flag, given]) => argument(flag, given)).join(', ');
}

/** The files in `folder` are named for what they stand for, such as `the data`. */
export function inPython(message: string, folder: string): string {
  const named = message.replaceAll(folder + sep, '');
  const text = message.startsWith(folder) ? named[0].toUpperCase() + named.slice(1) : named;
  return PHRASES.reduce((worded, phrase) => worded.replace(...phrase), text)
    .replace(LISTED_MEASURES, snakeCase)
    .replace(FLAGS, argumentsOf);
}

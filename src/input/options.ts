import type { Dataset } from '../engine/index.js';
import { UsageError } from '../model/errors.js';
import { option } from '../model/options/spelling.js';
import type { InputOptions, RecordOptions } from '../model/options/types.generated.js';
import { conditionsOf } from './conditions.js';

/** Paths of files or folders, `'-'` for standard input, a `mongodb://` URL, or the baskets themselves. */
export type Input = string | readonly string[] | readonly Iterable<string | number>[];

export type BasketDataset = Dataset<Iterable<string | number | null | undefined>>;

export type { InputOptions, RecordOptions };

/** The rows of a table of names that some items have, and what reading it had to say. */
export interface KnownNames {
  rows: [id: string, name: string][];
  warnings: string[];
}

export interface ReadingOptions extends InputOptions {
  by?: string;
  value?: string;
  /** The baskets keep their order, which for an item a row is that of the columns of `time`, if there are any. */
  asSequences?: boolean;
  time?: string | readonly string[];
  /** In the place of `by`: the group of each source. */
  sourceGroups?: string[];
  /** The rows do not become baskets. */
  asRecords?: boolean;
  /** The rows are looked up, so a first row that may be data is taken for that. These names would show a header. */
  lookupColumns?: string[];
  /** By the name of a file, the offsets of the lines for which its sample had not prepared a pass. */
  surprises?: Map<string, number[]>;
  /** A scan will hold every different item of its partition, so partitions may have to be smaller than usual. */
  holdsEveryItem?: boolean;
  /** Items whose bins to take, in place of those that --bins and --cuts would find in this input. */
  binnedLike?: string[];
  /** What stands in for the table of --names, which was read earlier. */
  knownNames?: KnownNames;
  /** The columns that the flags name and the file lacks, but the name of a folder above it gives. */
  constants?: [name: string, text: string][];
}

export const listOf = (value: string | readonly string[] | undefined): string[] =>
  value === undefined ? [] : [value].flat().map(String);

/** The columns whose product is a row's value. */
export const valueColumns = ({ value }: ReadingOptions): string[] => value?.split('*').map((name) => name.trim()) ?? [];

/** The columns that say something of a whole row. */
export const rowColumns = (options: ReadingOptions): string[] => [
  ...[options.weight, options.by, options.time].flatMap(listOf),
  ...valueColumns(options),
];

export function separatorOf(text: string): string {
  const names: Record<string, string> = {
    tab: '\t',
    '\\t': '\t',
    newline: '\n',
    '\\n': '\n',
    space: ' ',
    comma: ',',
    semicolon: ';',
  };
  return Object.hasOwn(names, text) ? names[text] : text;
}

export const OTHER_COLUMNS = '*';

/** The number of bins by column. */
export const binCounts = ({ bins = {} }: InputOptions): [column: string, count: number][] =>
  Object.entries(typeof bins === 'object' ? bins : { [OTHER_COLUMNS]: bins });

const SEPARATOR =
  /^[^"\r\n\w\x80-\uffff]$|^[!#-/:-@[-^`{-~]{2,4}$|^(?!\u2028|\u2029)[\xa1-\xbf\u2000-\u206f\u3000-\u303f\uff01-\uff20\u060c]$/;

type Name = keyof InputOptions;

const NEEDS: [Name, needed: Name, which: string][] = [
  ['basket', 'items', ', the column that holds the item'],
  ['atLeast', 'oneHot', ''],
  ['bins', 'categorical', ''],
  ['cuts', 'categorical', ''],
  ['join', 'basket', ', the columns that both tables have'],
  ['joinWhere', 'join', ', the table that it filters'],
  ['nameColumn', 'names', ', the table that has it'],
  ['levels', 'hierarchy', ', the table that has those columns'],
];

const layouts = (one: string, other: string): string => `${one} and ${other} are different layouts. Use one of them.`;

const EXCLUDES: [Name, Name, refusal: typeof layouts][] = [
  ['oneHot', 'items', layouts],
  ['categorical', 'oneHot', layouts],
  ['categorical', 'basket', (one, other) => `${one} makes a basket of each row. Drop it, or ${other}.`],
  ['split', 'tokenize', (one, other) => `${one} and ${other} both say how to cut a cell. Use one of them.`],
  ['ignore', 'items', (one, other) => `${one} has no effect with ${other}, which names the columns to read.`],
  ['weight', 'basket', (one, other) => `${one} needs a basket a row, and with ${other} a row is one item. Drop one.`],
];

/** Refuses options that contradict each other or would be ignored. */
export function checkInputOptions(options: InputOptions): void {
  const has = (name: Name): boolean => options[name] !== undefined && options[name] !== false;
  for (const [name, needed, which] of NEEDS)
    if (has(name) && !has(needed)) throw new UsageError(`${option(name)} needs ${option(needed)}${which}.`);
  for (const [one, other, refusal] of EXCLUDES)
    if (has(one) && has(other)) throw new UsageError(refusal(option(one), option(other)));
  for (const name of ['items', 'levels'] as const)
    if (has(name) && listOf(options[name]).length === 0) throw new UsageError(`${option(name)} needs a column.`);
  if (has('split') && !has('items') && !has('categorical'))
    throw new UsageError(
      `${option('split')} cuts the cell that ${option('items')} names. For a basket a line, use ${option('separator')}.`,
    );
  if (options.split === '')
    throw new UsageError(`${option('split')} needs the text that separates items, such as ";".`);
  for (const column of Object.keys(options.cuts ?? {}))
    if (binCounts(options).some(([other]) => other.toLowerCase() === column.toLowerCase()))
      throw new UsageError(`${option('bins')} and ${option('cuts')} both name ${column}. Use one of them.`);
  conditionsOf(options.where);
  conditionsOf(options.joinWhere);
  if (options.separator !== undefined && !SEPARATOR.test(separatorOf(options.separator)))
    throw new UsageError(
      `${option('separator')} takes a punctuation mark or up to four, as in ::, or "tab" or "space".`,
    );
}

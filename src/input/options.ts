import type { Dataset } from '../engine/index.js';
import { oneOf, UsageError, wholeNumber } from '../model/errors.js';
import { conditionsOf, type Wanted } from './conditions.js';

/** Paths of files or folders, `'-'` for standard input, a `mongodb://` URL, or the baskets themselves. */
export type Input = string | readonly string[] | readonly Iterable<string | number>[];

export type BasketDataset = Dataset<Iterable<string | number | null | undefined>>;

/** How records become baskets. Column names match without regard to case. */
export interface InputOptions {
  /** The column that holds a basket's items, or with `basket` one item. There may be several. */
  items?: string | readonly string[];
  /** The columns that say which basket a row belongs to. */
  basket?: string | readonly string[];
  /** What separates the items in a cell. The default is a comma. */
  split?: string;
  tokenize?: 'words' | 'hashtags';
  /** Each column is an item, in the baskets whose cell is true, not zero, or at least `atLeast`. */
  oneHot?: boolean;
  atLeast?: number;
  /** A row is a basket, and each cell gives the item `column=value`. With `items`, only those columns do. */
  categorical?: boolean;
  /** With `categorical`: so many bins of equal frequency for each numeric column, or by column. `'*'` is all others. */
  bins?: number | Record<string, number>;
  /** With `categorical`: where the bins of these columns meet. */
  cuts?: Record<string, readonly number[]>;
  /** The column that says how many baskets a row stands for. */
  weight?: string;
  /** Cells that are read as empty, such as `'?'`. */
  missing?: string | readonly string[];
  /** Columns that give no items. */
  ignore?: string | readonly string[];
  /** Keeps the rows whose cell in each of these columns is one of its values, or meets its conditions. */
  where?: Record<string, Wanted>;
  /** A second table with the `basket` columns. Only baskets that have a row in it, passing `joinWhere`, are kept. */
  join?: string;
  joinWhere?: Record<string, Wanted>;
  /** A table that gives items their names: the `items` column, or else the first, holds the item. */
  names?: string;
  /** The column of `names` that holds the name. By default, the first that is not the item. */
  nameColumn?: string;
  /** A table with a header, an item in its first column, and the item's ever wider groups in the next ones. */
  hierarchy?: string;
  /** The columns of `hierarchy` that a basket holds, a group as `column=value`. By default, all of them. */
  levels?: string | readonly string[];
  exclude?: readonly string[];
  lowercase?: boolean;
  /** `'en'`, or a file with a word a line. */
  stopwords?: string;
  /** A file of lines `other spelling,item`. */
  aliases?: string;
  /** Reads only this many baskets. */
  limit?: number;
  /** Baskets with no items do not count. */
  dropEmpty?: boolean;
  skipBadRows?: boolean;
  /** What separates cells: punctuation such as `';'` or `'::'`, `'tab'` or `'space'`. By default it is detected. */
  separator?: string;
  /** Whether the first row names the columns. By default it is detected. */
  header?: boolean;
  /** Whether double quotes enclose cells. By default it is detected. */
  quotes?: boolean;
  /** A text encoding, such as `'windows-1251'`. By default it is detected. */
  encoding?: string;
  /** Reads every row and cell as it is written, with no repair of comments, totals, padding and the like. */
  verbatim?: boolean;
  /** The sheet of a workbook. */
  sheet?: string;
  /** The MongoDB collection. */
  collection?: string;
}

/** How a table's rows are read as they are. */
export type RecordOptions = Pick<
  InputOptions,
  | 'where'
  | 'ignore'
  | 'skipBadRows'
  | 'separator'
  | 'header'
  | 'quotes'
  | 'verbatim'
  | 'encoding'
  | 'sheet'
  | 'collection'
>;

export interface ReadingOptions extends InputOptions {
  /** The rows do not become baskets. */
  asRecords?: boolean;
  /** The rows are looked up, so a first row that may be data is taken for that. These names would show a header. */
  lookupColumns?: string[];
  /** By the name of a file, how it was found to write a quote after its first rows. */
  escapes?: Map<string, 'doubled' | 'backslash'>;
  /** A scan will hold every different item of its partition, so partitions may have to be smaller than usual. */
  holdsEveryItem?: boolean;
  /** By `comparable` names, the edges to take in place of those that --bins and --cuts would find in this input. */
  knownBins?: Map<string, number[]>;
  /** The columns that the flags name and the file lacks, but the name of a folder above it gives. */
  constants?: [name: string, text: string][];
}

export const listOf = (value: string | readonly string[] | undefined): string[] =>
  value === undefined ? [] : [value].flat().map(String);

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
const MOST_BINS = 1000;

/** The number of bins by column. */
export const binCounts = ({ bins = {} }: InputOptions): [column: string, count: number][] =>
  Object.entries(typeof bins === 'object' && bins !== null ? bins : { [OTHER_COLUMNS]: bins });

function checkBins(options: InputOptions): void {
  for (const [, count] of binCounts(options)) wholeNumber('--bins', count, 1, MOST_BINS);
  for (const [column, cuts] of Object.entries(options.cuts ?? {})) {
    if (!Array.isArray(cuts) || cuts.length === 0 || !cuts.every(Number.isFinite))
      throw new UsageError(`--cuts takes a column and numbers, as in ${column}=18,65.`);
    if (binCounts(options).some(([other]) => other.toLowerCase() === column.toLowerCase()))
      throw new UsageError(`--bins and --cuts both name ${column}. Use one of them.`);
  }
}

/** Refuses options that contradict each other or would be ignored. */
export function checkInputOptions(options: InputOptions): void {
  const has = (name: keyof InputOptions): boolean => options[name] !== undefined && options[name] !== false;
  const refuseIf = (fault: boolean, message: string): void => {
    if (fault) throw new UsageError(message);
  };
  refuseIf(has('basket') && !has('items'), '--basket needs --items, the column that holds the item.');
  refuseIf(has('oneHot') && has('items'), '--one-hot and --items are different layouts. Use one of them.');
  refuseIf(has('split') && has('tokenize'), '--split and --tokenize both say how to cut a cell. Use one of them.');
  refuseIf(
    has('split') && !has('items') && !has('categorical'),
    '--split cuts the cell that --items names. For a basket a line, use --separator.',
  );
  refuseIf(options.split === '', '--split needs the text that separates items, such as ";".');
  refuseIf(has('atLeast') && !has('oneHot'), '--at-least needs --one-hot.');
  refuseIf(has('atLeast') && !Number.isFinite(options.atLeast), '--at-least takes a number, such as 2.5.');
  refuseIf(has('ignore') && has('items'), '--ignore has no effect with --items, which names the columns to read.');
  refuseIf(has('items') && listOf(options.items).length === 0, '--items needs a column.');
  refuseIf(has('categorical') && has('oneHot'), '--categorical and --one-hot are different layouts. Use one of them.');
  refuseIf(has('categorical') && has('basket'), '--categorical makes a basket of each row. Drop it, or --basket.');
  refuseIf(
    has('weight') && has('basket'),
    '--weight needs a basket a row, and with --basket a row is one item. Drop one.',
  );
  for (const name of ['bins', 'cuts'] as const)
    refuseIf(has(name) && !has('categorical'), `--${name} needs --categorical.`);
  checkBins(options);
  conditionsOf(options.where);
  conditionsOf(options.joinWhere);
  refuseIf(has('join') && !has('basket'), '--join needs --basket, the columns that both tables have.');
  refuseIf(has('joinWhere') && !has('join'), '--join-where needs --join, the table that it filters.');
  refuseIf(has('nameColumn') && !has('names'), '--name-column needs --names, the table that has it.');
  refuseIf(has('levels') && !has('hierarchy'), '--levels needs --hierarchy, the table that has those columns.');
  refuseIf(has('levels') && listOf(options.levels).length === 0, '--levels needs a column.');
  if (has('tokenize')) oneOf('--tokenize', options.tokenize, ['words', 'hashtags']);
  if (has('limit')) wholeNumber('--limit', options.limit, 1);
  if (options.separator !== undefined) {
    refuseIf(
      !/^[^"\r\n\w\x80-\uffff]$|^[!#-/:-@[-^`{-~]{2,4}$|^(?!\u2028|\u2029)[\xa1-\xbf\u2000-\u206f\u3000-\u303f\uff01-\uff20\u060c]$/.test(
        separatorOf(options.separator),
      ),
      '--separator takes a punctuation mark or up to four, as in ::, or "tab" or "space".',
    );
  }
}

import { type InputOptions, OTHER_COLUMNS } from '../input/options.js';
import { UsageError } from '../model/errors.js';
import { shellWord } from '../model/text.js';
import {
  type Flags,
  grouped,
  number,
  operands,
  type Parsed,
  pick,
  repeatable,
  splitSetting,
  text,
  toggle,
  toNumber,
} from './flags.js';

export const INPUT_FLAGS: Flags = {
  ...grouped('Finding the baskets in a table:', {
    items: repeatable('A column with a list of items, or with --basket one item'),
    basket: repeatable('The columns that identify the basket of a row, as COL[,COL]'),
    split: text('What separates the items in a cell (default: a comma)'),
    tokenize: text('Take the "words" or the "hashtags" of the cell'),
    'one-hot': toggle('Each column is an item, where its cell is true or not zero'),
    'at-least': number('With --one-hot: where its cell is at least this'),
    categorical: toggle('Each cell gives the item column=value, as in a survey'),
    bins: repeatable('With --categorical: N bins of equal frequency, or COL=N'),
    cuts: repeatable('With --categorical: bins that meet at COL=A[,B]'),
    weight: text('The column with the number of baskets that a row stands for'),
    ignore: repeatable('Columns that give no items, as COL[,COL]'),
    join: text('Keep only baskets whose --basket key is in this table'),
    'join-where': repeatable('...in a row where COL=A[,B]'),
    names: text('A table that gives the items names'),
    'name-column': text('The column of --names with the name (default: the second)'),
    hierarchy: text('A table of items and their ever wider groups'),
    levels: repeatable('The columns of --hierarchy that a basket holds, as COL[,COL] (default: all)'),
  }),
  ...grouped('Cleaning:', {
    where: repeatable('Keep the rows where COL=A[,B], COL!=A[,B], COL>X, >=, < or <='),
    missing: repeatable('Cells that give no item, as A[,B]'),
    exclude: repeatable('Leave out this item'),
    lowercase: toggle('Put items in lower case'),
    stopwords: text('Leave out the words of "en" or of a file'),
    aliases: text('A file of lines: other spelling,item'),
    limit: number('Read only the first N baskets'),
    'drop-empty': toggle('Do not count baskets without items'),
    'skip-bad-rows': toggle('Skip broken rows, and say how many'),
  }),
  ...grouped('Overriding what is detected:', {
    separator: text('What separates cells: a mark such as ; or ::, "tab" or "space"'),
    header: toggle('The first row names the columns (or --no-header)'),
    quotes: toggle('Double quotes enclose cells (or --no-quotes)'),
    encoding: text('The text encoding, such as windows-1251'),
    verbatim: toggle('Keep comments, totals, padding and the like as they are written'),
    sheet: text('The sheet of a workbook'),
    collection: text('The collection of a mongodb:// URL'),
  }),
};

/** A value may have a comma of its own, so the whole text is one of the values too. */
const valuesIn = (list: string): string[] => [list, ...list.split(',')];

/** The operator is at the first equals sign, if there is one. A name may be in angle brackets, as `<DATE>` is. */
const CONDITION = [/^(<\w+>|[^=]+?)([!<>]?=)(.*)$/s, /^(<\w+>|.+?)([<>])(.*)$/s];

function filters(flag: string, settings: unknown): InputOptions['where'] {
  if (settings === undefined) return undefined;
  const where = new Map<string, Record<string, string | string[]>>();
  for (const setting of settings as string[]) {
    const [, column, operator, operand] = CONDITION[0].exec(setting) ?? CONDITION[1].exec(setting) ?? [];
    if (column === undefined) {
      const cure = `Write COL=A,B, COL!=A,B or ${shellWord('COL>X')}, whose quotes keep the shell from redirecting.`;
      throw new UsageError(`${flag} takes a column and a condition, not "${setting}". ${cure}`);
    }
    const earlier = where.get(column) ?? {};
    if (operator in earlier && operator !== '!=')
      throw new UsageError(`${flag} names ${column} twice. List its values once, as in ${column}=A,B.`);
    const values =
      operator === '=' || operator === '!=' ? [...(earlier[operator] ?? []), ...valuesIn(operand)] : operand;
    where.set(column, { ...earlier, [operator]: values });
  }
  return Object.fromEntries(where);
}

/** A column's name may have an equals sign, and a number has none. */
function byColumn<T>(settings: unknown, parse: (text: string) => T): Record<string, T> | undefined {
  const entryOf = (setting: string): [string, T] => {
    const at = setting.lastIndexOf('=');
    return [at < 0 ? OTHER_COLUMNS : setting.slice(0, at), parse(setting.slice(at + 1))];
  };
  return settings === undefined ? undefined : Object.fromEntries((settings as string[]).map(entryOf));
}

export function inputOptions(argv: Parsed): InputOptions {
  for (const setting of (argv.cuts as string[] | undefined) ?? []) splitSetting('--cuts', setting);
  return {
    ...pick<InputOptions>(argv, INPUT_FLAGS),
    missing: (argv.missing as string[] | undefined)?.flatMap(valuesIn),
    bins: byColumn(argv.bins, toNumber),
    cuts: byColumn(argv.cuts, (list) => list.split(',').map(toNumber)),
    where: filters('--where', argv.where),
    joinWhere: filters('--join-where', argv.joinWhere),
  };
}

export function inputs(argv: Parsed): string[] {
  const paths = operands(argv);
  if (paths.length === 0)
    throw new UsageError('Name the input: files, a folder, a mongodb:// URL, or - for standard input.');
  return paths;
}

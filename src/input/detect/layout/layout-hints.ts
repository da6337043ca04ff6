// The refusal of a table whose options do not say where its baskets are. It lists those that would work.

import { UsageError } from '../../../model/errors.js';
import { option, optionList, type Settings, servesPython } from '../../../model/options/spelling.js';
import { isBooleanCell, isNoValue } from '../../cell-values.js';
import { isColumnWord, listColumns } from '../header.js';
import { isUnnamed } from '../text/data-frames.js';
import { BUYER, bestOf, type Column, columnsOfSample, itemScore, keyScore, listSettings } from './column-roles.js';
import { areNumbers, isCategorical, shareItems, shareOfRepeats } from './shapes.js';

export const NEEDS_COLUMNS = 'NEEDS_COLUMNS';

export class NeedsColumns extends UsageError {
  constructor(
    message: string,
    /** The likeliest of the choices. */
    readonly settings: Settings,
  ) {
    super(message, NEEDS_COLUMNS);
  }
}

interface Choice {
  settings: Settings;
  when: string;
  /** From `LIKELY` on, the table shows signs of it. Beyond that, only their order matters. */
  odds: number;
}

const LIKELY = 2;
const PLAIN = 7;
const MOST_CATEGORIES = 12;

const isUnique = ({ cells, values, distinct }: Column): boolean =>
  distinct === values.length && values.length === cells.length;

const ignoring = (columns: Column[]): Settings =>
  columns.length > 0 ? { ignore: columns.map(({ name }) => name) } : {};

function byBasket(columns: Column[]): Choice[] {
  const [key, keyOdds = 0] = bestOf(columns, keyScore) ?? [];
  const [item, itemOdds = 0] = (key && bestOf(columns, (column) => itemScore(column, key))) ?? [];
  if (!key || !item) return [];
  const isLikely =
    columns.length === 2
      ? !isUnique(key) || keyOdds > 2
      : keyOdds > 2 && (itemOdds >= 3 || keyOdds > 4) && (!isUnique(key) || itemOdds >= 3);
  const odds = !isLikely ? 1 : isUnique(key) ? 4 : itemOdds >= 3 ? PLAIN : 5.5;
  const date = BUYER.test(key.words) ? columns.find(({ words }) => /\bdate\b/.test(words)) : undefined;
  const whole = { settings: { basket: key.name, items: item.name }, when: 'if a row holds one item', odds };
  if (!date) return [whole];
  return [
    {
      settings: { basket: [key.name, date.name], items: item.name },
      when: 'if a row holds one item, and a basket is one day',
      odds,
    },
    { ...whole, when: 'if a basket is all days' },
  ];
}

function byList(columns: Column[]): Choice[] {
  const scoreOf = (column: Column): number =>
    itemScore(column) + (listSettings(column) ? 5 + Math.log10(column.values.join('').length) : 0);
  const [column] = bestOf(columns, scoreOf) ?? [];
  if (!column) return [];
  const asList = listSettings(column);
  const isText = asList?.tokenize !== undefined;
  const odds = !asList ? (columns.length === 1 ? 5 : 0) : columns.length <= 4 || itemScore(column) >= 3 ? 6 : 2.5;
  return [
    {
      settings: { items: column.name, ...asList },
      when: isText
        ? 'if a cell holds text'
        : `if a cell holds a list${asList ? '' : ` (add ${option('tokenize', 'words')} or hashtags for text)`}`,
      odds,
    },
  ];
}

function byCells(columns: Column[], rows: string[][], width: number): Choice[] {
  const ids = columns.slice(0, 1).filter((first) => columns.length > 1 && isUnique(first) && isColumnWord(first.name));
  const isRagged = rows.some((cells) => cells.slice(width).some(Boolean));
  const areAlike = new Set(columns.map(({ name }) => name.replace(/\d+/, ''))).size < columns.length - 1;
  const own = rows.map((_, row) => columns.slice(ids.length).map(({ cells }) => cells[row]));
  // A data frame's labels are never a basket.
  const otherwise = servesPython() ? '' : ` (or ${option('header', false)} if the first row is a basket too)`;
  const when = `if the cells below the header are items${otherwise}`;
  return [
    {
      settings: { header: true, ...ignoring(ids) },
      when,
      odds: isRagged ? 9 : areAlike && shareItems(own) && shareOfRepeats(own) < 0.1 && !isCategorical(own) ? 5 : 0.5,
    },
  ];
}

function byOneHot(columns: Column[]): Choice[] {
  const isId = (column: Column): boolean =>
    column === columns[0] && isUnique(column) && !column.values.every(isBooleanCell);
  // A few damaged cells make broken rows, which is better than a column left out.
  const areFlags = ({ cells, values }: Column): boolean =>
    cells.every(isBooleanCell) || values.filter(isBooleanCell).length > 0.9 * values.length;
  const items = columns.filter((column) => !isId(column) && (areFlags(column) || areNumbers(column.cells)));
  const when = `if each column is an item (add ${option('atLeast')} for ratings)`;
  if (items.length < 3 || items.length < 0.7 * (columns.length - 1))
    return [{ settings: { oneHot: true }, when, odds: 0.2 }];
  const isZero = (cell: string): boolean => isNoValue(cell) || /^(0(\.0*)?(e\+0+)?|false)$/i.test(cell);
  const cells = items.flatMap((column) => column.cells);
  const isSparse = cells.filter(isZero).length > cells.length / 3;
  // Among such columns, one of numbers that is never 0 holds a class or a measure.
  const isOther = (column: Column): boolean =>
    !items.includes(column) ||
    (isSparse && column.cells.length >= 20 && !areFlags(column) && !column.cells.some(isZero));
  return [{ settings: { oneHot: true, ...ignoring(columns.filter(isOther)) }, when, odds: isSparse ? 6.5 : LIKELY }];
}

function byCategories(columns: Column[]): Choice[] {
  const weight = columns.find(
    ({ words, cells }) => /^(freq(uency)?|count|n)$/.test(words) && cells.every((cell) => /^\d+$/.test(cell)),
  );
  const others = columns.filter((column) => column !== weight);
  const wide = others.filter(({ distinct }) => distinct > MOST_CATEGORIES);
  const isId = (column: Column): boolean =>
    areNumbers(column.values)
      ? isUnique(column) && (column === columns[0] || /\bid$/.test(column.words))
      : column.distinct > column.values.length / 2;
  const ids = wide.filter(isId);
  if (others.length - ids.length < 2) return [];
  const numeric = others.filter((column) => !ids.includes(column) && areNumbers(column.values));
  const binned = numeric.filter((column) => wide.includes(column));
  const missing = ['?', 'NA'].filter((word) => others.some(({ cells }) => cells.includes(word)));
  const bins = binned.length === numeric.length ? 3 : Object.fromEntries(binned.map(({ name }) => [name, 3]));
  const settings = {
    categorical: true,
    ...ignoring(ids),
    ...(binned.length > 0 && { bins }),
    ...(missing.length > 0 && { missing }),
    weight: weight?.name,
  };
  return [{ settings, when: 'if a row describes one case, as in a survey', odds: 3 }];
}

/** `rows` is a sample. The columns that are `ignored` are spoken for. */
export function needsColumns(fileName: string, names: string[], rows: string[][], ignored: number[]): NeedsColumns {
  const columns = columnsOfSample(names, rows).filter(
    ({ name }, index) => !isUnnamed(name) && !ignored.includes(index),
  );
  const all = [
    byBasket(columns),
    byList(columns),
    byCells(columns, rows, names.length),
    byOneHot(columns),
    byCategories(columns),
  ]
    .flat()
    .sort((a, b) => b.odds - a.odds);
  // A narrow table that is plainly of another kind is no survey.
  const choices = all.filter(({ settings }) => !settings.categorical || columns.length > 3 || all[0].odds < PLAIN);
  const spelled = choices.map(({ settings }) => optionList(settings));
  const width = Math.min(60, Math.max(...spelled.map(({ length }) => length)));
  const opening = `${fileName} is a table with the columns ${listColumns(names)}. Add the options that say where its baskets are:`;
  const lines = choices.map(({ when }, index) => `  ${spelled[index].padEnd(width)}  ${when}`);
  return new NeedsColumns([opening, ...lines].join('\n'), choices[0].settings);
}

// Signs that a file which is read as an item in each cell is something else. Each gives a warning with the likely cure.

import { timesOfEach } from '../../../model/arrays.js';
import { option, type Settings } from '../../../model/options/spelling.js';
import { isNoValue, isPlainNumber } from '../../cell-values.js';
import { numbering, numbersUpTo } from '../columns.js';
import { areNumbers, areUnique, byColumn, cellsIn, distinctIn, doubt, type Rows, runsIn } from '../sample.js';
import { countsRows, isCategorical, isEven, isMatrix, shareOfRepeats } from '../shapes.js';
import { markName } from '../text/separator.js';
import { byCategories, listSettings, profile } from './hints.js';

/** Such as a title, or lines that give the table's size. */
const MOST_LEADING_LINES = 3;
const NO_HEADER = { header: false };

const isTimes = (cells: string[]): boolean => cells.every((cell) => /^\d{9,13}$|^\d{4}-\d\d-|^\d\d?:\d\d/.test(cell));

/** The columns of a basket's id and of the item, if any others are ratings, quantities or times. */
function itemARow(all: Rows): Settings | undefined {
  if (all.length < 12 || all[0].length > 4) return undefined;
  // A log starts with the day and the time.
  const afterTimes = byColumn(all).findIndex((cells) => !isTimes(cells) || areNumbers(cells));
  const key = afterTimes > 0 && afterTimes < all[0].length - 1 ? afterTimes : 0;
  const rows = all.map((cells) => cells.slice(key));
  const [keys, ...others] = byColumn(rows);
  // A basket seldom has an item twice.
  const isOnce = (cells: string[]): boolean =>
    distinctIn(cells.map((cell, row) => `${keys[row]}\n${cell}`)) >= 0.8 * rows.length;
  const fitting = others.filter((cells) => !isTimes(cells) && !cells.includes('') && isOnce(cells));
  const items = fitting.find((cells) => !areNumbers(cells) || distinctIn(cells) > 10) ?? fitting[0];
  if (!items) return undefined;
  const runs = runsIn(keys);
  const areGrouped = runs > 2 && runs === distinctIn(keys) && runs <= 0.7 * rows.length && /\d/.test(keys[0]);
  // Sorted baskets of one size have runs too. But their cells ascend, or their first items are later ones elsewhere.
  const ascend = (rank: (cell: string) => string | number): boolean =>
    others.length > 1 && rows.every((cells) => cells.every((cell, at) => at === 0 || rank(cells[at - 1]) < rank(cell)));
  const shared = distinctIn(others.flat().filter((cell) => keys.includes(cell)));
  const areBaskets = areNumbers(keys)
    ? [Number, String].some(ascend) || (shared >= 0.7 * runs && shareOfRepeats(rows) === 0)
    : shared > 0;
  const isSo = (others.length > 1 && others.some(isTimes)) || (areGrouped && !areBaskets);
  return isSo ? { basket: key + 1, items: key + 2 + others.indexOf(items) } : undefined;
}

/** For a file without a header whose rows all have the same columns: an id, and an item or a list. */
export function aboutColumns(all: Rows): string | undefined {
  const leading = all.findIndex(({ length }) => length === all.at(-1)?.length);
  const rows = leading <= MOST_LEADING_LINES && all.length > 50 ? all.slice(leading) : all;
  if (!isEven(rows) || rows[0].length < 2 || rows[0].length > 5) return undefined;
  const [ids, ...others] = byColumn(rows);
  const lists = areUnique(ids) ? others.map((cells) => listSettings(profile('', cells))) : [];
  const list = lists.findIndex(Boolean);
  const settings = itemARow(rows) ?? (list < 0 ? undefined : { items: list + 2, ...lists[list] });
  const cure = { ...NO_HEADER, ...settings, skipBadRows: rows.length < all.length || undefined };
  const baskets = settings?.basket ? 'an item a row' : 'its baskets in one column';
  return settings && doubt(`it looks like a table without a header, with ${baskets}`, cure, NO_HEADER);
}

/** `names` are those of the columns, if they have any. */
export function aboutTable(rows: Rows, names: string[], header: false | undefined): string | undefined {
  if (isMatrix(rows))
    return `${doubt('it looks like a one-hot table', { header, oneHot: true })} Codes need ${option('categorical')}.`;
  if (!isCategorical(rows)) return undefined;
  const named = header === false && names.length === 0 ? numbersUpTo(rows[0].length) : names;
  const [choice] = byCategories(named.map((name, column) => profile(name, cellsIn(rows, column))));
  const what = 'it looks like a table of categories, whose cells mean little without their columns';
  return doubt(what, { header, categorical: true, ...choice?.[0] });
}

/** Among numbers, it takes a first column that counts the rows, or that never repeats while the others do. */
export function aboutIds(rows: Rows, [firstColumn]: string[]): string | undefined {
  if (!rows.every(([first]) => /^\d+$/.test(first)) || !rows.some(([, second]) => second)) return undefined;
  const items = distinctIn(rows.flatMap((cells) => cells.slice(1)));
  const areNew = rows.length >= 30 && 3 * items <= 2 * rows.length && areUnique(cellsIn(rows, 0));
  const isAmongNumbers = rows.some(([, second = '']) => isPlainNumber(second.replace(',', '.')));
  if (isAmongNumbers && !areNew && !(rows.length >= 12 && countsRows(rows))) return undefined;
  const numbered = isEven(rows) && rows[0].length === 2 ? { basket: 1, items: 2 } : { ignore: 1 };
  const cure = firstColumn ? { ignore: firstColumn } : { ...NO_HEADER, ...numbered };
  return doubt('every line starts with a number, which is taken for an item but may be an id', cure);
}

/** Textbooks write "T1: tea, jam". */
export function aboutLabels(rows: Rows, separator: string): string | undefined {
  const labels = rows.map(([first]) => /^([^:]*\d) ?:(?![:\d])/.exec(first)?.[1] ?? '');
  if (labels.includes('') || !areUnique(labels) || rows.some((cells) => /:/.test(`${cells.slice(1)}`)))
    return undefined;
  const cure = { separator: ':', ...NO_HEADER, items: 2, split: separator === ',' ? undefined : markName(separator) };
  return doubt(`every line starts with a label such as "${labels[0]}:", which may be an id`, cure, NO_HEADER);
}

/** A title's words never come again. It stands above numbers or a gap, is padded, or is the only such line of many. */
function findTitle(rows: Rows, text: string): number {
  const times = timesOfEach(rows.flatMap((cells) => [...new Set(cells)]));
  const wordsOf = (cells: string[]): string[] => cells.filter((cell) => cell && !isPlainNumber(cell));
  const isAlone = (cells: string[]): boolean =>
    wordsOf(cells).every((word) => times.get(word) === 1 && !isNoValue(word));
  const [top, below] = [rows.slice(0, MOST_LEADING_LINES), rows.slice(MOST_LEADING_LINES)];
  const index = rows.length < 9 ? -1 : top.findIndex((cells) => isAlone(cells) && /[a-z]{3}/i.test(cells.join()));
  if (index < 0 || wordsOf(below.flat()).length === 0) return index;
  const blanks = Array.from(text.trim().split(/\r\n?|\n/, 200), (line) => /^[\s;,|]*$/.test(line));
  const gap = blanks.indexOf(true);
  const isSetApart = gap > index && gap <= MOST_LEADING_LINES && !blanks.includes(true, blanks.indexOf(false, gap));
  const isPadded = top[index].at(-1) === '' && below.every((cells) => cells.at(-1));
  return isSetApart || isPadded || (index === 0 && below.length >= 100 && !below.some(isAlone)) ? index : -1;
}

export function aboutFirstLines(rows: Rows, separator: string, text: string): string | undefined {
  const [first, ...others] = rows;
  const mayBe = (what: string): string =>
    doubt(`its first line is taken for a basket, but may ${what}`, { header: true }, NO_HEADER);
  if (first[0].startsWith('```')) return 'the lines of its Markdown fence are taken for baskets. Delete them.';
  if (/^[#%].* /.test(first.join(separator)) && !others.flat().some((cell) => cell[0] === first[0][0]))
    return mayBe('be a comment');
  if (first[0] === '0' && first.length > 2 && separator !== ' ' && numbering(first)?.first === 0 && isEven(rows))
    return mayBe('number the columns');
  const title = findTitle(rows, text);
  if (title < 1) return title === 0 ? mayBe('be a title') : undefined;
  return `the line "${rows[title].join(' ').trim().slice(0, 40)}" is taken for a basket, but may be a title. If so, delete it, and otherwise add ${option('header', false)}.`;
}

export function aboutNumbers(rows: Rows, separator: string): string | undefined {
  const text = rows.every(([first]) => /^[\d#]/.test(first)) ? rows.map((cells) => cells.join(' ')).join('\n') : '';
  if (separator === ' ' && /\d[\u00a0\u202f]\d/.test(text))
    return 'it has no-break spaces between numbers, which do not separate items. If they should, replace them with plain spaces.';
  if (!/(^| )# /m.test(text) || /[^\d\s]/.test(text.replace(/# .*/g, ''))) return undefined;
  return 'a comment that does not start its line is taken for items. Move it to a line of its own.';
}

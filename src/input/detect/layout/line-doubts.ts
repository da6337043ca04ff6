// Signs that a file which is read as an item in each cell is something else. Each gives a warning with the likely cure.

import { option, optionList, type Settings } from '../../../model/options/spelling.js';
import { isNoValue, isPlainNumber } from '../../cell-values.js';
import { type InputOptions, listOf } from '../../options.js';
import { EVERY_CELL, isDelimited, type Table } from '../../table.js';
import { countsRows, firstNumbered, isPadded } from '../text/data-frames.js';
import { columnsOfSample, listSettings } from './column-roles.js';
import { areNumbers, cellsIn, distinctIn, isCategorical, isEven, isMatrix, keyAndItemOf } from './shapes.js';

/** Those of the words for "no value" that are seldom anything else. */
const SELDOM_ITEMS = ['nan', 'NaN', '<NA>', '#N/A', 'NULL', 'null', 'NA'];
/** Such as lines that give the table's size. */
const MOST_LEADING_LINES = 3;
const MOST_CATEGORIES = 12;
const LEAST_BELOW_TITLE = 8;

/** NA is also a country and a region, so among other such codes it is no cause for doubt. */
export function aboutAbsent(cells: string[], { exclude, missing, tokenize }: InputOptions): string | undefined {
  const areCodes = cells.some((cell) => /(^|[,;| ])(?!NA\b|NULL\b)[A-Z]{2,4}($|[,;|])/.test(cell));
  const dropped = [...listOf(exclude), ...listOf(missing), ...(areCodes ? ['NA'] : [])];
  const word = tokenize ? undefined : SELDOM_ITEMS.find((each) => cells.includes(each) && !dropped.includes(each));
  return (
    word &&
    `${word} is taken for an item. If it stands for no value, add ${option('missing', word)}, and otherwise ${option('verbatim')}.`
  );
}

function aboutTable(rows: string[][], hasHeader: boolean): string | undefined {
  const header = hasHeader ? undefined : false;
  const kept = `If its lines are baskets, ${option('verbatim')} says so.`;
  if (isMatrix(rows))
    return `it looks like a one-hot table${hasHeader ? '' : ' without a header'}. If so, add ${optionList({ header, oneHot: true })}, or ${optionList({ header, categorical: true })} for codes. ${kept}`;
  if (!isCategorical(rows)) return undefined;
  const missing = rows.some((cells) => cells.includes('?')) ? '?' : undefined;
  const isMeasured = (cells: string[]): boolean => areNumbers(cells) && distinctIn(cells) > MOST_CATEGORIES;
  const bins = rows[0].some((_, column) => isMeasured(cellsIn(rows, column))) ? 3 : undefined;
  return `it looks like a table of categories, whose cells mean little without their columns. If so, add ${optionList({ header, categorical: true, missing, bins })}. ${kept}`;
}

/** For a file without a header whose rows all have the same columns: an id, and an item or a list. */
function aboutColumns(all: string[][]): string | undefined {
  const leading = all.findIndex(({ length }) => length === all.at(-1)?.length);
  const rows = leading <= MOST_LEADING_LINES && all.length > 50 ? all.slice(leading) : all;
  const cure = (settings: Settings): string =>
    optionList({ header: false, ...settings, skipBadRows: rows.length < all.length || undefined });
  const opening = 'it looks like a table without a header.';
  const kept = `If a line is a basket, add ${option('header', false)} alone.`;
  const [key, item] = keyAndItemOf(rows) ?? [];
  if (key !== undefined && item !== undefined)
    return `${opening} If a row has the id of a basket and an item, add ${cure({ basket: key + 1, items: item + 1 })}. ${kept}`;
  if (!isEven(rows) || rows[0].length < 2 || rows[0].length > 5 || distinctIn(cellsIn(rows, 0)) < rows.length)
    return undefined;
  for (const column of columnsOfSample(
    rows[0].map((_, index) => `${index + 1}`),
    rows,
  ).slice(1)) {
    const asList = listSettings(column);
    if (asList)
      return `${opening} If its baskets are in one column, add ${cure({ items: Number(column.name), ...asList })}. ${kept}`;
  }
  return undefined;
}

/** Among numbers, it takes a first column that counts the rows, or that never repeats while the others do. */
function aboutIds(rows: string[][], [firstColumn]: string[]): string | undefined {
  if (!rows.every(([first]) => /^\d+$/.test(first)) || !rows.some(([, second]) => second)) return undefined;
  const isUnique = (): boolean =>
    rows.length >= 30 &&
    distinctIn(cellsIn(rows, 0)) === rows.length &&
    distinctIn(rows.flatMap((cells) => cells.slice(1))) <= (2 * rows.length) / 3;
  if (
    rows.some(([, second = '']) => isPlainNumber(second.replace(',', '.'))) &&
    !(rows.length >= 12 && countsRows(rows)) &&
    !isUnique()
  )
    return undefined;
  const numbered = isEven(rows) && rows[0].length === 2 ? { basket: 1, items: 2 } : { ignore: 1 };
  const cure = optionList(firstColumn ? { ignore: firstColumn } : { header: false, ...numbered });
  return `every line starts with a number, which is taken for an item. If it is an id, add ${cure}.`;
}

/** Textbooks write "T1: tea, jam". */
function aboutLabels(rows: string[][], separator: string): string | undefined {
  const labels = rows.map(([first]) => /^([^:]*\d) ?:(?![:\d])/.exec(first)?.[1] ?? '');
  if (labels.includes('') || distinctIn(labels) < rows.length) return undefined;
  if (rows.some((cells) => cells.slice(1).some((cell) => cell.includes(':')))) return undefined;
  const split = separator === ',' ? undefined : separator === ' ' ? 'space' : separator === '\t' ? 'tab' : separator;
  return `every line starts with a label such as "${labels[0]}:". If it is an id, add ${optionList({ separator: ':', header: false, items: 2, split })}, and otherwise ${option('header', false)}.`;
}

/** Words above lines of numbers, or one cell of words that does not come again and that a blank line sets apart. */
function mayBeTitle([first, ...others]: string[][], isSetApart: boolean): boolean {
  const cells = others.flat().filter(Boolean);
  const words = first.filter(Boolean);
  if (others.length < LEAST_BELOW_TITLE || words.some((word) => cells.includes(word) && !isPlainNumber(word)))
    return false;
  return cells.every(isPlainNumber)
    ? /[a-z]{3}/i.test(words.join()) && !words.some(isNoValue)
    : isSetApart && words.join(' ').includes(' ');
}

function aboutFirstLine(rows: string[][], separator: string, isSetApart: boolean): string | undefined {
  const [first, ...others] = rows;
  if (first[0].startsWith('```')) return 'the lines of its Markdown fence are taken for baskets. Delete them.';
  const mayBeComment =
    /^[#%]/.test(first[0]) &&
    first.join(separator).includes(' ') &&
    !others.some((cells) => cells.some((cell) => cell[0] === first[0][0]));
  if (mayBeComment || mayBeTitle(rows, isSetApart))
    return `its first line looks like a ${mayBeComment ? 'comment' : 'title'}, and is taken for a basket. Add ${option('header')} to skip it, or ${option('header', false)}.`;
  const mayNumber = first[0] === '0' && first.length > 2 && firstNumbered(first) === 0 && isEven([first, ...others]);
  return mayNumber && separator !== ' '
    ? `its first line may number the columns, and is taken for a basket. Add ${option('header')} if it does, or ${option('header', false)}.`
    : undefined;
}

function aboutNumbers(rows: string[][], separator: string): string | undefined {
  if (!rows.every(([first]) => /^[\d#]/.test(first))) return undefined;
  if (separator === ' ' && rows.some((cells) => cells.some((cell) => /\d[\u00a0\u202f]\d/.test(cell))))
    return 'it has no-break spaces between numbers, which do not separate items. If they should, replace them with plain spaces.';
  const lines = rows.map((cells) => cells.join(' '));
  const haveComments =
    lines.some((line) => /(^|\s)#\s/.test(line)) && lines.every((line) => /^[\d\s]*(#\s|$)/.test(line));
  return haveComments
    ? 'a comment that does not start its line is taken for items. Move it to a line of its own.'
    : undefined;
}

/** The rows' last cells, less the words for "no value" that also stand before others. */
function onlyLast(rows: string[][]): string[] {
  const inner = new Set(rows.flatMap((cells) => cells.slice(0, -1)));
  return cellsIn(rows, rows[0].length - 1).filter((cell) => !SELDOM_ITEMS.includes(cell) || !inner.has(cell));
}

export function aboutLines(
  table: Table,
  ignored: number[],
  all: string[][],
  options: InputOptions,
  isFirstSetApart: boolean,
): string | undefined {
  const { columns, leftovers, missing: named = [] } = table;
  const missing = new Set([...(leftovers?.[EVERY_CELL]?.missing ?? []), ...named]);
  const own = (cells: string[]): string[] =>
    cells.filter((_, column) => !ignored.includes(column)).map((cell) => (missing.has(cell) ? '' : cell));
  const rows = ignored.length + missing.size === 0 ? all : all.map(own);
  const hasHeader = columns.length > 0 && options.header !== false;
  const isOpen = options.header !== false && !hasHeader;
  const separator = isDelimited(table) ? table.storage.separator : ',';
  return (
    (isOpen ? aboutColumns(all) : undefined) ??
    aboutTable(rows, hasHeader) ??
    (options.header !== false && ignored.length === 0 ? aboutIds(rows, columns) : undefined) ??
    (isOpen ? (aboutLabels(all, separator) ?? aboutFirstLine(all, separator, isFirstSetApart)) : undefined) ??
    aboutNumbers(all, separator) ??
    (isPadded(rows) && rows[0].length > 1 ? aboutAbsent(onlyLast(rows), options) : undefined)
  );
}

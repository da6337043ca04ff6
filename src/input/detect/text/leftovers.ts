// What a data frame leaves in the cells that are read: a word for "no value", and 2.0 for the id 2.

import { option } from '../../../model/options/spelling.js';
import { MISSING_WORDS, withoutPointZero } from '../../cell-values.js';
import type { Leftovers } from '../../item-text.js';
import { mayBeOneItem, parseListLiteral, withoutWrapper } from '../../list-literal.js';
import { separatorOf } from '../../options.js';
import { type Dialect, EVERY_CELL, hasDecimalCommas, layoutColumns, type Table } from '../../table.js';
import { byColumn, cellsIn, distinctIn, isAbsent, type Rows, type Sample, shareOf } from '../sample.js';
import { isEven, isPadded } from '../shapes.js';

/** Cells that give items or keys, and those among them that are `known` to stand for no value. */
interface Cells extends Record<'cells' | 'known', string[]> {
  /** Absent where a cell is one item. */
  split?: string;
  /** Lines that show no trace of a data frame mean 2.0 and NA as they are written. Gaps may turn later rows to floats. */
  trace?: 'none' | 'gaps';
}

/** A basket has an item once. So a word that rows have twice is none, if it only ends them or is in many twice. */
function paddingOf(rows: Rows): string[] {
  const repeating = (word: string): number => shareOf(rows, (cells) => cells.indexOf(word) < cells.lastIndexOf(word));
  const before = (word: string): Rows =>
    rows.map((cells) => cells.slice(0, cells.findLastIndex((cell) => cell !== word) + 1));
  // Numbers pad rows too, but only at their ends.
  const pads = (number: string): boolean =>
    before(number).every((items) => items.length > 0 && distinctIn([number, ...items]) > items.length);
  const words = MISSING_WORDS.filter(
    (word) => repeating(word) > 0 && (repeating(word) > 0.25 || !before(word).flat().includes(word)),
  );
  return [...words, ...['0', '-1'].filter((number) => rows.length >= 5 && repeating(number) > 0 && pads(number))];
}

/** The words that a file which quotes its text has only without quotes, as R's have NA. */
export function bareWords(text: string, { quotes }: Dialect): string[] {
  if (!quotes || !/^\s*"/.test(text) || text.includes('"NA"') || !/(^|[\t;, ])NA([\t;, ]|\r?$)/m.test(text)) return [];
  return /(^|[\t;, ])(?!NA\b|TRUE|FALSE)[a-z]/im.test(text.slice(0, 4096).replace(/"[^"]*("|$)/g, '')) ? [] : ['NA'];
}

/** A frame's rows are of one width. A gap makes floats of some of its columns, and NumPy writes exponents. */
function cellsOfLines(rows: Rows, bare: string[]): Cells {
  const [cells, isFrame] = [rows.flat(), rows.length > 1 && isEven(rows)];
  const endsInGaps = (row: string[]): boolean =>
    row.every((cell, at) => at === 0 || isAbsent(cell) || !isAbsent(row[at - 1]));
  const hasGaps =
    isPadded(rows) && rows[0].length > 1 && (rows.every(endsInGaps) || cells.some((cell) => /[.,]0$/.test(cell)));
  const floats =
    isFrame && rows.length > 2 ? byColumn(rows).map((column) => shareOf(column, (cell) => /[.,]0+$/.test(cell))) : [];
  const areMixed = floats.includes(0) && floats.includes(1) && floats.every(Number.isInteger);
  const trace = hasGaps ? 'gaps' : areMixed || cells.some((cell) => /\de\+\d\d$/.test(cell)) ? undefined : 'none';
  return { cells, known: [...bare, ...(isFrame ? paddingOf(rows) : [])], trace };
}

function leftoversIn({ cells, split, known, trace }: Cells, commaIsDecimal: boolean): Leftovers {
  // R prints 3:6 for c(3, 4, 5, 6).
  const inR = split !== undefined && cells.some((cell) => cell.startsWith('c('));
  const listIn = (cell: string): string[] | undefined =>
    [parseListLiteral(cell, split ?? ',', inR)].find(Array.isArray);
  const point = commaIsDecimal && split === undefined && cells.some((cell) => cell.endsWith(',0')) ? ',' : '.';
  const partsOf = (cell: string): string[] =>
    listIn(cell) ?? (split ? cell.split(split) : [cell.replace(point, '.')]).map((part) => withoutWrapper(part.trim()));
  const isValue = (cell: string): boolean => !isAbsent(cell) && !known.includes(cell);
  const values = [...new Set(cells)].filter(isValue);
  const isWhole = (part: string): boolean => !isValue(part) || /^-?\d+$/.test(withoutPointZero(part));
  const areWhole = trace !== 'none' && values.length > 0 && values.every((cell) => partsOf(cell).every(isWhole));
  // A program prints them all alike. Codes such as 250.0 and 250.00 are text.
  const areAlike =
    areWhole && distinctIn(values.join(' ').match(point === '.' ? /\.0+(?![\de])/g : /,0+(?![\de])/g) ?? []) < 2;
  const areFloats = areAlike && (trace === 'gaps' || inR || values.some((cell) => cell.includes(point)));
  const areTuples =
    split === ',' && values.some((cell) => cell.includes(',')) && values.every((cell) => /^\([^()]*\)$/.test(cell));
  const isSurelyList = (cell: string): unknown => listIn(cell) && !mayBeOneItem(cell, listIn(cell));
  const isPlain = split !== undefined && !areTuples && !values.some(isSurelyList) && !values.every(listIn);
  // Among numbers or printed lists, such a word cannot be meant as an item.
  const words = areWhole || (split !== undefined && !isPlain && cells.some(listIn)) ? MISSING_WORDS : [];
  const isPrinted = areFloats || areTuples || values.some((cell) => cell !== withoutWrapper(cell));
  const missing = [...new Set([...known, ...words.filter((word) => cells.includes(word))])];
  return { missing, point: isPrinted ? point : undefined, isPlain };
}

/** By column, or for `EVERY_CELL`. */
function cellsRead(table: Table, { rows, options }: Sample, known: string[]): [column: number, Cells][] {
  const { layout } = table;
  if (layout.kind === 'record' || layout.kind === 'one-hot' || options.tokenize) return [];
  if (layout.kind === 'cells') {
    // Uneven lines of words have none, and are the commonest input.
    if (!isEven(rows) && rows.some(([first]) => /^[a-z][^(]*$/i.test(first) && !isAbsent(first))) return [];
    const own = rows.map((cells) => cells.filter((_, column) => !layout.ignored.includes(column)));
    return [[EVERY_CELL, cellsOfLines(own, known)]];
  }
  const split = options.split === undefined ? (layout.kind === 'column' ? ',' : undefined) : separatorOf(options.split);
  const splitIn = (column: number): string | undefined => (layout.columns.includes(column) ? split : undefined);
  return layoutColumns(table).map((column) => [
    column,
    { cells: cellsIn(rows, column), known, split: splitIn(column) },
  ]);
}

/** A column with nothing but cells such as [deleted] does not show that it has lists. */
const mayBeName = (cell: string): boolean => /[a-z]/i.test(cell) && mayBeOneItem(cell, parseListLiteral(cell, ','));

/** See `bareWords` for `bare`. */
export function findLeftovers(table: Table, sample: Sample, bare: string[] = []): Table['leftovers'] {
  const [{ layout }, { options, assumed, doubts, decisions }] = [table, sample];
  const found = cellsRead(table, sample, bare).flatMap(([column, read]) => {
    // A category is kept as it is written, unless a gap has made floats of its column.
    if (layout.kind === 'categories' && !read.cells.some(isAbsent)) return [];
    const [{ cells }, left] = [read, leftoversIn(read, hasDecimalCommas(table))];
    if (layout.kind === 'categories' || options.verbatim) left.missing = [];
    if (options.verbatim) left.point = undefined;
    const name = read.split && table.columns[column];
    const bracketed = name && cells.every((cell) => !cell || mayBeName(cell)) && cells.find(Boolean)?.slice(0, 40);
    if (bracketed && options.verbatim) left.isPlain = true;
    else if (bracketed) doubts.push(`${bracketed} is read as a list. ${option('verbatim')} keeps its brackets.`);
    const { missing, point, isPlain } = left;
    const brackets = isPlain ? 'text, since it has no' : 'unwrapped, since it has';
    if (name) decisions.push(`Brackets in column ${name} are ${brackets} printed lists.`);
    for (const word of missing)
      if (cells.includes(word))
        assumed.push(`${word} stands for no value, since it stands where a data frame has a gap.`);
    const float = point && cells.find((cell) => cell.includes(`${point}0`))?.slice(0, 40);
    if (float) assumed.push(`Whole numbers were saved as floats, and are read as 2 for 2${point}0.`);
    // A data frame writes all of a column alike.
    if (float && 'columns' in layout && layout.columns.includes(column) && cells.some((cell) => /^\d+$/.test(cell)))
      doubts.push(
        `${float} is read without its ${point}0, though other cells have none. ${option('verbatim')} keeps it.`,
      );
    return missing.length > 0 || point || isPlain ? [[column, left]] : [];
  });
  return found.length > 0 ? Object.fromEntries(found) : undefined;
}

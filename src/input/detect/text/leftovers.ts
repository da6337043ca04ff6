// What a data frame leaves in the cells that are read: a word for "no value", and 2.0 for the id 2.

import { indexes } from '../../../model/arrays.js';
import { option } from '../../../model/options/spelling.js';
import { MISSING_WORDS, withoutPointZero } from '../../cell-values.js';
import type { Leftovers } from '../../item-text.js';
import { mayBeOneItem, parseListLiteral, withoutWrapper } from '../../list-literal.js';
import { type InputOptions, separatorOf } from '../../options.js';
import { type Dialect, EVERY_CELL, hasDecimalCommas, type Table } from '../../table.js';
import { cellsIn, isEven } from '../layout/shapes.js';
import { isAbsent, isPadded } from './data-frames.js';

/** Numbers pad rows too, but only at their ends. */
const PADDING_NUMBERS = ['0', '-1'];

const isWhole = (text: string): boolean => /^-?\d+$/.test(withoutPointZero(text));

const endsInGaps = (cells: string[]): boolean =>
  cells.every((cell, at) => at === 0 || isAbsent(cell) || !isAbsent(cells[at - 1]));

/** A basket has an item once. So a word that rows have twice is none, if it only ends them or is in many twice. */
function paddingOf(rows: string[][]): string[] {
  if (rows.length < 2 || !isEven(rows)) return [];
  const repeating = (word: string): number =>
    rows.filter((cells) => cells.indexOf(word) < cells.lastIndexOf(word)).length;
  const endsRows = (word: string, isNumber: boolean): boolean =>
    rows.every((cells) => {
      const items = cells.slice(0, cells.findLastIndex((cell) => cell !== word) + 1);
      return isNumber ? items.length > 0 && new Set([word, ...items]).size > items.length : !items.includes(word);
    });
  const numbers =
    rows.length < 5 ? [] : PADDING_NUMBERS.filter((number) => repeating(number) > 0 && endsRows(number, true));
  const words = MISSING_WORDS.filter((word) => repeating(word) > (endsRows(word, false) ? 0 : rows.length / 4));
  return [...words, ...numbers];
}

/** The words that a file which quotes its text has only without quotes, as R's have NA. */
export function bareWords(text: string, { quotes }: Dialect): string[] {
  if (!quotes || !/^\s*"/.test(text) || text.includes('"NA"')) return [];
  const unquoted = text.slice(0, 4096).replace(/"[^"]*("|$)/g, '');
  return !/(^|[\t;, ])(?!NA\b|TRUE|FALSE)[a-z]/im.test(unquoted) && /(^|[\t;, ])NA([\t;, ]|\r?$)/m.test(text)
    ? ['NA']
    : [];
}

interface Sample {
  cells: string[];
  /** Absent where a cell is one item. */
  split?: string;
  /** Cells that are known to stand for no value. */
  known: string[];
  /** Whether its whole numbers may turn to floats in later rows. */
  mayTurnFloat?: boolean;
  /** For lines that show no trace of a data frame. There 2.0 and NA are meant as they are written. */
  areBaskets?: boolean;
}

function leftoversIn({ cells, split, known, mayTurnFloat, areBaskets }: Sample, commaIsDecimal: boolean): Leftovers {
  // R prints 3:6 for c(3, 4, 5, 6).
  const inR = split !== undefined && cells.some((cell) => cell.startsWith('c('));
  const literalOf = (cell: string): string[] | undefined => {
    const literal = parseListLiteral(cell, split ?? ',', inR);
    return literal === 'broken' ? undefined : literal;
  };
  const point = commaIsDecimal && split === undefined && cells.some((cell) => cell.endsWith(',0')) ? ',' : '.';
  const partsOf = (cell: string): string[] =>
    literalOf(cell) ??
    (split ? cell.split(split) : [cell.replace(point, '.')]).map((part) => withoutWrapper(part.trim()));
  const isValue = (cell: string): boolean => cell !== '' && !MISSING_WORDS.includes(cell) && !known.includes(cell);
  const values = [...new Set(cells)].filter(isValue);
  const areWhole =
    values.length > 0 && values.every((cell) => partsOf(cell).every((part) => isWhole(part) || !isValue(part)));
  // A program prints them all alike. Codes such as 250.0 and 250.00 are text.
  const zeros = new Set(
    areWhole
      ? values
          .join(' ')
          .match(/[.,]0+(?![\de])/g)
          ?.filter((end) => end[0] === point)
      : [],
  );
  const areTuples =
    split === ',' && values.some((cell) => cell.includes(',')) && values.every((cell) => /^\([^()]*\)$/.test(cell));
  const areFloats =
    areWhole && !areBaskets && zeros.size < 2 && (mayTurnFloat || inR || values.some((cell) => cell.includes(point)));
  // Among numbers or printed lists, such a word cannot be meant as an item.
  const words = MISSING_WORDS.filter((word) => cells.includes(word));
  const hasLists =
    split !== undefined && values.some((cell) => literalOf(cell) && !mayBeOneItem(cell, literalOf(cell)));
  const isPlain = split !== undefined && !hasLists && !areTuples && !values.every(literalOf);
  const areMissing = (areWhole && !areBaskets) || (split !== undefined && !isPlain && cells.some(literalOf));
  return {
    missing: [...new Set([...known, ...(areMissing ? words : [])])],
    point: areFloats || areTuples || values.some((cell) => cell !== withoutWrapper(cell)) ? point : undefined,
    isPlain,
  };
}

/** The cells of each column that gives items or keys. */
function samplesOf(
  { layout }: Table,
  rows: string[][],
  options: InputOptions,
  bare: string[],
): [column: number, Sample][] {
  if (layout.kind === 'cells') {
    const { ignored } = layout;
    // Uneven lines of words have none, and are the commonest input.
    if (!isEven(rows) && rows.some(([first]) => /^[a-z][^(]*$/i.test(first) && !isAbsent(first))) return [];
    const own =
      ignored.length === 0 ? rows : rows.map((cells) => cells.filter((_, column) => !ignored.includes(column)));
    const cells = own.flat();
    // A frame's rows are of one width. A gap makes floats of some of its columns, and NumPy writes exponents.
    const kindsIn = (column: number): string =>
      [...new Set(cellsIn(own, column).map((cell) => /[.,]0+$/.test(cell)))].join();
    const areMixed =
      isEven(own) &&
      own.length > 2 &&
      [...new Set(indexes(own[0].length).map(kindsIn))].sort().join('/') === 'false/true';
    const hasGaps =
      isPadded(own) && own[0]?.length > 1 && (own.every(endsInGaps) || cells.some((cell) => /[.,]0$/.test(cell)));
    const areBaskets = !areMixed && !hasGaps && !cells.some((cell) => /\de\+\d\d$/.test(cell));
    return [[EVERY_CELL, { cells, known: [...bare, ...paddingOf(own)], mayTurnFloat: hasGaps, areBaskets }]];
  }
  if (layout.kind === 'record' || layout.kind === 'one-hot') return [];
  const split = options.split === undefined ? (layout.kind === 'column' ? ',' : undefined) : separatorOf(options.split);
  const sampleOf = (column: number): Sample => ({ cells: cellsIn(rows, column), known: bare });
  return [
    ...(layout.kind === 'rows' ? layout.keys : []).map((column): [number, Sample] => [column, sampleOf(column)]),
    ...layout.columns.map((column): [number, Sample] => [column, { ...sampleOf(column), split }]),
  ];
}

/** `rows` is a sample. See `bareWords` for `bare`. */
export function findLeftovers(
  table: Table,
  rows: string[][],
  options: InputOptions,
  bare: string[] = [],
): Pick<Table, 'leftovers'> & { assumed: string[]; doubts: string[] } {
  const found = new Map<number, Leftovers>();
  const [assumed, doubts] = [new Set<string>(), new Set<string>()];
  for (const [column, sample] of options.tokenize ? [] : samplesOf(table, rows, options, bare)) {
    const { cells } = sample;
    // A category is kept as it is written, unless a gap has made floats of its column.
    const isCategory = table.layout.kind === 'categories';
    if (isCategory && !cells.some(isAbsent)) continue;
    const seen = leftoversIn(sample, hasDecimalCommas(table));
    const { missing, point, isPlain } = {
      ...seen,
      ...((isCategory || options.verbatim) && { missing: [] }),
      ...(options.verbatim && { point: undefined }),
    };
    if (missing.length > 0 || point || isPlain) found.set(column, { missing, point, isPlain });
    for (const word of missing)
      if (cells.includes(word))
        assumed.add(`${word} stands for no value, since it stands where a data frame has a gap.`);
    const float = point && cells.find((cell) => cell.includes(`${point}0`));
    if (float) assumed.add(`Whole numbers were saved as floats, and are read as 2 for 2${point}0.`);
    // A data frame writes all of a column alike.
    const isItem = 'columns' in table.layout && table.layout.columns.includes(column);
    if (float && isItem && cells.some((cell) => /^\d+$/.test(cell)))
      doubts.add(
        `${float.slice(0, 40)} is read without its ${point}0, though other cells have none. ${option('verbatim')} keeps it.`,
      );
  }
  return {
    leftovers: found.size > 0 ? Object.fromEntries(found) : undefined,
    assumed: [...assumed],
    doubts: [...doubts],
  };
}

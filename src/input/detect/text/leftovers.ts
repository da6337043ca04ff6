// What a data frame leaves in the cells that are read: a word for "no value", and 2.0 for the id 2.

import { MISSING_WORDS, withoutPointZero } from '../../cell-values.js';
import { parseListLiteral, withoutWrapper } from '../../list-literal.js';
import { type InputOptions, separatorOf } from '../../options.js';
import { type Dialect, EVERY_CELL, hasDecimalCommas, type Leftovers, type Table } from '../../table.js';
import { cellsIn, isEven } from '../layout/shapes.js';
import { isAbsent, isPadded } from './data-frames.js';

/** Numbers pad rows too, but only at their ends. */
const PADDING_NUMBERS = ['0', '-1'];

const isWhole = (text: string): boolean => /^-?\d+$/.test(withoutPointZero(text));

/** A basket has an item once, so a word that a row has twice is none. */
function paddingOf(rows: string[][]): string[] {
  if (rows.length < 2 || rows.some(({ length }) => length !== rows[0].length)) return [];
  const repeats = (word: string): boolean => rows.some((cells) => cells.indexOf(word) < cells.lastIndexOf(word));
  const endsRows = (number: string): boolean =>
    rows.every((cells) => {
      const items = cells.slice(0, cells.findLastIndex((cell) => cell !== number) + 1);
      return items.length > 0 && new Set([number, ...items]).size === items.length + 1;
    });
  const numbers = rows.length < 5 ? [] : PADDING_NUMBERS.filter((number) => repeats(number) && endsRows(number));
  return [...MISSING_WORDS.filter(repeats), ...numbers];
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
  /** No data frame writes lines of uneven length, so there 2.0 is meant unless a 2 stands beside it. */
  isRagged?: boolean;
}

/** R prints 3:6 for c(3, 4, 5, 6). Times of day would have a leading zero here and there, and no plain numbers beside them. */
const hasRanges = (cells: string[]): boolean =>
  cells.some((cell) => cell.startsWith('c(')) ||
  (cells.some((cell) => /^\d+$/.test(cell)) &&
    cells.some((cell) => cell.includes(':')) &&
    !cells.some((cell) => /:0\d/.test(cell)));

function leftoversIn(
  { cells, split, known, mayTurnFloat = false, isRagged }: Sample,
  commaIsDecimal: boolean,
): Leftovers {
  const inR = split !== undefined && hasRanges(cells);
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
  const areMeant = isRagged && !values.some((cell) => /^\d+$/.test(cell));
  const areTuples =
    split === ',' && values.some((cell) => cell.includes(',')) && values.every((cell) => /^\([^()]*\)$/.test(cell));
  const areFloats =
    areWhole && !areMeant && zeros.size < 2 && (mayTurnFloat || inR || values.some((cell) => cell.includes(point)));
  // Among numbers or printed lists, such a word cannot be meant as an item.
  const words = MISSING_WORDS.filter((word) => cells.includes(word));
  const areMissing = words.length > 0 && (areWhole || (split !== undefined && cells.some(literalOf)));
  return {
    missing: [...new Set([...known, ...(areMissing ? words : [])])],
    point: areFloats || areTuples || values.some((cell) => cell !== withoutWrapper(cell)) ? point : undefined,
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
    return [
      [
        EVERY_CELL,
        { cells: own.flat(), known: [...bare, ...paddingOf(own)], mayTurnFloat: isPadded(own), isRagged: !isEven(own) },
      ],
    ];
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
): Pick<Table, 'leftovers'> & { assumed: string[] } {
  const found = new Map<number, Leftovers>();
  const assumed = new Set<string>();
  for (const [column, sample] of options.verbatim || options.tokenize ? [] : samplesOf(table, rows, options, bare)) {
    const { cells } = sample;
    // A category is kept as it is written, unless a gap has made floats of its column.
    const isCategory = table.layout.kind === 'categories';
    if (isCategory && !cells.some(isAbsent)) continue;
    const { missing: words, point } = leftoversIn(sample, hasDecimalCommas(table));
    const missing = isCategory ? [] : words;
    if (missing.length > 0 || point) found.set(column, { missing, point });
    for (const word of missing) if (cells.includes(word)) assumed.add(`${word} stands for no value.`);
    const float = point && cells.find((cell) => cell.includes(`${point}0`));
    if (float) assumed.add(`Whole numbers were saved as floats, and are read as 2 for 2${point}0.`);
  }
  return { leftovers: found.size > 0 ? Object.fromEntries(found) : undefined, assumed: [...assumed] };
}

// Tells tables from baskets by their cells. In a basket an item comes once, and its place means nothing.

import { sumOf } from '../../../model/arrays.js';
import { isBooleanCell, isNoValue, isPlainNumber } from '../../cell-values.js';
import { isAbsent } from '../text/data-frames.js';

const LEAST_ROWS = 8;

export const isEven = (rows: string[][]): boolean => rows.every(({ length }) => length === rows[0].length);
export const cellsIn = (rows: string[][], column: number): string[] => rows.map((cells) => cells[column] ?? '');
export const distinctIn = (cells: string[]): number => new Set(cells).size;
export const runsIn = (cells: string[]): number => cells.filter((cell, row) => cell !== cells[row - 1]).length;
export const areNumbers = (cells: string[]): boolean =>
  cells.every((cell) => isPlainNumber(cell) || isNoValue(cell)) && cells.some(isPlainNumber);
export const hasFractions = (cells: string[]): boolean =>
  areNumbers(cells) && cells.some((cell) => Number(cell) % 1 > 0);

const filledIn = (rows: string[][]): string[][] => rows.map((cells) => cells.filter((cell) => !isAbsent(cell)));

/** The share of the filled cells that repeat another of their row. */
export function shareOfRepeats(rows: string[][]): number {
  const filled = filledIn(rows);
  return 1 - sumOf(filled.map(distinctIn)) / sumOf(filled.map(({ length }) => length));
}

/** Whether what stands second in a row mostly stands first in another, as the items of baskets do. */
export function shareItems(rows: string[][]): boolean {
  const first = new Set(cellsIn(rows, 0));
  const second = cellsIn(rows, 1).filter((cell) => !isAbsent(cell));
  return second.filter((cell) => first.has(cell)).length > second.length / 3;
}

/** Counts or truth values, with a column for each item. */
export function isMatrix(rows: string[][]): boolean {
  if (!isEven(rows) || rows[0].length < 3) return false;
  const cells = rows.flat();
  if (cells.every((cell) => /^([01]|true|false)$/i.test(cell))) return true;
  const zeros = cells.filter((cell) => cell !== '' && Number(cell) === 0).length;
  return (
    zeros > cells.length / 4 &&
    shareOfRepeats(rows) > 0.1 &&
    cells.every((cell) => isPlainNumber(cell) || isBooleanCell(cell))
  );
}

/** Whether the cells would lose their meaning without their columns. */
export function isCategorical(rows: string[][]): boolean {
  if (rows.length < LEAST_ROWS || !isEven(rows) || rows[0].length < 3) return false;
  const repeats = shareOfRepeats(rows);
  if (repeats >= 0.35) return true;
  // The first rows of sorted baskets are much alike.
  if (repeats === 0 && runsIn(cellsIn(rows, 0)) <= 2) return false;
  const full = rows[0]
    .map((_, column) => cellsIn(rows, column))
    .filter((cells) => cells.filter(isAbsent).length <= 0.1 * rows.length);
  // The first may be an id.
  const kinds = new Set(full.slice(1).map(areNumbers));
  if (kinds.size > 1 || (full.some(hasFractions) && !shareItems(rows))) return true;
  const narrow = repeats === 0 ? [] : full.map((cells) => new Set(cells)).filter(({ size }) => size <= rows.length / 4);
  return narrow.some((values) => narrow.some((others) => ![...values].some((value) => others.has(value))));
}

const isTimes = (cells: string[]): boolean => cells.every((cell) => /^\d{9,13}$|^\d{4}-\d\d-|^\d\d?:\d\d/.test(cell));

/** The columns of a basket's id and of the item, if any others are ratings, quantities or times. */
export function keyAndItemOf(rows: string[][]): [key: number, item: number] | undefined {
  if (rows.length < 12 || !isEven(rows) || rows[0].length < 2 || rows[0].length > 4) return undefined;
  const columns = rows[0].map((_, column) => cellsIn(rows, column));
  // A log starts with the day and the time.
  const afterTimes = columns.findIndex((cells) => !isTimes(cells) || areNumbers(cells));
  const key = afterTimes >= 0 && afterTimes < columns.length - 1 ? afterTimes : 0;
  const item = itemColumnOf(rows.map((cells) => cells.slice(key)));
  return item === undefined ? undefined : [key, key + item];
}

/** The first column is the id. */
function itemColumnOf(rows: string[][]): number | undefined {
  const [keys, ...others] = rows[0].map((_, column) => cellsIn(rows, column));
  const isSmall = (cells: string[]): boolean => areNumbers(cells) && distinctIn(cells) <= 10;
  // A basket seldom has an item twice.
  const fits = (cells: string[]): boolean =>
    !isTimes(cells) &&
    !cells.includes('') &&
    distinctIn(cells.map((cell, row) => `${keys[row]}\n${cell}`)) >= 0.8 * rows.length;
  const items = others.find((cells) => fits(cells) && !isSmall(cells)) ?? others.find(fits);
  if (!items) return undefined;
  const areGrouped = runsIn(keys) === distinctIn(keys) && runsIn(keys) <= 0.7 * rows.length && /\d/.test(keys[0]);
  // Sorted baskets of one size have runs too. But their cells ascend, or their first items are later ones elsewhere.
  const ascend = (isBelow: (a: string, b: string) => boolean): boolean =>
    rows[0].length > 2 && rows.every((cells) => cells.every((cell, at) => at === 0 || isBelow(cells[at - 1], cell)));
  const shared = new Set(others.flat().filter((cell) => keys.includes(cell))).size;
  const areBaskets =
    ascend((a, b) => +a < +b) ||
    ascend((a, b) => a < b) ||
    (shared >= 0.7 * runsIn(keys) && shareOfRepeats(rows) === 0);
  const areApart = runsIn(keys) > 2 && (areNumbers(keys) ? !areBaskets : !items.some((item) => keys.includes(item)));
  return (others.length > 1 && others.some(isTimes)) || (areGrouped && areApart)
    ? 1 + others.indexOf(items)
    : undefined;
}

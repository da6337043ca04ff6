// Tells tables from baskets by their rows. In a basket an item comes once, and its place means nothing.

import { sumOf } from '../../model/arrays.js';
import { isBooleanCell, isPlainNumber } from '../cell-values.js';
import { areNumbers, byColumn, cellsIn, distinctIn, isAbsent, type Rows, runsIn, shareOf } from './sample.js';

export const hasFractions = (cells: string[]): boolean => areNumbers(cells) && cells.some((cell) => +cell % 1 > 0);
export const isEven = (rows: Rows): boolean => rows.every(({ length }) => length === rows[0].length);
export const isPadded = (rows: Rows): boolean => isEven(rows) && rows.some((cells) => isAbsent(cells.at(-1)));
/** Whether the first column numbers the rows, from 0 or from 1. */
export const countsRows = (rows: Rows): boolean =>
  rows.length > 1 && /^[01]$/.test(rows[0][0]) && rows.every(([first], row) => first === `${row + Number(rows[0][0])}`);

/** The share of the filled cells that repeat another of their row. */
export function shareOfRepeats(rows: Rows): number {
  const filled = rows.map((cells) => cells.filter((cell) => !isAbsent(cell)));
  return 1 - sumOf(filled.map(distinctIn)) / filled.flat().length;
}

/** Whether what stands second in a row mostly stands first in another, as the items of baskets do. */
export function shareItems(rows: Rows): boolean {
  const [first, second] = [new Set(cellsIn(rows, 0)), cellsIn(rows, 1).filter((cell) => !isAbsent(cell))];
  return shareOf(second, (cell) => first.has(cell)) > 1 / 3;
}

/** So many cells that are made of other cells are lists, however few they are among the rest. */
export function joinsItems(cells: string[], mark: string): boolean {
  const whole = new Set(cells);
  const isJoined = (cell: string): boolean => cell.split(mark).every((part) => whole.has(part.trim()));
  return [...whole].filter((cell) => cell.includes(mark) && isJoined(cell)).length >= 5;
}

/** Counts or truth values, with a column for each item. */
export function isMatrix(rows: Rows): boolean {
  if (!isEven(rows) || rows[0].length < 3) return false;
  const cells = rows.flat();
  if (cells.every((cell) => /^([01]|true|false)$/i.test(cell))) return true;
  const isSparse = shareOf(cells, (cell) => cell && Number(cell) === 0) > 0.25 && shareOfRepeats(rows) > 0.1;
  return isSparse && cells.every((cell) => isPlainNumber(cell) || isBooleanCell(cell));
}

/** Whether the cells would lose their meaning without their columns. */
export function isCategorical(rows: Rows): boolean {
  if (rows.length < 8 || !isEven(rows) || rows[0].length < 3) return false;
  const repeats = shareOfRepeats(rows);
  // The first rows of sorted baskets are much alike.
  if (repeats >= 0.35 || (repeats === 0 && runsIn(cellsIn(rows, 0)) <= 2)) return repeats > 0;
  const full = byColumn(rows).filter((cells) => shareOf(cells, isAbsent) <= 0.1);
  // The first may be an id.
  if (new Set(full.slice(1).map(areNumbers)).size > 1 || (full.some(hasFractions) && !shareItems(rows))) return true;
  const narrow = repeats === 0 ? [] : full.map((cells) => new Set(cells)).filter(({ size }) => size <= rows.length / 4);
  return narrow.some((values) => narrow.some((others) => ![...values].some((value) => others.has(value))));
}

// The rows that a guess goes by, and what can be said of a column's cells.

import { optionList, type Settings } from '../../model/options/spelling.js';
import { isNoValue, isPlainNumber, MISSING_WORDS } from '../cell-values.js';
import type { ReadingOptions } from '../options.js';

export type Rows = string[][];

/** A table on its way to being read. Each guess adds a sentence to its `decisions`, `assumed` or `doubts`. */
export interface Sample extends Record<'columns' | 'decisions' | 'assumed' | 'doubts', string[]> {
  name: string;
  rows: Rows;
  options: ReadingOptions;
}

/** What may be so, with the options that settle it either way. */
export const doubt = (what: string, ifSo: Settings, otherwise: Settings = { verbatim: true }): string =>
  `${what}. If so, add ${optionList(ifSo)}, and otherwise add ${optionList(otherwise)}.`;

export const isAbsent = (cell: string | undefined): boolean => !cell || MISSING_WORDS.includes(cell);
/** Numbers, dates, times, addresses and codes such as tt0012345. */
export const isTyped = (cell: string): boolean =>
  /^[-+$\u20ac\xa3]?\d[\d\s.,:/TZ+-]*$|^https?:\/\/|^[a-z]{1,3}\d{4,}$/i.test(cell);

export const cellsIn = (rows: Rows, column: number): string[] => rows.map((cells) => cells[column] ?? '');
export const byColumn = (rows: Rows): Rows => rows[0].map((_, column) => cellsIn(rows, column));
export const shareOf = <T>(all: T[], isSo: (each: T) => unknown): number => all.filter(isSo).length / all.length;
export const distinctIn = (cells: string[]): number => new Set(cells).size;
export const areUnique = (cells: string[]): boolean => distinctIn(cells) === cells.length;
export const runsIn = (cells: string[]): number => cells.filter((cell, row) => cell !== cells[row - 1]).length;
export const areNumbers = (cells: string[]): boolean =>
  cells.every((cell) => isPlainNumber(cell) || isNoValue(cell)) && cells.some(isPlainNumber);

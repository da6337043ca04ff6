// Guesses from their names and their cells which columns hold a basket's id, an item, or a list of items.

import type { Settings } from '../../../model/options/spelling.js';
import { isBooleanCell, isNoValue } from '../../cell-values.js';
import { parseListLiteral } from '../../list-literal.js';
import { areNumbers, cellsIn, distinctIn, hasFractions, runsIn } from './shapes.js';

export interface Column {
  name: string;
  /** The words of the name, in lower case, with spaces between. */
  words: string;
  cells: string[];
  /** The cells that have a value, and how many different ones those are. */
  values: string[];
  distinct: number;
}

const BASKET = /trans(action)?|invoice|order\b|basket|receipt|session|bill|ticket|playlist|recipe|\btid\b/;
export const BUYER = /user|member|customer|client|visitor|patient/;
const ITEM =
  /product|item|sku|article|artikel|skill|tag|genre|movie|film|book|isbn|song|track|artist|ingredient|description|keyword/;
const MEASURE =
  /quantity|qty|price|amount|total|cost|\bcount\b|\bfreq|rating|score|discount|\btax|weight|status|date|\btime|created|year/;

export function columnsOfSample(names: string[], rows: string[][]): Column[] {
  return names.map((name, index) => {
    const cells = cellsIn(rows, index);
    const values = cells.filter((cell) => !isNoValue(cell));
    const words = name
      .replace(/([a-z])([A-Z])/g, '$1 $2')
      .toLowerCase()
      .replace(/[_.-]/g, ' ');
    return { name, words, cells, values, distinct: distinctIn(values) };
  });
}

/** The first of those with the highest score, if that is above 0. */
export function bestOf(columns: Column[], scoreOf: (column: Column) => number): [Column, score: number] | undefined {
  const scored = columns.map((column): [Column, number] => [column, scoreOf(column)]);
  return scored.filter(([, score]) => score > 0).sort((a, b) => b[1] - a[1])[0];
}

const isMeasured = ({ words, values }: Column): boolean =>
  MEASURE.test(words) || hasFractions(values) || (values.length > 5 && values.every(isBooleanCell));

/** Most exports have a basket's rows together, which says more than a name. */
export function keyScore(column: Column): number {
  const { words, cells, values, distinct } = column;
  if (values.length < 0.9 * cells.length) return 0;
  const isGrouped = distinct <= 0.85 * cells.length && runsIn(cells) <= 1.1 * distinct;
  const byName = BASKET.test(words) ? 3 : BUYER.test(words) ? 2 : /\bid$/.test(words) ? 1 : 0;
  const isCoarse = cells.length > 10 && distinct < Math.max(4, cells.length / 100);
  return 0.5 + byName + (isGrouped ? 4 : 0) - (isMeasured(column) ? 3 : 0) - (isCoarse ? 2 : 0);
}

/** From 3 on, its name says so. */
export function itemScore(column: Column, key?: Column): number {
  const { words, cells, values, distinct } = column;
  if (column === key || values.length < cells.length / 2 || isMeasured(column)) return 0;
  // A basket seldom has an item twice.
  const pairs = key ? distinctIn(cells.map((cell, row) => `${key.cells[row]}\n${cell}`)) : cells.length;
  if (pairs < 0.5 * cells.length) return 0;
  const isText = values.length > 0 && !areNumbers(values);
  const byName = (ITEM.test(words) ? 3 : 0) + (/name|description|title/.test(words) ? 0.5 : 0);
  const gaps = cells.length - values.length;
  return 0.1 + byName + (isText ? 1 : 0) + (distinct - 2 * gaps) / Math.max(1, cells.length);
}

/** The options that go with `items` for a column of lists or of text, or nothing if it is neither. */
export function listSettings({ values }: Column): Settings | undefined {
  const shareWith = (isSo: (cell: string) => unknown): number => values.filter(isSo).length / values.length;
  if (shareWith((cell) => Array.isArray(parseListLiteral(cell, ','))) > 0.5) return {};
  if (shareWith((cell) => /(^|\s)#\p{L}/u.test(cell)) > 0.2) return { tokenize: 'hashtags' };
  for (const mark of ['|', ';', ',']) {
    const parts = values.flatMap((cell) => cell.split(mark).map((part) => part.trim()));
    // Items come again, and are shorter than the clauses of a text.
    const areItems = distinctIn(parts) < 0.9 * parts.length && parts.join('').length < 40 * parts.length;
    if (shareWith((cell) => cell.includes(mark)) >= 0.3 && areItems && !values.every((cell) => /^\d+,\d+$/.test(cell)))
      return mark === ',' ? {} : { split: mark };
  }
  return shareWith((cell) => cell.split(' ').length > 8) > 0.5 ? { tokenize: 'words' } : undefined;
}

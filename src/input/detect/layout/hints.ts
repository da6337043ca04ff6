// The ways to read a table, ranked by its names and cells. They make the refusal of one whose options do not say.

import { UsageError } from '../../../model/errors.js';
import { option, optionList, type Settings, servesPython } from '../../../model/options/spelling.js';
import { isBooleanCell, isNoValue } from '../../cell-values.js';
import { parseListLiteral } from '../../list-literal.js';
import { isColumnWord, isUnnamed, listColumns } from '../columns.js';
import { areNumbers, cellsIn, distinctIn, type Rows, runsIn, type Sample, shareOf } from '../sample.js';
import { hasFractions, isCategorical, shareItems, shareOfRepeats } from '../shapes.js';

export const NEEDS_COLUMNS = 'NEEDS_COLUMNS';

export class NeedsColumns extends UsageError {
  /** The likeliest of the choices. */
  settings: Settings = {};
}

/** From odds of 2 on, the table shows signs of it. Beyond that, only their order matters. */
type Choice = [settings: Settings, when: string, odds: number];
type Column = ReturnType<typeof profile>;

const PLAIN = 7;
const MOST_CATEGORIES = 12;
const BASKET = /trans(action)?|invoice|order\b|basket|receipt|session|bill|ticket|playlist|recipe|\btid\b/;
const BUYER = /user|member|customer|client|visitor|patient/;
const ITEM =
  /product|item|sku|article|artikel|skill|tag|genre|movie|film|book|isbn|song|track|artist|ingredient|description|keyword/;
const MEASURE =
  /quantity|qty|price|amount|total|cost|\bcount\b|\bfreq|rating|score|discount|\btax|weight|status|date|\btime|created|year/;

/** `values` are the cells that have one, and `words` those of the name. */
export function profile(name: string, cells: string[]) {
  const values = cells.filter((cell) => !isNoValue(cell));
  const words = name.replace(/(?<=[a-z])(?=[A-Z])|[_.-]/g, ' ').toLowerCase();
  const isMeasured = MEASURE.test(words) || hasFractions(values) || (values.length > 5 && values.every(isBooleanCell));
  const distinct = distinctIn(values);
  return { name, words, cells, values, distinct, isMeasured, isUnique: distinct === cells.length };
}

/** The first of those with the highest score, if that is above 0. */
function bestOf(columns: Column[], scoreOf: (column: Column) => number): [Column, score: number] | [] {
  const scores = columns.map(scoreOf);
  const best = Math.max(0, ...scores);
  return best > 0 ? [columns[scores.indexOf(best)], best] : [];
}

/** Most exports have a basket's rows together, which says more than a name. */
function keyScore({ words, cells, values, distinct, isMeasured }: Column): number {
  if (values.length < 0.9 * cells.length) return 0;
  const isGrouped = distinct <= 0.85 * cells.length && runsIn(cells) <= 1.1 * distinct;
  const byName = BASKET.test(words) ? 3 : BUYER.test(words) ? 2 : /\bid$/.test(words) ? 1 : 0;
  const isCoarse = cells.length > 10 && distinct < Math.max(4, cells.length / 100);
  return 0.5 + byName + (isGrouped ? 4 : 0) - (isMeasured ? 3 : 0) - (isCoarse ? 2 : 0);
}

/** From 3 on, its name says so. A basket seldom has an item twice. */
function itemScore({ words, cells, values, distinct, isMeasured }: Column, keys?: string[]): number {
  const pairs = keys ? distinctIn(cells.map((cell, row) => `${keys[row]}\n${cell}`)) : cells.length;
  if (cells === keys || isMeasured || Math.min(pairs, values.length) < cells.length / 2) return 0;
  const byName = (ITEM.test(words) ? 3 : 0) + (/name|description|title/.test(words) ? 0.5 : 0);
  const [isText, gaps] = [values.length > 0 && !areNumbers(values), cells.length - values.length];
  return 0.1 + byName + (isText ? 1 : 0) + (distinct - 2 * gaps) / Math.max(1, cells.length);
}

/** The options that go with `items` for a column of lists or of text, or nothing if it is neither. */
export function listSettings({ values }: Column): Settings | undefined {
  if (shareOf(values, (cell) => Array.isArray(parseListLiteral(cell, ','))) > 0.5) return {};
  if (shareOf(values, (cell) => /(^|\s)#\p{L}/u.test(cell)) > 0.2) return { tokenize: 'hashtags' };
  for (const mark of values.every((cell) => /^\d+,\d+$/.test(cell)) ? [] : ['|', ';', ',']) {
    const parts = values.flatMap((cell) => cell.split(mark).map((part) => part.trim()));
    // Items come again, and are shorter than the clauses of a text.
    const areItems = distinctIn(parts) < 0.9 * parts.length && parts.join('').length < 40 * parts.length;
    if (areItems && shareOf(values, (cell) => cell.includes(mark)) >= 0.3) return mark === ',' ? {} : { split: mark };
  }
  return shareOf(values, (cell) => cell.split(' ').length > 8) > 0.5 ? { tokenize: 'words' } : undefined;
}

const ignoring = (columns: Column[]): Settings =>
  columns.length > 0 ? { ignore: columns.map(({ name }) => name) } : {};

function byBasket(columns: Column[]): Choice[] {
  const [key, keyOdds = 0] = bestOf(columns, keyScore);
  const [item, itemOdds = 0] = bestOf(columns, (column) => itemScore(column, key?.cells));
  if (!key || !item) return [];
  const isLikely =
    columns.length === 2
      ? !key.isUnique || keyOdds > 2
      : keyOdds > 2 && (itemOdds >= 3 || (keyOdds > 4 && !key.isUnique));
  const odds = !isLikely ? 1 : key.isUnique ? 4 : itemOdds >= 3 ? PLAIN : 5.5;
  const by = (basket: unknown, when: string): Choice => [{ basket, items: item.name }, when, odds];
  const date = BUYER.test(key.words) && columns.find(({ words }) => /\bdate\b/.test(words));
  const when = 'if a row holds one item';
  return date
    ? [by([key.name, date.name], `${when}, and a basket is one day`), by(key.name, 'if a basket is all days')]
    : [by(key.name, when)];
}

function byList(columns: Column[]): Choice[] {
  const listScore = (each: Column): number => (listSettings(each) ? 5 + Math.log10(each.values.join('').length) : 0);
  const [column] = bestOf(columns, (each) => itemScore(each) + listScore(each));
  if (!column) return [];
  const asList = listSettings(column);
  const odds = !asList ? (columns.length === 1 ? 5 : 0) : columns.length <= 4 || itemScore(column) >= 3 ? 6 : 2.5;
  const aside = asList ? '' : ` (add ${option('tokenize', 'words')} or hashtags for text)`;
  return [[{ items: column.name, ...asList }, `if a cell holds ${asList?.tokenize ? 'text' : 'a list'}${aside}`, odds]];
}

function byCells(columns: Column[], rows: Rows, width: number): Choice {
  const ids = columns.slice(0, 1).filter(({ isUnique, name }) => columns.length > 1 && isUnique && isColumnWord(name));
  const own = rows.map((_, row) => columns.slice(ids.length).map(({ cells }) => cells[row]));
  const areAlike = distinctIn(columns.map(({ name }) => name.replace(/\d+/, ''))) < columns.length - 1;
  const areBaskets = areAlike && shareItems(own) && shareOfRepeats(own) < 0.1 && !isCategorical(own);
  const odds = rows.some((cells) => cells.slice(width).some(Boolean)) ? 9 : areBaskets ? 5 : 0.5;
  // A data frame's labels are never a basket.
  const otherwise = servesPython() ? '' : ` (or ${option('header', false)} if the first row is a basket too)`;
  return [{ header: true, ...ignoring(ids) }, `if the cells below the header are items${otherwise}`, odds];
}

function byOneHot(columns: Column[]): Choice {
  const isId = (column: Column): boolean =>
    column === columns[0] && column.isUnique && !column.values.every(isBooleanCell);
  // A few damaged cells make broken rows, which is better than a column left out.
  const areFlags = ({ cells, values }: Column): boolean =>
    cells.every(isBooleanCell) || shareOf(values, isBooleanCell) > 0.9;
  const items = columns.filter((column) => !isId(column) && (areFlags(column) || areNumbers(column.cells)));
  const when = `if each column is an item (add ${option('atLeast')} for ratings)`;
  if (items.length < 3 || items.length < 0.7 * (columns.length - 1)) return [{ oneHot: true }, when, 0.2];
  const isZero = (cell: string): boolean => isNoValue(cell) || /^(0(\.0*)?(e\+0+)?|false)$/i.test(cell);
  const cells = items.flatMap((column) => column.cells);
  const isSparse = shareOf(cells, isZero) > 1 / 3;
  // Among such columns, one of numbers that is never 0 holds a class or a measure.
  const isOther = (column: Column): boolean =>
    !items.includes(column) ||
    (isSparse && column.cells.length >= 20 && !areFlags(column) && !column.cells.some(isZero));
  return [{ oneHot: true, ...ignoring(columns.filter(isOther)) }, when, isSparse ? 6.5 : 2];
}

export function byCategories(columns: Column[]): Choice[] {
  const weight = columns.find(
    ({ words, cells }) => /^(freq(uency)?|count|n)$/.test(words) && cells.every((cell) => /^\d+$/.test(cell)),
  );
  const isId = ({ name, words, values, distinct, isUnique }: Column): boolean =>
    areNumbers(values) ? isUnique && (name === columns[0].name || /\bid$/.test(words)) : distinct > values.length / 2;
  const ids = columns.filter((column) => column !== weight && column.distinct > MOST_CATEGORIES && isId(column));
  const others = columns.filter((column) => column !== weight && !ids.includes(column));
  const numeric = others.filter(({ values }) => areNumbers(values));
  const binned = numeric.filter(({ distinct }) => distinct > MOST_CATEGORIES).map(({ name }) => [name, 3]);
  const bins = binned.length === 0 ? undefined : binned.length === numeric.length ? 3 : Object.fromEntries(binned);
  const missing = ['?', 'NA'].filter((word) => others.some(({ cells }) => cells.includes(word)));
  const cleaning = { ...ignoring(ids), bins, missing: missing[0] && missing };
  const settings = { categorical: true, ...cleaning, weight: weight?.name };
  return others.length < 2 ? [] : [[settings, 'if a row describes one case, as in a survey', 3]];
}

/** The columns that are `ignored` are spoken for. */
export function needsColumns({ name: fileName, columns: names, rows }: Sample, ignored: number[]): NeedsColumns {
  const columns = names.flatMap((name, index) =>
    isUnnamed(name) || ignored.includes(index) ? [] : profile(name, cellsIn(rows, index)),
  );
  const others = [...byBasket(columns), ...byList(columns), byCells(columns, rows, names.length), byOneHot(columns)];
  // A narrow table that is plainly of another kind is no survey.
  const mayBeSurvey = columns.length > 3 || others.every(([, , odds]) => odds < PLAIN);
  const choices = [...others, ...(mayBeSurvey ? byCategories(columns) : [])].sort((a, b) => b[2] - a[2]);
  const width = Math.min(60, Math.max(...choices.map(([settings]) => optionList(settings).length)));
  const lines = choices.map(([settings, when]) => `\n  ${optionList(settings).padEnd(width)}  ${when}`);
  const opening = `${fileName} is a table with the columns ${listColumns(names)}. Add the options that say where its baskets are:`;
  return Object.assign(new NeedsColumns(opening + lines.join(''), NEEDS_COLUMNS), { settings: choices[0][0] });
}

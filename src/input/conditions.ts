// What --where asks of a cell.

import { UsageError } from '../model/errors.js';
import type { Order, Values, Wanted } from '../model/options/rows.js';
import { option } from '../model/options/spelling.js';
import {
  type DateOrder,
  isNoValue,
  isPlainNumber,
  parseMoment,
  parseNumber,
  spellingOfDate,
  spellingsOf,
} from './cell-values.js';
import { cleanItem } from './item-text.js';

export interface Equality {
  operator: '=' | '!=';
  /** Each value as it was given, and then the other texts that equal it. All are clean. */
  values: string[][];
  /** Whether a cell is compared as its `shortestDecimal`. */
  isDecimal?: boolean;
}

export interface Comparison {
  operator: Order;
  bound: string;
  /** Of the column's dates. It is absent until an option or the dates themselves have shown it. */
  dateOrder?: DateOrder;
}

export type Condition = Equality | Comparison;

const ORDERS: Record<Order, (difference: number) => boolean> = {
  '<': (difference) => difference < 0,
  '<=': (difference) => difference <= 0,
  '>': (difference) => difference > 0,
  '>=': (difference) => difference >= 0,
};

const isValues = (wanted: Wanted): wanted is Values => typeof wanted !== 'object' || Array.isArray(wanted);

function conditionOf(column: string, operator: string, operand: Values, dateOrder?: DateOrder): Condition {
  const texts = [operand].flat().map((value) => cleanItem(String(value), false));
  if (operator === '=' || operator === '!=') {
    // An empty cell equals nothing, so a stray comma changes nothing. But COL!= alone asks for the filled cells.
    const values = operator === '!=' && texts.every((text) => text === '') ? texts : texts.filter(Boolean);
    return { operator, values: [...new Set(values)].map((value) => [value, ...spellingsOf(value)]) };
  }
  if (!Object.hasOwn(ORDERS, operator))
    throw new UsageError(`The condition on ${column} has "${operator}". Use =, !=, <, <=, > or >=.`);
  const [bound] = texts;
  if (texts.length === 1 && (isPlainNumber(bound) || parseMoment(bound)))
    return { operator: operator as Order, bound, dateOrder };
  throw new UsageError(`${column}${operator} takes one number or ISO date, such as 2.5 or 2024-01-31, not "${texts}".`);
}

/** Each column with its conditions. */
export function conditionsOf(
  where: Record<string, Wanted> = {},
  dateOrder?: DateOrder,
): [column: string, conditions: Condition[]][] {
  return Object.entries(where).map(([column, wanted]) => {
    const operands = isValues(wanted) || wanted === null ? [['=', wanted] as const] : Object.entries(wanted);
    const given = operands.filter(([, operand]) => operand !== undefined);
    return [column, given.map(([operator, operand]) => conditionOf(column, operator, operand, dateOrder))];
  });
}

/** Its sign says whether the cell is below or above the bound. NaN if they are not of one kind. */
function difference(cell: string, { bound, dateOrder }: Comparison, commaIsDecimal: boolean): number {
  if (!isPlainNumber(bound)) {
    const [own, other] = [parseMoment(cell, dateOrder), parseMoment(bound)];
    return own && other ? own[0] - other[0] || Number(`0.${own[1]}`) - Number(`0.${other[1]}`) : Number.NaN;
  }
  if (/^[+-]?inf(inity)?$/i.test(cell)) return cell[0] === '-' ? -1 : 1;
  const rounded = parseNumber(cell, commaIsDecimal) - Number(bound);
  // Long ids that differ may be the same double.
  return rounded === 0 && /^-?\d+ -?\d+$/.test(`${cell} ${bound}`) ? Number(BigInt(cell) - BigInt(bound)) : rounded;
}

/** Nothing if the cell cannot be compared. One without a value is neither below nor above any bound. */
export function passes(cell: string, condition: Condition, commaIsDecimal = false): boolean | undefined {
  if ('values' in condition)
    return condition.values.some((texts) => texts.includes(cell)) === (condition.operator === '=');
  const sign = difference(cell, condition, commaIsDecimal);
  if (Number.isNaN(sign)) return isNoValue(cell) ? false : undefined;
  return ORDERS[condition.operator](sign);
}

/** For a cell that would be a date in another order. */
export const misspelledDate = (subject: string, dateOrder: DateOrder | undefined): string =>
  dateOrder === 'dmy' || dateOrder === 'mdy'
    ? `${subject} is not a date under ${option('dateOrder', dateOrder)}. Correct the one or the other.`
    : `${subject} is not an ISO date${dateOrder ? ', as others there are' : ''}. ${sayDateOrder()}`;

/** What is wrong with a cell for which `passes` gives nothing. */
export function notComparable(
  cell: string,
  column: string,
  { bound, dateOrder }: Pick<Comparison, 'bound' | 'dateOrder'>,
): string {
  const [quoted, isDate] = [`"${cell.slice(0, 40)}" in column ${column}`, !isPlainNumber(bound)];
  if (isDate && spellingOfDate(cell)) return misspelledDate(quoted, dateOrder);
  const kind = isDate ? 'a date such as 2024-01-31 or 31/01/2024' : 'a number';
  return `${quoted} is not ${kind}, so it cannot be compared with ${bound}. If it stands for no value, name it in ${option('missing')}.`;
}

export const sayDateOrder = (): string =>
  `Add ${option('dateOrder', 'dmy')} if the day comes first, or ${option('dateOrder', 'mdy')} if the month does.`;

/** `new!=yes` may also ask for "yes" in a column named `new!`. This is `where` read so, for when there is no `column`. */
export function withMarkInName(where: Record<string, Wanted> = {}, column: string): Record<string, Wanted> | undefined {
  const { [column]: wanted, ...others } = where;
  const values = wanted && !isValues(wanted) && Object.keys(wanted).length === 1 ? wanted['!='] : undefined;
  return values === undefined ? undefined : { ...others, [`${column}!`]: values };
}

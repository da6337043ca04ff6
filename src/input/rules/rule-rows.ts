// Makes a rule of a row that came from anywhere: with clean items on its sides, and a number to rank it by.

import { UsageError } from '../../model/errors.js';
import { commandName, option } from '../../model/options/spelling.js';
import { MEASURES, type Measure, measureNamed } from '../../model/results/measures.js';
import { type AnyRule, SIDES, TIE_BREAKERS } from '../../model/results/rule-list.js';
import { derivedMeasure, KNOWN_MEASURES, type KnownMeasures } from '../../wasm/rules/derived-measures.js';
import { cached } from '../cached.js';
import { comparable, isUnnamed, listColumns } from '../detect/columns.js';
import { cleanItem } from '../item-text.js';
import { itemSetReader } from './item-sets.js';

export type Row = Record<string, unknown>;

/** The field of a rule that a column stands for, in whatever case, and in mlxtend's plural. */
export function fieldOf(column: string, sortBy = ''): string {
  const name = comparable(column);
  const own = [...SIDES, 'count', sortBy].find((field) => comparable(field) === name);
  return own ?? SIDES.find((side) => `${side}s` === name) ?? measureNamed(column);
}

/** Refuses a table that lacks a side, or both the column `sortBy` and those from which it could follow. */
export function checkColumns(name: string, columns: string[], sortBy?: string): void {
  const fields = columns.map((column) => fieldOf(column, sortBy));
  const found = `The columns are: ${listColumns(columns.filter((column) => !isUnnamed(column)))}.`;
  const lacking = SIDES.find((side) => !fields.includes(side));
  if (lacking)
    throw new UsageError(
      `${name}: this is not a table of rules, since it has no column ${lacking}. ${found} Name the sides ${SIDES.join(' and ')}, or find rules with ${commandName('rules')}.`,
    );
  const used = [...SIDES, ...(sortBy === undefined ? [] : [sortBy, ...TIE_BREAKERS])];
  const twice = used.find((field) => fields.indexOf(field) < fields.lastIndexOf(field));
  if (twice) throw new UsageError(`${name}: two columns stand for ${twice}. ${found} Rename one.`);
  if (sortBy === undefined || fields.includes(sortBy)) return;
  if (!(MEASURES.includes(sortBy as Measure) && KNOWN_MEASURES.every((known) => fields.includes(known))))
    throw new UsageError(
      `${name}: there is no column "${sortBy}" to rank by. ${found} Name one that has numbers with ${option('sortBy')}.`,
    );
}

const isItem = (value: unknown): boolean => ['string', 'number', 'bigint'].includes(typeof value);
const isNumber = (value: unknown): value is number => typeof value === 'number' && !Number.isNaN(value);

export class RuleRows {
  private readonly fields = new Map<string, string>();
  private readonly cleanItems = new Set<unknown>();
  private itemsIn?: ReturnType<typeof itemSetReader>;

  /** Without `sortBy`, only the sides are looked at. Sides that are text are read in the light of `allRows`. */
  constructor(
    private readonly name: string,
    private readonly sortBy?: string,
    private readonly allRows?: readonly Row[],
  ) {}

  /** The row itself, if it needs no change. `place` is for messages. */
  ruleOf(row: Row, place: () => string): AnyRule {
    const { sortBy } = this;
    if (this.isReady(row)) return row as unknown as AnyRule;
    const refuse = (fault: string): never => {
      throw new UsageError(`${place()}: ${fault}`);
    };
    const rule = this.withFields(row);
    for (const side of SIDES) rule[side] = this.itemsOf(rule[side], side, refuse);
    if (sortBy === undefined) return rule as unknown as AnyRule;
    for (const field of new Set([sortBy, ...TIE_BREAKERS])) {
      const value = rule[field] ?? Number.NaN;
      if (typeof value === 'bigint') rule[field] = Number(value);
      else if (typeof value !== 'number')
        refuse(`${field} is not a number, but "${String(value).slice(0, 40)}". Write it as a plain one.`);
    }
    if (rule[sortBy] === undefined) {
      const columns = Object.keys(row).filter((key) => row[key] !== undefined);
      checkColumns(place(), columns, sortBy);
      rule[sortBy] = derivedMeasure(sortBy as Measure, rule as unknown as KnownMeasures);
    }
    if (!isNumber(rule[sortBy]))
      refuse(`${sortBy} is not a number, but empty. Fill it in, drop the rule, or change ${option('sortBy')}.`);
    return rule as unknown as AnyRule;
  }

  private isReady(row: Row): boolean {
    const { antecedent, consequent, confidence, lift, count } = row;
    const areNumbers = isNumber(confidence) && isNumber(lift) && isNumber(count);
    const isRanked = this.sortBy === undefined || (areNumbers && isNumber(row[this.sortBy]));
    return isRanked && this.isClean(antecedent) && this.isClean(consequent) && consequent.length > 0;
  }

  private isClean(side: unknown): side is string[] {
    if (!Array.isArray(side)) return false;
    for (let place = 0; place < side.length; place++)
      if (!side[place] || this.itemOf(side[place]) !== side[place] || side.indexOf(side[place]) < place) return false;
    return true;
  }

  private itemOf(value: unknown): string {
    if (this.cleanItems.has(value)) return value as string;
    const item = cleanItem(String(value), false);
    if (item) this.cleanItems.add(item);
    return item;
  }

  private fieldOf(key: string): string {
    return cached(this.fields, key, () => fieldOf(key, this.sortBy));
  }

  private withFields(row: Row): Row {
    const rule = { ...row };
    for (const key of Object.keys(row)) {
      const field = this.fieldOf(key);
      if (field !== key && !(field in rule)) rule[field] = row[key];
    }
    if (SIDES.some((side) => !(side in rule))) checkColumns(this.name, Object.keys(row));
    return rule;
  }

  private readerOf(text: string): ReturnType<typeof itemSetReader> {
    if (!this.allRows) return itemSetReader([text]);
    const isSide = (key: string): boolean => SIDES.some((side) => side === this.fieldOf(key));
    const textsOf = (row: Row): string[] =>
      Object.entries(row ?? {}).flatMap(([key, cell]) => (typeof cell === 'string' && isSide(key) ? cell.trim() : []));
    this.itemsIn ??= itemSetReader(this.allRows.flatMap(textsOf));
    return this.itemsIn;
  }

  /** An antecedent may be an empty list, which every basket holds. */
  private itemsOf(cell: unknown, side: string, refuse: (fault: string) => never): string[] {
    const text = isItem(cell) ? String(cell).trim() : '';
    const given = text ? this.readerOf(text)(text) : cell;
    const list = typeof given === 'object' && given && Symbol.iterator in given ? [...(given as unknown[])] : undefined;
    if (!list?.every(isItem))
      return refuse(`${side} is not a list of items. Write one item, or several as in {tea, jam}, or drop the row.`);
    const items = [...new Set(list.map((item) => this.itemOf(item)))].filter(Boolean);
    if (items.length === 0 && (side === 'consequent' || list.length > 0))
      refuse(`${side} has no item. Give it one, or drop the row.`);
    return items;
  }
}

import { type Column, type Field, isNumeric, type RuleSet, type Side, type TextColumn } from './rule-set.js';
import { fold, matchesOf } from './search.js';
import { asShown, isLowerBetter } from './wording.js';

export interface Order {
  by: Field;
  descending: boolean;
}

export const bestFirst = (by: Field): Order => ({ by, descending: isNumeric(by) && !isLowerBetter(by) });

/** The order that the rules come in, if a measure shows it. */
function givenOrder({ columns }: RuleSet): Order | undefined {
  const by = columns.find((column) => {
    const { name, values, scale } = column;
    const sign = isLowerBetter(column) ? -1 : 1;
    const isInOrder = (value: number, rule: number): boolean => rule === 0 || sign * values[rule - 1] >= sign * value;
    return name !== 'count' && name !== 'size' && scale.least < scale.greatest && values.every(isInOrder);
  });
  return by && bestFirst(by);
}

function comparison(rules: RuleSet, by: Order['by']): (a: number, b: number) => number {
  if (typeof by !== 'string') return (a, b) => by.values[a] - by.values[b];
  return (a, b) => {
    let [atA, atB] = [rules.start(a, by), rules.start(b, by)];
    const [endA, endB] = [rules.end(a, by), rules.end(b, by)];
    for (; atA < endA && atB < endB; atA++, atB++)
      if (rules.items[atA] !== rules.items[atB]) return rules.items[atA] - rules.items[atB];
    return endA - atA - (endB - atB);
  };
}

/** Ties, two infinities among them, keep the order of the result. Empty cells come last, either way. */
function sortRules(rules: RuleSet, order: Order | undefined): Uint32Array {
  const all = new Uint32Array(rules.size).map((_, rule) => rule);
  if (!order) return all;
  const [compare, sign] = [comparison(rules, order.by), order.descending ? -1 : 1];
  const { by } = order;
  const isEmpty = (rule: number): number => Number(typeof by !== 'string' && Number.isNaN(by.values[rule]));
  return all.sort((a, b) => sign * compare(a, b) || isEmpty(a) - isEmpty(b) || a - b);
}

// What the reader asks for, and the rules that answer it. Every part of the explorer reads and changes only this.

/** Both are included, and an absent one is no limit. One that could not be read is NaN, which nothing passes. */
export interface Bounds {
  least?: number;
  greatest?: number;
}

export interface Query {
  /** Phrases between commas. Each is part of some item on `side`. */
  text: string;
  side: Side;
  /** Items that a rule must have, and where. */
  pinned: ReadonlyMap<number, Side>;
  bounds: ReadonlyMap<Column, Bounds>;
  /** One of a column's values, or else a search among them. */
  wanted: ReadonlyMap<TextColumn, string>;
  /** Without it, that of the result. */
  order?: Order;
  /** The scatter's axes, if the reader chose them. */
  across?: Column;
  up?: Column;
}

const NO_FILTERS = { text: '', side: 'any', pinned: new Map(), bounds: new Map(), wanted: new Map() } as const;

/** The values as the table shows them, for the columns that have had a bound. */
const shownValues = new WeakMap<Column, Float64Array>();

/** A bound holds if it does for the value or for its rounded cell, so a figure copied from the table keeps its row. */
export function isWithin(
  column: Column,
  { least = -Infinity, greatest = Infinity }: Bounds,
): (rule: number) => boolean {
  const { values } = column;
  const shown = shownValues.get(column) ?? values.map((value) => asShown(column, value));
  shownValues.set(column, shown);
  return (rule) => Math.max(values[rule], shown[rule]) >= least && Math.min(values[rule], shown[rule]) <= greatest;
}

function hasText({ texts, values }: TextColumn, wanted: string): (rule: number) => boolean {
  const matches = texts.includes(wanted) ? [texts.map((text) => text === wanted)] : matchesOf(wanted, texts.map(fold));
  return (rule) => matches.every((matching) => matching[values[rule]]);
}

/** Moves the rules that pass to the front, and returns those. */
function keep(rules: Uint32Array, passes: (rule: number) => boolean): Uint32Array {
  let kept = 0;
  for (let at = 0; at < rules.length; at++) if (passes(rules[at])) rules[kept++] = rules[at];
  return rules.subarray(0, kept);
}

export class Selection {
  query: Query;
  /** In the query's order. */
  selected: Uint32Array;
  /** For each phrase of the search, whether each item has it. */
  matches: boolean[][] = [];
  private readonly givenOrder: Order | undefined;
  private sorted: Uint32Array;
  private readonly foldedNames: string[];
  private readonly listeners: (() => void)[] = [];

  constructor(readonly rules: RuleSet) {
    this.query = NO_FILTERS;
    this.givenOrder = givenOrder(rules);
    this.selected = this.sorted = sortRules(rules, undefined);
    this.foldedNames = rules.names.map(fold);
  }

  get order(): Order | undefined {
    return this.query.order ?? this.givenOrder;
  }

  get isFiltered(): boolean {
    const { text, pinned, bounds, wanted } = this.query;
    return text !== '' || pinned.size + bounds.size + wanted.size > 0;
  }

  isSought(item: number): boolean {
    return this.query.pinned.has(item) || this.matches.some((matching) => matching[item]);
  }

  /** Calls `draw` now, and after every change. */
  watch(draw: () => void): void {
    this.listeners.push(draw);
    draw();
  }

  change(changes: Partial<Query>): void {
    this.query = { ...this.query, ...changes };
    if ('order' in changes) this.sorted = sortRules(this.rules, changes.order);
    if (changes.text !== undefined) this.matches = matchesOf(changes.text, this.foldedNames);
    this.selected = this.select();
    for (const draw of this.listeners) draw();
  }

  /** Without a side, it lets the item go. */
  pin(item: number, side: Side | undefined, changes: Partial<Query> = {}): void {
    const pinned = new Map(this.query.pinned);
    if (side) pinned.set(item, side);
    else pinned.delete(item);
    this.change({ ...changes, pinned });
  }

  /** Sets these ends, and leaves the others. */
  limit(...limits: [Column, Bounds][]): void {
    const bounds = new Map(this.query.bounds);
    for (const [column, changes] of limits) {
      const { least, greatest } = { ...bounds.get(column), ...changes };
      if (least === undefined && greatest === undefined) bounds.delete(column);
      else bounds.set(column, { least, greatest });
    }
    this.change({ bounds });
  }

  want(column: TextColumn, text: string | undefined): void {
    const wanted = new Map(this.query.wanted);
    if (text === undefined) wanted.delete(column);
    else wanted.set(column, text);
    this.change({ wanted });
  }

  reset(): void {
    this.change(NO_FILTERS);
  }

  /** The rules that pass every filter but the bounds of the `ignored` columns. */
  select(ignored: Column[] = []): Uint32Array {
    const { side, pinned, bounds } = this.query;
    let left: Uint32Array = this.sorted.slice();
    for (const [column, text] of this.query.wanted) left = keep(left, hasText(column, text));
    for (const [column, both] of bounds) if (!ignored.includes(column)) left = keep(left, isWithin(column, both));
    for (const [wanted, where] of pinned) left = this.having(left, where, (item) => item === wanted);
    for (const matching of this.matches) left = this.having(left, side, (item) => matching[item]);
    return left;
  }

  private having(candidates: Uint32Array, side: Side, isWanted: (item: number) => boolean): Uint32Array {
    const { rules } = this;
    return keep(candidates, (rule) => {
      for (let at = rules.start(rule, side), end = rules.end(rule, side); at < end; at++)
        if (isWanted(rules.items[at])) return true;
      return false;
    });
  }
}

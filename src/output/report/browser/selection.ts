import type { Column, RuleSet, Side } from './rule-set.js';
import { isLowerBetter } from './wording.js';

export interface Order {
  by: Column | Side;
  descending: boolean;
}

export const bestFirst = (by: Order['by']): Order => ({ by, descending: typeof by !== 'string' && !isLowerBetter(by) });

/** The order that the rules come in, if a measure shows it. */
function givenOrder({ columns }: RuleSet): Order | undefined {
  const by = columns.find((column) => {
    const { name, values, scale } = column;
    const sign = isLowerBetter(column) ? -1 : 1;
    const isInOrder = (value: number, rule: number): boolean => rule === 0 || sign * values[rule - 1] >= sign * value;
    return name !== 'count' && scale.least < scale.greatest && values.every(isInOrder);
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

/** Ties, two infinities among them, keep the order of the result. */
function sortRules(rules: RuleSet, order: Order | undefined): Uint32Array {
  const all = new Uint32Array(rules.size).map((_, rule) => rule);
  if (!order) return all;
  const [compare, sign] = [comparison(rules, order.by), order.descending ? -1 : 1];
  return all.sort((a, b) => sign * compare(a, b) || a - b);
}

// What the reader asks for, and the rules that answer it. Every part of the explorer reads and changes only this.

/** Both are included, and an absent one is no limit. */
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
  order: Order | undefined;
}

const NO_FILTERS = { text: '', side: 'any', pinned: new Map(), bounds: new Map() } as const;

/** Without case, Latin accents and the widths of East Asian letters. */
const fold = (text: string): string =>
  text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize()
    .toLowerCase();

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
  private sorted: Uint32Array;
  private readonly foldedNames: string[];
  private readonly listeners: (() => void)[] = [];

  constructor(readonly rules: RuleSet) {
    this.query = { ...NO_FILTERS, order: givenOrder(rules) };
    this.selected = this.sorted = sortRules(rules, undefined);
    this.foldedNames = rules.names.map(fold);
  }

  get isFiltered(): boolean {
    const { text, pinned, bounds } = this.query;
    return text !== '' || pinned.size > 0 || bounds.size > 0;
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
    if (changes.order) this.sorted = sortRules(this.rules, changes.order);
    if (changes.text !== undefined) {
      const phrases = fold(changes.text).split(',');
      this.matches = phrases
        .map((phrase) => phrase.trim())
        .filter(Boolean)
        .map((phrase) => this.foldedNames.map((name) => name.includes(phrase)));
    }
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

  limit(column: Column, changes: Bounds): void {
    const bounds = new Map(this.query.bounds);
    const { least, greatest } = { ...bounds.get(column), ...changes };
    if (least === undefined && greatest === undefined) bounds.delete(column);
    else bounds.set(column, { least, greatest });
    this.change({ bounds });
  }

  reset(): void {
    this.change(NO_FILTERS);
  }

  private select(): Uint32Array {
    const { side, pinned, bounds } = this.query;
    let left: Uint32Array = this.sorted.slice();
    for (const [{ values }, { least = -Infinity, greatest = Infinity }] of bounds)
      left = keep(left, (rule) => values[rule] >= least && values[rule] <= greatest);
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

import type { Column, RuleSet, Side } from './rule-set.js';
import { isLowerBetter } from './wording.js';

export interface Order {
  by: Column | Side;
  descending: boolean;
}

export const bestFirst = (by: Order['by']): Order => ({ by, descending: typeof by !== 'string' && !isLowerBetter(by) });

/** The order that the rules come in, if a measure shows it. */
export function givenOrder({ columns }: RuleSet): Order | undefined {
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
export function sortRules(rules: RuleSet, order: Order | undefined): Uint32Array {
  const all = new Uint32Array(rules.size).map((_, rule) => rule);
  if (!order) return all;
  const [compare, sign] = [comparison(rules, order.by), order.descending ? -1 : 1];
  return all.sort((a, b) => sign * compare(a, b) || a - b);
}

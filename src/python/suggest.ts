// One cart's recommendations. A file would cost more than finding them, so their table crosses as JSON.

import type { IndexedRules } from '../api/recommend/recommend.js';
import { isCount } from '../model/results/measures.js';
import { numberOf, SIDES } from '../model/results/rule-list.js';
import type { Column } from '../output/tables/table.js';
import { heldIn } from './folders.js';

export interface Cart {
  /** The recommender's. */
  folder: string;
  items: (string | number)[];
}

type Cells = [name: string, type: Column['type'], cells: unknown[]];

export function suggest({ folder, items }: Cart): { columns: Cells[]; warnings: string[] } {
  const rules = heldIn<IndexedRules>(folder);
  const warnings: string[] = [];
  const found = rules.suggest(items, (some) => warnings.push(...some));
  const numbers = rules.columns.map((name): Cells => {
    const values = found.map(({ rule }) => numberOf(rule, name));
    // As text, since JSON has no infinity.
    return [name, isCount(name) && values.every(Number.isSafeInteger) ? 'integer' : 'double', values.map(String)];
  });
  const sides = SIDES.map((side): Cells => [side, 'items', found.map(({ rule }) => rule[side])]);
  return { columns: [['item', 'text', found.map(({ item }) => item)], ...numbers, ...sides], warnings };
}

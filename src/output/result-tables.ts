// Itemsets and rules as tables, for the formats that have no kernel of their own.

import type { Dataset } from '../engine/index.js';
import type { Itemsets } from '../model/results/itemsets.js';
import type { Measure } from '../model/results/measures.js';
import { type Rules, ruleCount } from '../model/results/rules.js';
import { countsOf, measureColumns, sideOf } from '../wasm/rules/rule-list.js';
import type { Basis } from './formats.js';
import type { Batch, Column, Table } from './tables/table.js';

type RuleBasis = Basis & { measures: Measure[] };

function columnsOf(lists: string[], measures: string[], { approximate }: Basis): Column[] {
  const typed = (type: Column['type'], names: string[]): Column[] => names.map((name) => ({ name, type }));
  return [
    ...typed('items', lists),
    ...typed('integer', ['count']),
    ...typed('double', measures),
    ...typed('boolean', approximate ? ['approximate'] : []),
  ];
}

const flags = ({ approximate }: Basis, rows: number): Batch => (approximate ? [new Uint8Array(rows).fill(1)] : []);

export function itemsetBatch({ offsets, items, counts }: Itemsets, basis: Basis): Batch {
  const supports = new Float64Array(counts.length);
  for (let row = 0; row < counts.length; row++) supports[row] = counts[row] / basis.baskets;
  return [{ offsets, items }, counts, supports, ...flags(basis, counts.length)];
}

export function itemsetTable(itemsets: Dataset<Itemsets>, names: string[], basis: Basis): Table {
  const columns = columnsOf(['items'], ['support'], basis);
  return { title: 'Itemsets', columns, names, batches: itemsets.map(itemsetBatch, basis) };
}

export function ruleBatch(rules: Rules, basis: RuleBasis): Batch {
  const measures = measureColumns(rules, basis.measures, basis.baskets);
  return [sideOf(rules, 0), sideOf(rules, 1), countsOf(rules), ...measures, ...flags(basis, ruleCount(rules))];
}

export function ruleTable(rules: Dataset<Rules>, names: string[], basis: RuleBasis): Table {
  const columns = columnsOf(['antecedent', 'consequent'], basis.measures, basis);
  return { title: 'Rules', columns, names, batches: rules.map(ruleBatch, basis) };
}

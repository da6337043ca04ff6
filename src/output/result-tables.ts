// Itemsets and rules as tables, for the formats that have no kernel of their own.
import type { Dataset } from '../engine/index.js';
import type { Itemsets } from '../model/itemsets.js';
import type { Measure } from '../model/measures.js';
import type { Rows } from '../model/rows.js';
import { type Rules, ruleCount } from '../model/rules.js';
import { SPLIT_INTS } from '../wasm/kernels.generated.js';
import { measureColumns } from '../wasm/rule-measures.js';
import type { Batch, Column, Table } from './tables/table.js';

export interface Basis {
  baskets: number;
  approximate: boolean;
}

export interface RuleBasis extends Basis {
  measures: Measure[];
}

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

/** The items of all the rules, on both sides. */
function itemsInRules({ offsets, firstSplits }: Rules): number {
  let total = 0;
  for (let row = 1; row < offsets.length; row++)
    total += (offsets[row] - offsets[row - 1]) * (firstSplits[row] - firstSplits[row - 1]);
  return total;
}

/** The antecedents for side 0, and the consequents for side 1. */
function sideOf(rules: Rules, side: number): Rows {
  const { offsets, items, firstSplits, splits } = rules;
  const ends = new Uint32Array(ruleCount(rules) + 1);
  const chosen = new Uint32Array(itemsInRules(rules));
  let length = 0;
  for (let row = 0; row < offsets.length - 1; row++) {
    const first = offsets[row];
    const flip = side === 0 ? -1 >>> (32 - (offsets[row + 1] - first)) : 0;
    for (let rule = firstSplits[row]; rule < firstSplits[row + 1]; rule++) {
      for (let mask = splits[SPLIT_INTS * rule] ^ flip; mask !== 0; mask &= mask - 1)
        chosen[length++] = items[first + 31 - Math.clz32(mask & -mask)];
      ends[rule + 1] = length;
    }
  }
  return { offsets: ends, items: chosen.subarray(0, length) };
}

function countsOf(rules: Rules): Uint32Array {
  const { counts, firstSplits } = rules;
  const each = new Uint32Array(ruleCount(rules));
  for (let row = 0, rule = 0; row < counts.length; row++)
    while (rule < firstSplits[row + 1]) each[rule++] = counts[row];
  return each;
}

export function ruleBatch(rules: Rules, basis: RuleBasis): Batch {
  const measures = measureColumns(rules, basis.measures, basis.baskets);
  return [sideOf(rules, 0), sideOf(rules, 1), countsOf(rules), ...measures, ...flags(basis, ruleCount(rules))];
}

export function ruleTable(rules: Dataset<Rules>, names: string[], basis: RuleBasis): Table {
  const columns = columnsOf(['antecedent', 'consequent'], basis.measures, basis);
  return { title: 'Rules', columns, names, batches: rules.map(ruleBatch, basis) };
}

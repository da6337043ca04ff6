// Recommendations as a table: a row for each, and one of rank 0 for a basket that has none.
import type { Dataset } from '../engine/index.js';
import { type KeyedRows, type KeyShape, pickKeys, pickNumbers } from '../model/keyed-rows.js';
import { pickRows } from '../model/ragged.js';
import { isCount } from '../model/results/measures.js';
import type { RulePart } from '../model/results/rule-list.js';
import { concatRows, rowCount } from '../model/rows.js';
import type { Recommended } from '../wasm/rules/rule-index.js';
import { encodeTexts } from '../wasm/write/format.js';
import { afterKey, keyValues } from './basket-table.js';
import type { Batch, Column, Table } from './tables/table.js';

/** Each list ends with a blank, for the baskets without a recommendation. */
type RuleCells = ReturnType<typeof cellsOfRules>;

type Shown = [name: string, values: Float64Array];

export const shownFields = (sortBy: string): string[] => [...new Set(['confidence', 'lift', sortBy, 'count'])];

/** Those of the fields that the rules have. */
export function shownColumns(rules: RulePart, sortBy: string): Shown[] {
  const columns = shownFields(sortBy).map((name): Shown => [name, rules[name === sortBy ? 'value' : (name as 'lift')]]);
  return columns.filter(([, values]) => values.length === 0 || !values.every(Number.isNaN));
}

/** A user's own counts may have gaps or fractions. */
const areCounts = ([name, values]: Shown): boolean =>
  isCount(name) && values.every((value) => Number.isSafeInteger(value) && value >= 0);

function withLast(numbers: Float64Array, last: number): Float64Array {
  const longer = new Float64Array(numbers.length + 1).fill(last);
  longer.set(numbers);
  return longer;
}

function cellsOfRules(rules: RulePart, shown: Shown[]) {
  const { bytes, offsets } = encodeTexts([...rules.names, '']);
  const blank = { offsets: new Uint32Array(2), items: new Uint16Array(0) };
  return {
    names: { offsets, items: bytes },
    numbers: shown.map((column) => withLast(column[1], areCounts(column) ? 0 : Number.NaN)),
    sides: [rules.antecedents, rules.consequents].map((side) => concatRows([side, blank])),
  };
}

/** For each row of the table: its basket, its rank, its item and its rule. */
function spread({ offsets, items, rules }: Recommended, noItem: number, noRule: number): Uint32Array[] {
  const columns = [0, 0, 0, 0].map(() => new Uint32Array(items.length + offsets.length));
  const [baskets, ranks, rowItems, rowRules] = columns;
  let row = 0;
  for (let basket = 0; basket + 1 < offsets.length; basket++) {
    const first = offsets[basket];
    const count = offsets[basket + 1] - first;
    for (let rank = Math.min(1, count); rank <= count; rank++, row++) {
      baskets[row] = basket;
      ranks[row] = rank;
      rowItems[row] = rank > 0 ? items[first + rank - 1] : noItem;
      rowRules[row] = rank > 0 ? rules[first + rank - 1] : noRule;
    }
  }
  return columns.map((column) => column.subarray(0, row));
}

export function recommendationBatch(found: Recommended & KeyedRows, shape: KeyShape, cells: RuleCells): Batch {
  const [baskets, ranks, items, rules] = spread(found, cells.names.offsets.length - 2, rowCount(cells.sides[0]) - 1);
  const names = pickRows(cells.names, items);
  return [
    ...keyValues(pickKeys(found.keys, baskets), shape),
    ranks,
    { offsets: names.offsets, bytes: names.items },
    ...cells.numbers.map((numbers) => pickNumbers(numbers, rules)),
    ...cells.sides.map((side) => pickRows(side, rules)),
  ];
}

export async function recommendationTable(
  found: Dataset<Recommended & KeyedRows>,
  shape: KeyShape,
  rules: RulePart,
  shown: Shown[],
): Promise<Table> {
  const columns = afterKey(shape, [
    { name: 'rank', type: 'integer' },
    { name: 'item', type: 'text' },
    ...shown.map((column): Column => ({ name: column[0], type: areCounts(column) ? 'integer' : 'double' })),
    { name: 'antecedent', type: 'items' },
    { name: 'consequent', type: 'items' },
  ]);
  const cells = await found.context.broadcast(cellsOfRules(rules, shown));
  return {
    title: 'Recommendations',
    columns,
    batches: found.map(recommendationBatch, shape, cells),
    names: rules.names,
  };
}

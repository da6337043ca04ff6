// Applies --where to the rows of a batch.

import type { Kernel } from '../../../wasm/kernel.js';
import { type Condition, notComparable, passes } from '../../conditions.js';
import { hasDecimalCommas, type Table } from '../../table.js';
import type { BatchRows } from './batch-rows.js';
import { CellJudge, ValueSet } from './coders.js';

export type RowFilter = (rows: BatchRows) => void;

/** It makes no strings, however many different cells there are. */
function byValues(kernel: Kernel, column: number, values: string[], keepsThem: boolean): RowFilter {
  const set = new ValueSet(kernel, values);
  return (rows) => {
    const places = set.placesOf(rows.storedScalars(column), rows.list);
    rows.list.keep((index) => places[index] >= 0 === keepsThem);
  };
}

function byJudging(kernel: Kernel, column: number, condition: Condition, commaIsDecimal: boolean): RowFilter {
  const judge = new CellJudge(kernel, (cell) => passes(cell, condition, commaIsDecimal));
  const fault = (cell: string, name: string): string => notComparable(cell, name, condition as { bound: string });
  return (rows) => {
    const verdicts = rows.judge(column, judge, fault);
    rows.list.keep((index) => verdicts[index]);
  };
}

/** Makes a table's filters, each once for all the tables that have it. */
export function filterMaker(kernel: Kernel): (table: Table) => RowFilter[] {
  const made = new Map<string, RowFilter>();
  return (table) => {
    const commaIsDecimal = hasDecimalCommas(table);
    // A row that another condition rules out need not hold a number.
    const ordered = table.filters.toSorted((a, b) => Number('bound' in a.condition) - Number('bound' in b.condition));
    return ordered.map(({ column, condition }) => {
      const key = JSON.stringify([column, condition, commaIsDecimal]);
      const filter =
        made.get(key) ??
        ('values' in condition && !condition.values.includes('')
          ? byValues(kernel, column, condition.values, condition.operator === '=')
          : byJudging(kernel, column, condition, commaIsDecimal));
      made.set(key, filter);
      return filter;
    });
  };
}

// Applies --where to the rows of a batch.

import { UsageError } from '../../../model/errors.js';
import type { Kernel } from '../../../wasm/kernel.js';
import { RowList } from '../../../wasm/read/columns/columns.js';
import { cached } from '../../cached.js';
import { isPlainNumber, shortestDecimal, spellingOfDate } from '../../cell-values.js';
import { type Comparison, type Condition, type Equality, notComparable, passes } from '../../conditions.js';
import { hasDecimalCommas, nameOfColumn, type Table } from '../../table.js';
import type { BatchRows } from './batch-rows.js';
import { CellJudge, ValueSet } from './coders.js';
import { ValueWatch } from './unmatched-values.js';

export type RowFilter = (rows: BatchRows) => void;

/** The code of an error that says: all of a column's dates must be seen before this one can be read. */
export const UNDECIDED_DATES = 'UNDECIDED_DATES';

/** Unless they are decimals, it makes strings of only so many cells, however many different ones there are. */
function byValues(kernel: Kernel, column: number, name: string, condition: Equality): RowFilter {
  const { isDecimal, operator } = condition;
  const texts = [...new Set(condition.values.flat())];
  const placeByText = new Map(isDecimal ? texts.map((text, place) => [text, place]) : []);
  const [set, everyRow] = [new ValueSet(kernel, texts), new RowList(kernel)];
  const isMatched = new Uint8Array(texts.length);
  let watch: ValueWatch | undefined;
  const placeOfOther = (cell: string): number => {
    watch?.meetOther(cell);
    return isDecimal ? (placeByText.get(shortestDecimal(cell)) ?? -1) : -1;
  };
  return (rows) => {
    const { list, counters } = rows;
    watch ??= counters && new ValueWatch(counters, name, condition);
    // A value is not absent because another condition has ruled out its rows.
    const watching = watch?.isDone ? undefined : watch;
    if (watching) everyRow.selectAll(rows.batch.rows);
    const others = isDecimal || watching?.wantsOthers ? placeOfOther : undefined;
    const places = set.placesOf(rows.storedScalars(column), watching ? everyRow : list, others);
    for (let row = 0; watching && row < places.length; row++) {
      const place = places[row];
      if (place < 0 || isMatched[place]) continue;
      isMatched[place] = 1;
      watching.match(texts[place]);
    }
    const [listed, keepsThem] = [list.rows, operator === '='];
    list.keep((index) => places[watching ? listed[index] : index] >= 0 === keepsThem);
  };
}

function byJudging(kernel: Kernel, column: number, condition: Condition, commaIsDecimal: boolean): RowFilter {
  const judge = new CellJudge(kernel, (cell) => passes(cell, condition, commaIsDecimal));
  const fault = (cell: string, name: string): string => {
    const { bound, dateOrder } = condition as Comparison;
    const text = notComparable(cell, name, { bound, dateOrder });
    if (!dateOrder && !isPlainNumber(bound) && spellingOfDate(cell)) throw new UsageError(text, UNDECIDED_DATES);
    return text;
  };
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
      const name = nameOfColumn(table, column) ?? `${column + 1}`;
      const key = JSON.stringify([column, name, condition, commaIsDecimal]);
      return cached(made, key, () =>
        'values' in condition && condition.values[0]?.[0] !== ''
          ? byValues(kernel, column, name, condition)
          : byJudging(kernel, column, condition, commaIsDecimal),
      );
    });
  };
}

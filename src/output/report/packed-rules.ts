// Rules or itemsets as the explorer's page carries them. browser/rule-set.ts unpacks them.

import { deflateSync } from 'node:zlib';
import { concatNumbers, indexes } from '../../model/arrays.js';
import type { AnyRule } from '../../model/results/rule-list.js';
import { concatRows, type Rows, RowsBuilder, rowCount } from '../../model/rows.js';
import { encodeTexts } from '../../wasm/write/format.js';
import { setMarks, spellItem } from '../formats.js';
import type { HeldTable } from '../results.js';
import { type Batch, type Column, type ColumnValues, rowsInBatch, textAt } from '../tables/table.js';
import { framing, syntaxOf } from '../tables/text-table.js';
import type { PackedColumn, PackedRules } from './browser/rule-set.js';

const pack = (array: Uint32Array | Float64Array): string => deflateSync(array, { level: 3 }).toString('base64');

const isAbsent = (cell: unknown): boolean => cell === null || cell === undefined || Number.isNaN(cell);

function textOf(cell: unknown): string {
  if (typeof cell !== 'object' || cell === null) return isAbsent(cell) ? '' : String(cell);
  const parts = Symbol.iterator in cell ? [...(cell as unknown[])] : Object.values(cell);
  return parts.map(textOf).join(', ');
}

/** A field is a column of numbers if it has some and nothing else, and otherwise text. A group is always a name. */
export function tableOfRules(rules: AnyRule[], fields: string[]): HeldTable {
  const ids = new Map<string, number>();
  const made = fields.map((name): [Column['type'], Batch[number]] => {
    const cells = rules.map((rule) => (rule as unknown as Record<string, unknown>)[name]);
    if (name === 'antecedent' || name === 'consequent') {
      const builder = new RowsBuilder();
      for (const items of cells as string[][]) {
        for (const item of items) builder.push(ids.get(item) ?? ids.set(item, ids.size).size - 1);
        builder.endRow();
      }
      return ['items', builder.take()];
    }
    const present = cells.filter((cell) => !isAbsent(cell));
    return name !== 'group' && present.length > 0 && present.every((cell) => typeof cell === 'number')
      ? ['double', Float64Array.from(cells, (cell) => Number(cell ?? Number.NaN))]
      : ['text', encodeTexts(cells.map(textOf))];
  });
  const columns = fields.map((name, at) => ({ name, type: made[at][0] }));
  return { columns, names: [...ids.keys()], batches: [made.map(([, values]) => values)] };
}

/** The different values in the order of their names, and each row's place among them. */
function numbered<T>(values: ArrayLike<T> & Iterable<T>, nameOf: (value: T) => string): [string[], Uint32Array] {
  const { compare } = new Intl.Collator('en', { numeric: true });
  const used = [...new Set(values)].sort((a, b) => compare(nameOf(a), nameOf(b)));
  const places = new Map(used.map((value, place) => [value, place]));
  return [used.map(nameOf), new Uint32Array(values.length).map((_, at) => places.get(values[at]) as number)];
}

function packColumn({ name, type }: Column, parts: Batch): PackedColumn {
  if (type === 'integer' || type === 'double')
    return { name, values: pack(concatNumbers(Float64Array, parts as Float64Array[])) };
  const { booleans, spellText } = syntaxOf('csv');
  const cellAt = (part: Batch[number], row: number): string =>
    type === 'text' ? textAt(part as ColumnValues['text'], row) : booleans[(part as Uint8Array)[row]];
  const cells = parts.flatMap((part) => indexes(rowsInBatch([part])).map((row) => cellAt(part, row)));
  const [texts, places] = numbered(cells, String);
  return { name, values: pack(places), texts, csv: texts.map(spellText) };
}

/** The table has one or two columns of items, and any others. */
export function packRules({ columns, names: allNames, batches }: HeldTable): PackedRules {
  const partsOf = (column: Column): Batch => batches.map((batch) => batch[columns.indexOf(column)]);
  const lists = columns.filter(({ type }) => type === 'items');
  // A data frame may have its sides in either order.
  if (lists[0].name === 'consequent') lists.reverse();
  const [left, right] = lists.map((column) => concatRows(partsOf(column) as Rows[]));
  const inTurn = new RowsBuilder();
  for (let rule = 0; rule < rowCount(left); rule++) {
    inTurn.copyRow(left, rule);
    if (right) inTurn.copyRow(right, rule);
    else inTurn.endRow();
  }
  const { offsets, items } = inTurn.take();
  const [names, places] = numbered<number>(items, (item) => allNames[item]);
  return {
    names,
    sideSizes: pack(offsets.subarray(1).map((end, side) => end - offsets[side])),
    items: pack(places),
    columns: columns.map((column) =>
      column.type === 'items' ? (column === lists[0] ? 'left' : 'right') : packColumn(column, partsOf(column)),
    ),
    csv: {
      head: framing('csv', columns).head as string,
      names: names.map((name) => spellItem(name, 'csv')),
      marks: setMarks('csv'),
    },
  };
}

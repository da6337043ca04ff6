import type { Dataset } from '../engine/index.js';
import { indexes } from '../model/arrays.js';
import type { BasketKeys, CellKeys, KeyedRows, KeyShape, NamedRows } from '../model/keyed-rows.js';
import { pickRows } from '../model/ragged.js';
import { evenOffsets, type Rows, rowAt } from '../model/rows.js';
import { NEXT_COLUMN } from '../wasm/kernels.generated.js';
import { encodeTexts } from '../wasm/write/format.js';
import type { TextList } from '../wasm/write/table-rows.js';
import { quotedInCell, setMarks, spellItem } from './formats.js';
import type { Batch, Column, Table } from './tables/table.js';
import { textTableChunks } from './tables/text-table.js';

// Baskets as a table: a row for each, with its key and its items.

/** The formats that need no list of all the items, since each block spells out its own. */
export const LINE_TABLES = ['csv', 'tsv', 'jsonl'] as const;
type LineTable = (typeof LINE_TABLES)[number];

/** Each row is the text of its items, with a separator after each. One without items has a separator alone. */
type SpelledRows = KeyedRows<Uint8Array>;

/** What a reader of lists would take for a string in quotes, a nested list or a missing value. */
const MISREAD_IF_BARE = /['()[\]\t]|^(null|NULL|None|nan|NaN|<NA>)(\s|$)/;

export const itemInLine = (item: string): string =>
  MISREAD_IF_BARE.test(item) ? quotedInCell(item) : spellItem(item, 'csv');

// The columns with which a table of baskets starts.

function keyColumns(shape: KeyShape): Column[] {
  if ('cells' in shape) return shape.cells.map((name) => ({ name, type: 'text' }));
  return [...(shape.hasFile ? [{ name: 'file', type: 'text' } as const] : []), { name: 'row', type: 'integer' }];
}

/** The key's columns keep their names, so one of the `others` that has the same gets a number. */
export function afterKey(shape: KeyShape, others: Column[]): Column[] {
  const columns = keyColumns(shape);
  const isTaken = (name: string): boolean => columns.some((column) => column.name.toLowerCase() === name.toLowerCase());
  for (const { name, type } of others) {
    let free = name;
    for (let number = 2; isTaken(free); number++) free = `${name}_${number}`;
    columns.push({ name: free, type });
  }
  return columns;
}

function cellsIn({ offsets, items }: CellKeys, column: number): TextList {
  const cells = { offsets: new Uint32Array(offsets.length), bytes: new Uint8Array(items.length) };
  let length = 0;
  for (let row = 1; row < offsets.length; row++) {
    for (let at = offsets[row - 1], current = 0; at < offsets[row]; at++) {
      if (items[at] === NEXT_COLUMN) current++;
      else if (current === column) cells.bytes[length++] = items[at];
    }
    cells.offsets[row] = length;
  }
  return { offsets: cells.offsets, bytes: cells.bytes.subarray(0, length) };
}

export function keyValues(keys: BasketKeys, shape: KeyShape): Batch {
  if (!('numbers' in keys)) return keyColumns(shape).map((_, column) => cellsIn(keys, column));
  const { file, numbers } = keys;
  if (!('hasFile' in shape && shape.hasFile)) return [numbers];
  const length = Buffer.byteLength(file);
  return [
    { offsets: evenOffsets(numbers.length, length), bytes: Buffer.alloc(numbers.length * length, file) },
    numbers,
  ];
}

export const basketColumns = (shape: KeyShape): Column[] => afterKey(shape, [{ name: 'items', type: 'items' }]);

export const basketBatch = ({ keys, offsets, items }: KeyedRows, shape: KeyShape): Batch[] =>
  offsets.length > 1 ? [[...keyValues(keys, shape), { offsets, items }]] : [];

export function basketTable(baskets: Dataset<KeyedRows>, shape: KeyShape, names: string[]): Table {
  return { title: 'Baskets', columns: basketColumns(shape), batches: baskets.flatMap(basketBatch, shape), names };
}

export function spellBaskets({ keys, offsets, items, names }: NamedRows, format: LineTable): SpelledRows {
  const spelled = names.map((name) => (format === 'jsonl' ? JSON.stringify(name) : itemInLine(name)));
  const texts = encodeTexts([...spelled, ''], setMarks(format === 'jsonl' ? format : 'csv')[1]);
  const [places, ends] = [new Uint32Array(items.length + offsets.length), new Uint32Array(offsets.length)];
  let length = 0;
  for (let row = 1; row < offsets.length; row++) {
    if (offsets[row] === offsets[row - 1]) places[length++] = names.length;
    for (let at = offsets[row - 1]; at < offsets[row]; at++) places[length++] = items[at];
    ends[row] = length;
  }
  const text = pickRows({ offsets: texts.offsets, items: texts.bytes }, places.subarray(0, length));
  return { keys, offsets: ends.map((end) => text.offsets[end]), items: text.items };
}

/** To the table's writer, each basket is a list of one item: all its text. */
export function basketLines(
  { keys, offsets, items }: SpelledRows,
  shape: KeyShape,
  format: LineTable,
): Iterable<Uint8Array> {
  const counting = evenOffsets(offsets.length - 1, 1);
  const batch = [...keyValues(keys, shape), { offsets: counting, items: counting.subarray(0, -1) }];
  return textTableChunks([batch], basketColumns(shape), { offsets, bytes: items }, format);
}

/** In braces, as in CSV: without them, a reader would cut a quoted item at its commas. */
function basketCells({ offsets, items }: Rows, names: string[]): TextList {
  const spelled = names.map((name) =>
    MISREAD_IF_BARE.test(name) || /[,"{}\p{Cc}]/u.test(name) ? JSON.stringify(name) : name,
  );
  const cellOf = (row: number): string =>
    `{${Array.from(rowAt({ offsets, items }, row), (item) => spelled[item]).join(', ')}}`;
  return encodeTexts(indexes(offsets.length - 1).map(cellOf));
}

export function spellCells(baskets: NamedRows): SpelledRows {
  const cells = basketCells(baskets, baskets.names);
  return { keys: baskets.keys, offsets: cells.offsets, items: cells.bytes };
}

export const sheetBatch = ({ keys, offsets, items }: SpelledRows, shape: KeyShape): Batch => [
  ...keyValues(keys, shape),
  { offsets, bytes: items },
];

export function basketSheet(baskets: Dataset<SpelledRows>, shape: KeyShape): Table {
  const columns = afterKey(shape, [{ name: 'items', type: 'text' }]);
  return { title: 'Baskets', columns, batches: baskets.map(sheetBatch, shape), names: [] };
}

export const listsAsCells = (batch: Batch, names: string[]): Batch =>
  batch.map((values) => ('items' in values ? basketCells(values, names) : values));

/** Any table of baskets, as a workbook holds it. */
export function withBasketCells(table: Table): Table {
  const columns = table.columns.map(({ name, type }): Column => ({ name, type: type === 'items' ? 'text' : type }));
  return { ...table, columns, batches: table.batches.map(listsAsCells, table.names), names: [] };
}

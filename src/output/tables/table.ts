import type { Dataset } from '../../engine/index.js';
import { endsEvent, itemOfWord } from '../../model/results/sequences.js';
import { type Items, type Rows, rowAt } from '../../model/rows.js';
import { encodeTexts } from '../../wasm/write/format.js';
import type { TextList } from '../../wasm/write/table-rows.js';

// A table as tasks hold it: batches of typed columns.

/** What a batch has for each type of column. Offsets start at 0. */
export interface ColumnValues {
  /** UTF-8 of any content. A byte that is not UTF-8 is written as U+FFFD. */
  text: TextList;
  /** A list of items in each row, as places in the table's `names`. */
  items: Rows;
  /** A list of such lists in each row, none of them empty, as the words of src/model/results/sequences.ts. */
  events: Rows;
  /** From 0 to 2⁵³. */
  integer: Uint32Array | Float64Array;
  double: Float64Array;
  /** 0 or 1. */
  boolean: Uint8Array;
}

export interface Column {
  name: string;
  type: keyof ColumnValues;
}

/** The values of each column, all for the same rows. A batch may be lent: it is used up before the next is asked for. */
export type Batch = ColumnValues[keyof ColumnValues][];

export interface Table {
  columns: Column[];
  batches: Dataset<Batch>;
  names: string[];
  /** What its rows are, as in `Itemsets`. A workbook calls its sheet so. */
  title: string;
  /** If their number is not known, a workbook has the batches made twice, first to count them. */
  rows?: number;
}

export const rowsInBatch = ([first]: Batch): number => ('offsets' in first ? first.offsets.length - 1 : first.length);

export const isList = ({ type }: Column): boolean => type === 'items' || type === 'events';

/** The items of a column of either kind of list. */
export const itemsIn = ({ type }: Column, { offsets, items }: Rows): Rows => ({
  offsets,
  items: type === 'events' ? items.map(itemOfWord) : items,
});

export const textAt = ({ bytes, offsets }: TextList, row: number): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset + offsets[row], offsets[row + 1] - offsets[row]).toString();

/** This makes a string for each row, so it is for the rare batch that needs it. */
export function respelled(texts: TextList, spell: (text: string) => string): TextList {
  return encodeTexts(Array.from({ length: texts.offsets.length - 1 }, (_, row) => spell(textAt(texts, row))));
}

/** Readers of every format refuse a whole file for one text that is not UTF-8. */
export function wellFormed(texts: TextList): TextList {
  const bytes = texts.bytes.subarray(0, texts.offsets.at(-1));
  const startsMidway = (offset: number): boolean => (bytes[offset] & 0xc0) === 0x80;
  const { isAscii, isUtf8 } = process.getBuiltinModule('node:buffer');
  const isSound = isAscii(bytes) || (isUtf8(bytes) && !texts.offsets.some(startsMidway));
  return isSound ? { bytes, offsets: texts.offsets } : respelled(texts, String);
}

/** The lowest bit comes first. */
export function packedBits(flags: Uint8Array): Uint8Array {
  const bits = new Uint8Array(Math.ceil(flags.length / 8));
  for (let i = 0; i < flags.length; i++) bits[i >> 3] |= flags[i] << (i & 7);
  return bits;
}

/** As 64-bit integers, in halves. */
export function widenedIntegers(integers: ColumnValues['integer']): Uint32Array {
  const halves = new Uint32Array(2 * integers.length);
  for (let i = 0; i < integers.length; i++) {
    halves[2 * i] = integers[i];
    if (integers[i] >= 2 ** 32) halves[2 * i + 1] = integers[i] / 2 ** 32;
  }
  return halves;
}

/** The sum of the `weights` of the items in a row. */
export function weightOfRow({ offsets, items }: Rows, row: number, weights: Uint32Array): number {
  let sum = 0;
  for (let i = offsets[row]; i < offsets[row + 1]; i++) sum += weights[items[i]];
  return sum;
}

// The first rows of a table as plain values, on the driver.

export type Cell = string | number | string[];

/** It goes on through the rest, so that the steps before it count all rows. */
export function* firstBatches(batches: Iterable<Batch>, wanted: number): Generator<Batch> {
  let rows = 0;
  for (const batch of batches) {
    if (rows < wanted) yield batch;
    rows += rowsInBatch(batch);
  }
}

function cellAt({ type }: Column, values: Batch[number], row: number, names: string[]): Cell {
  if (type === 'text') return textAt(values as TextList, row);
  if (type === 'items') return Array.from(rowAt(values as Rows, row), (item) => names[item]);
  return (values as Float64Array)[row];
}

function eventsOf(words: Items, names: string[]): string[][] {
  const events: string[][] = [[]];
  for (const word of words) {
    events[events.length - 1].push(names[itemOfWord(word)]);
    if (endsEvent(word)) events.push([]);
  }
  return events.slice(0, -1);
}

/** An object for each row, with a field for each column. */
export function recordsOf<T>(columns: Column[], batch: Batch, names: string[]): T[] {
  return Array.from({ length: rowsInBatch(batch) }, (_, row) => {
    const record: Record<string, Cell | string[][]> = {};
    for (const [at, column] of columns.entries())
      record[column.name] =
        column.type === 'events'
          ? eventsOf(rowAt(batch[at] as Rows, row), names)
          : cellAt(column, batch[at], row, names);
    return record as T;
  });
}

/** The first rows as plain values, on the driver. */
export async function firstCells({ columns, batches, names }: Table, wanted: number): Promise<Cell[][]> {
  const rows: Cell[][] = [];
  for await (const batch of batches.mapPartitions(firstBatches, wanted))
    for (let row = 0; row < rowsInBatch(batch) && rows.length < wanted; row++)
      rows.push(batch.map((values, column) => cellAt(columns[column], values, row, names)));
  return rows;
}

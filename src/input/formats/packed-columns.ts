// From cells that are strings to columns: first as plain data, which can be stored, and then in a kernel's memory.

import { type Cell, type Column, KernelUser, Room, withoutRows } from '../../wasm/read/columns/columns.js';
import type { Batch } from './format.js';

/** A column as plain data. */
export interface PackedColumn {
  /** The values, each followed by one byte. */
  text: Uint8Array;
  /** The bytes of each value. */
  lengths: Uint32Array;
  offsets: Uint32Array;
  lists: Uint8Array;
}

export interface PackedRows {
  rows: number;
  columns: Map<number, PackedColumn>;
}

const FULL_CHARACTERS = 1 << 17;

export function packCells(cells: Cell[]): PackedColumn {
  const values: string[] = [];
  const offsets = new Uint32Array(cells.length + 1);
  const lists = new Uint8Array(cells.length);
  for (let row = 0; row < cells.length; row++) {
    const cell = cells[row];
    if (typeof cell === 'string') values.push(cell);
    else if (cell) for (const element of cell) values.push(element);
    lists[row] = Number(Array.isArray(cell));
    offsets[row + 1] = values.length;
  }
  const joined = values.join('\n');
  const text = Buffer.from(joined);
  const lengths = new Uint32Array(values.length);
  const isAscii = text.length === joined.length;
  for (let i = 0; i < values.length; i++) lengths[i] = isAscii ? values[i].length : Buffer.byteLength(values[i]);
  return { text, lengths, offsets, lists };
}

/** Gathers some columns of rows. */
export class RowPacker {
  rows = 0;
  private characters = 0;
  private readonly cells: Cell[][];

  constructor(private readonly columns: number[]) {
    this.cells = columns.map(() => []);
  }

  get isFull(): boolean {
    return this.characters >= FULL_CHARACTERS;
  }

  /** `cells` has one for every column of the table. */
  add(cells: Cell[]): void {
    this.rows++;
    this.characters++;
    for (let index = 0; index < this.columns.length; index++) {
      const cell = cells[this.columns[index]];
      this.cells[index].push(cell);
      if (Array.isArray(cell)) for (const element of cell) this.characters += element.length + 1;
      else this.characters += (cell?.length ?? 0) + 1;
    }
  }

  take(): PackedRows {
    const { rows } = this;
    this.rows = this.characters = 0;
    return {
      rows,
      columns: new Map(this.columns.map((column, index) => [column, packCells(this.cells[index].splice(0))])),
    };
  }
}

/** Puts one column at a time in a kernel's memory. */
export class ColumnLoader extends KernelUser {
  private readonly text = new Room(this.kernel);
  private readonly spans = new Room(this.kernel);
  private readonly offsets = new Room(this.kernel);
  private readonly lists = new Room(this.kernel);

  load({ text, lengths, offsets, lists }: PackedColumn): Column {
    let at = this.text.put(text);
    const spans = this.spans.ints(2 * lengths.length);
    for (let value = 0; value < lengths.length; value++) {
      spans[2 * value] = at;
      at += lengths[value];
      spans[2 * value + 1] = at++;
    }
    return { spans: this.spans.address, codes: 0, offsets: this.offsets.put(offsets), lists: this.lists.put(lists) };
  }
}

/** Makes batches of packed rows. */
export class RowLoader extends KernelUser {
  private readonly loaders: ColumnLoader[] = [];

  /** The rows from `from` up to `to`. */
  load(packed: PackedRows, positionOf: Batch['positionOf'], from = 0, to: number = packed.rows): Batch {
    const columns = new Map<number, Column>();
    for (const [index, column] of packed.columns) {
      this.loaders[columns.size] ??= new ColumnLoader(this.kernel);
      columns.set(index, withoutRows(this.loaders[columns.size].load(column), from));
    }
    return { rows: to - from, column: (index) => columns.get(index) as Column, positionOf };
  }
}

// Columns in a kernel's memory: what every format yields, and what baskets are made of.
import type { Kernel } from '../../kernel.js';

/** Each part is an address. */
export interface Column {
  /** The start and the end of each value's UTF-8 text, or with `codes` of each entry of the dictionary. */
  spans: number;
  /** 0, or for each value the entry that it is. */
  codes: number;
  /** With `codes`. It is the same object for as long as the entries are the same. */
  dictionary?: { size: number; integers?: Integers };
  /** 0 if each row has one value. Otherwise, where each row's values start. A missing value takes no place. */
  offsets: number;
  /** 0, or for each row a byte that is 1 if its values are a list. */
  lists: number;
}

/** The address of an integer for each row, or with `codes` for each entry that those name. */
export interface Integers {
  address: number;
  width: 4 | 8;
  signed: boolean;
  codes?: number;
}

/** Values that have no rows yet. */
export type Texts = Pick<Column, 'spans' | 'codes' | 'dictionary'>;

export const plainColumn = (spans: number): Column => ({ spans, codes: 0, offsets: 0, lists: 0 });

export function withoutRows(column: Column, rows: number): Column {
  const { spans, codes, offsets, lists } = column;
  if (offsets !== 0) return { ...column, offsets: offsets + 4 * rows, lists: lists && lists + rows };
  return codes === 0 ? { ...column, spans: spans + 8 * rows } : { ...column, codes: codes + 4 * rows };
}

/** The values from `first` up to `end`, as strings. */
export function valuesOf({ bytes, ints }: Kernel, { spans, codes }: Texts, first: number, end: number): string[] {
  const values: string[] = [];
  for (let value = first; value < end; value++) {
    const span = (spans >> 2) + 2 * (codes === 0 ? value : ints[(codes >> 2) + value]);
    values.push(bytes.toString('utf8', ints[span], ints[span + 1]));
  }
  return values;
}

/** A list, a text, or nothing for a missing value. */
export type Cell = string | string[] | undefined;

export function cellAt(kernel: Kernel, column: Column, row: number): Cell {
  const { offsets, lists } = column;
  const first = offsets === 0 ? row : kernel.ints[(offsets >> 2) + row];
  const values = valuesOf(kernel, column, first, offsets === 0 ? row + 1 : kernel.ints[(offsets >> 2) + row + 1]);
  return lists !== 0 && kernel.bytes[lists + row] === 1 ? values : values[0];
}

/** Vector loads and stores may reach this far past what is in use. */
const PADDING = 64;
const LARGEST_ROUNDED = 1 << 28;

/** A subclass's fields can be made in the kernel where they are declared, since it is set before them. */
export class KernelUser {
  constructor(readonly kernel: Kernel) {}
}

/** Memory for one thing at a time. */
export class Room {
  address = 0;
  private capacity = -1;

  constructor(private readonly kernel: Kernel) {}

  /** The address of room for this many bytes. It may discard the contents. */
  fit(bytes: number): number {
    if (bytes > this.capacity) {
      // With few sizes to choose from, it seldom moves, and a task uses the same pages of memory as the one before it.
      this.capacity = bytes > LARGEST_ROUNDED ? bytes : 2 ** Math.ceil(Math.log2(bytes + 1));
      this.address = this.kernel.call.reserve(this.capacity + PADDING);
    }
    return this.address;
  }

  /** As `fit`, for the host to write to. The view goes stale when the kernel next allocates. */
  bytes(length: number): Buffer {
    const address = this.fit(length);
    return this.kernel.bytes.subarray(address, address + length);
  }

  ints(length: number): Int32Array {
    const first = this.fit(4 * length) >> 2;
    return this.kernel.ints.subarray(first, first + length);
  }

  put(array: ArrayBufferView): number {
    return this.kernel.put(array, this.fit(array.byteLength));
  }
}

/** The numbers of those rows of a batch that are still in use, ascending. */
export class RowList extends KernelUser {
  count = 0;
  private readonly room = new Room(this.kernel);

  get address(): number {
    return this.room.address;
  }

  at(index: number): number {
    return this.kernel.ints[(this.address >> 2) + index];
  }

  /** The row after the last in use. */
  get end(): number {
    return this.count > 0 ? this.at(this.count - 1) + 1 : 0;
  }

  /** The view goes stale when the kernel next allocates. */
  get rows(): Int32Array {
    return this.room.ints(this.count);
  }

  selectAll(rows: number): void {
    this.count = rows;
    this.kernel.call.countFrom(0, this.room.fit(4 * rows), rows);
  }

  /** `passes` is given each row's place in the list, and must not allocate in the kernel. */
  keep(passes: (index: number) => boolean): void {
    const { rows } = this;
    let kept = 0;
    for (let index = 0; index < rows.length; index++) if (passes(index)) rows[kept++] = rows[index];
    this.count = kept;
  }
}

/** Rows of numbers in a kernel's memory. Row `r` is `items[offsets[r]]` up to `items[offsets[r + 1]]`. */
export interface ItemRows {
  offsets: number;
  items: number;
  rows: number;
  /** For each row, how many baskets it stands for. A scan counts these down. */
  copies?: number;
}

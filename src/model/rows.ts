// Lists of lists of small numbers, in two typed arrays: baskets, itemsets and sort keys.

export type Items = Uint16Array | Uint32Array;

/** Row `r` is `items[offsets[r]]` up to `items[offsets[r + 1]]`. */
export interface Rows {
  offsets: Uint32Array;
  items: Items;
}

/** The number of items at which a stream of rows starts a new block. */
export const BLOCK_ITEMS = 1 << 17;

export const rowCount = ({ offsets }: Rows): number => offsets.length - 1;
export const rowAt = ({ offsets, items }: Rows, row: number): Items => items.subarray(offsets[row], offsets[row + 1]);
export const rowBytes = ({ offsets, items }: Rows): number => offsets.byteLength + items.byteLength;
/** The items' type holds all numbers below this. */
export const itemsBelow = ({ items }: Rows): number => 2 ** (8 * items.BYTES_PER_ELEMENT);

/** The offsets of `rows` rows that all have `length` items. */
export const evenOffsets = (rows: number, length: number): Uint32Array =>
  new Uint32Array(rows + 1).map((_, row) => row * length);

export function grown<T extends Items | Int32Array | Uint8Array>(array: T, needed: number): T {
  if (needed <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(needed, 2 * array.length));
  larger.set(array);
  return larger;
}

export class RowsBuilder {
  rows = 0;
  length = 0;
  private offsets: Uint32Array = new Uint32Array(16);
  private items: Items;
  private counts: Uint32Array = new Uint32Array(16);

  /** Items must be below `itemCount`. */
  constructor(itemCount: number = 2 ** 32) {
    this.items = itemCount <= 2 ** 16 ? new Uint16Array(32) : new Uint32Array(32);
  }

  /** A builder for rows that are drawn from `rows`. */
  static like(rows: Rows): RowsBuilder {
    return new RowsBuilder(itemsBelow(rows));
  }

  get full(): boolean {
    return this.length + this.rows >= BLOCK_ITEMS;
  }

  /** A view of the rows, which is good until the next change. */
  get soFar(): Rows {
    return { offsets: this.offsets.subarray(0, this.rows + 1), items: this.items.subarray(0, this.length) };
  }

  push(item: number): void {
    if (this.length === this.items.length) this.items = grown(this.items, this.length + 1);
    this.items[this.length++] = item;
  }

  pushRange(source: ArrayLike<number>, start: number, end: number): void {
    if (this.length + end - start > this.items.length) this.items = grown(this.items, this.length + end - start);
    const { items } = this;
    let { length } = this;
    for (let i = start; i < end; i++) items[length++] = source[i];
    this.length = length;
  }

  endRow(count = 0): void {
    if (this.rows + 1 === this.offsets.length) {
      this.offsets = grown(this.offsets, this.rows + 2);
      this.counts = grown(this.counts, this.rows + 2);
    }
    this.counts[this.rows] = count;
    this.offsets[++this.rows] = this.length;
  }

  copyRow({ offsets, items }: Rows, row: number, count = 0): void {
    this.pushRange(items, offsets[row], offsets[row + 1]);
    this.endRow(count);
  }

  /** Returns the rows so far, and starts again. */
  take(): Rows {
    const rows = { offsets: this.offsets.slice(0, this.rows + 1), items: this.items.slice(0, this.length) };
    this.rows = this.length = 0;
    return rows;
  }

  takeWithCounts(): Rows & { counts: Uint32Array } {
    const counts = this.counts.slice(0, this.rows);
    return { ...this.take(), counts };
  }
}

// A long loop has a small function to itself, here and elsewhere, because V8 optimises the whole function around it.
export function copyShifted(from: Uint32Array, to: Uint32Array, at: number, shift: number): void {
  for (let i = 0; i < from.length; i++) to[at + i] = from[i] + shift;
}

export function concatRows(blocks: readonly Rows[]): Rows {
  if (blocks.length === 1) return { offsets: blocks[0].offsets, items: blocks[0].items };
  const offsets = new Uint32Array(blocks.reduce((sum, block) => sum + rowCount(block), 1));
  const length = blocks.reduce((sum, block) => sum + block.items.length, 0);
  const items = blocks.every((block) => block.items instanceof Uint16Array)
    ? new Uint16Array(length)
    : new Uint32Array(length);
  let row = 0;
  for (const block of blocks) {
    const base = offsets[row];
    items.set(block.items, base);
    copyShifted(block.offsets, offsets, row, base);
    row += rowCount(block);
  }
  return { offsets, items };
}

/** Runs of blocks, each with about `items` items. */
export function* batchesOf(blocks: Iterable<Rows>, items: number): Generator<Rows[]> {
  let pending: Rows[] = [];
  let size = 0;
  for (const block of blocks) {
    pending.push(block);
    size += block.items.length + rowCount(block);
    if (size < items) continue;
    yield pending;
    pending = [];
    size = 0;
  }
  if (pending.length > 0) yield pending;
}

/** Joins small blocks into ones of about `blockItems` items. */
export function* joinBlocks(blocks: Iterable<Rows>, blockItems: number = BLOCK_ITEMS): Generator<Rows> {
  for (const batch of batchesOf(blocks, blockItems)) yield concatRows(batch);
}

export function filterRows(rows: Rows, keep: (row: number) => boolean): Rows {
  const builder = RowsBuilder.like(rows);
  for (let row = 0; row < rowCount(rows); row++) if (keep(row)) builder.copyRow(rows, row);
  return builder.take();
}

// Turns records in a kernel's memory into baskets of item ids, through scan.kernel.ts.

import { BLOCK_ITEMS, type Rows } from '../../../model/rows.js';
import { Kernel } from '../../kernel.js';
import { EVERY_CELL, MAX_ITEM_BYTES, SCAN_BYTES_PER_ITEM } from '../../kernels.generated.js';
import { CUTS } from '../columns/coder.js';
import type { ItemRows, RowList } from '../columns/columns.js';
import type { Records } from '../text/records.js';
import { Dictionary } from './dictionary.js';

export interface ScannerSetup {
  /** For each hash bucket, their number a power of 2: negative if its items are counted one by one, else 0. */
  admitted: Int32Array;
  dropsEmpty: boolean;
  keepsEveryRow: boolean;
  /** Is shown, for the baskets that each scan adds to the output, their places among the rows that it was given. */
  onBaskets?(origins: Int32Array): void;
  pairTables: { tables: number; buckets: number };
}

export interface ScannerTotals {
  baskets: number;
  pairs: number;
  /** By id. */
  itemCounts: Uint32Array;
  /** For each bucket that is not admitted, how often its items occur. The others' numbers mean nothing. */
  bucketCounts: Uint32Array;
  pairTables: Uint32Array;
}

/** The hash that the scanner gives each item. */
export function hashItems(items: string[]): number[] {
  using kernel = Kernel.acquire();
  const address = kernel.call.allocate(MAX_ITEM_BYTES + 64);
  return items.map((item) => kernel.call.hashOf(address, kernel.bytes.write(item, address, MAX_ITEM_BYTES)) >>> 0);
}

export class Scanner {
  readonly dictionary: Dictionary;
  /** The most bytes of text whose baskets the output has room for. */
  capacity = 0;
  private readonly address: number;
  private readonly buckets: number;
  private readonly pairTables: number;
  private readonly pairFilter: number;
  /** Room for one item from the host. */
  private readonly itemAt: number;
  private readonly handles: number;
  private offsets = 0;
  private ids = 0;
  private origins = 0;
  private work = 0;
  private lowercaseCopy = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly setup: ScannerSetup,
  ) {
    const { call } = kernel;
    const { admitted, dropsEmpty, keepsEveryRow, pairTables } = setup;
    this.itemAt = call.allocate(MAX_ITEM_BYTES + 64);
    this.handles = call.newIntList();
    this.pairTables = kernel.zeros(4 * pairTables.tables * pairTables.buckets);
    this.buckets = kernel.put(admitted);
    this.pairFilter = call.newPairFilter(pairTables.buckets, this.pairTables, pairTables.tables, 0, 0, 0);
    this.dictionary = new Dictionary(kernel);
    const bits = Math.log2(admitted.length);
    this.address = call.newScanner(
      this.dictionary.address,
      this.pairFilter,
      dropsEmpty,
      keepsEveryRow,
      this.buckets,
      bits,
    );
  }

  get outputRows(): number {
    return this.kernel.call.outputRows(this.address);
  }

  get handleCount(): number {
    return this.kernel.call.listLength(this.handles);
  }

  get isFull(): boolean {
    return Math.max(this.outputRows, this.kernel.call.outputItems(this.address)) >= BLOCK_ITEMS;
  }

  /** Makes an item count as another, or with `null` as nothing. */
  replace(item: string, replacement: string | null): void {
    this.define(item, replacement === null ? 0 : this.define(replacement, -1));
  }

  /** Each cell of a record is an item. With `dropsBlank`, a record that has no text is no basket. */
  takeEveryCell(dropsBlank: boolean): void {
    this.kernel.call.setScanLayout(this.address, EVERY_CELL, 0, 0, dropsBlank);
  }

  /** One cell of a record is cut into its items. */
  takeColumn(column: number, cut: keyof typeof CUTS, separator: string): void {
    this.kernel.call.setScanLayout(this.address, CUTS[cut], column, separator.charCodeAt(0), false);
  }

  /** The address of a tag's handle for each of the rows that are scanned next. */
  setTags(tags: number): void {
    this.kernel.call.setScanTags(this.address, tags);
  }

  scan({ text, length, isAscii, bounds, records }: Records, rows: RowList, lowercase: boolean): void {
    const copy = lowercase ? this.lowercaseCopy : 0;
    const { call } = this.kernel;
    const input = [text, text + length, isAscii, copy, bounds, records, rows.address, rows.count] as const;
    if (this.setup.onBaskets) this.trace(() => call.traceRecords(this.address, this.origins, ...input));
    else call.scanRecords(this.address, ...input);
  }

  /** The address of a handle for each of a list of cleaned items, after those of the `kept` items before. */
  handlesOf([start, end]: [number, number], kept = 0): number {
    const { call } = this.kernel;
    call.cutList(this.handles, kept);
    call.findHandles(this.address, start, end, this.handles);
    return call.listAddress(this.handles);
  }

  /** Makes baskets of rows of handles from `first` on, and returns how far it got before the output was full. */
  scanHandles({ offsets, items, rows, copies = 0 }: ItemRows, first: number): number {
    const { call } = this.kernel;
    const input = [offsets, items, copies, first, rows, BLOCK_ITEMS, this.capacity] as const;
    if (this.setup.onBaskets) return this.trace(() => call.traceHandles(this.address, this.origins, ...input));
    return call.scanHandles(this.address, ...input);
  }

  /** Adds a cleaned item to the basket in progress, unless it is too long. Returns whether it did. */
  addText(item: string): boolean {
    const length = this.kernel.bytes.write(item, this.itemAt, MAX_ITEM_BYTES + 8);
    if (length <= MAX_ITEM_BYTES) this.kernel.call.addItem(this.address, this.itemAt, length);
    return length <= MAX_ITEM_BYTES;
  }

  /** Copies the output. Start it afresh next. */
  takeOutput(): Rows {
    return this.kernel.takeRows([this.offsets, this.ids, this.outputRows], this.dictionary.size);
  }

  /** Empties the output, and makes room in it for the baskets of `textBytes`. An item takes at least a byte. */
  startOutput(textBytes: number): void {
    const { call } = this.kernel;
    if (textBytes > this.capacity) {
      this.capacity = Math.max(textBytes, 2 * this.capacity);
      const offsetBytes = 4 * (BLOCK_ITEMS + this.capacity / 2 + 16);
      this.offsets = call.reserve(offsetBytes);
      if (this.setup.onBaskets) this.origins = call.reserve(offsetBytes);
      this.ids = call.reserve(4 * (BLOCK_ITEMS + this.capacity + 16));
      this.work = call.reserve(SCAN_BYTES_PER_ITEM * (this.capacity + 1));
      this.lowercaseCopy = call.reserve(this.capacity + 128);
    }
    call.setScanOutput(this.address, this.offsets, this.ids, this.work, this.capacity + 1);
  }

  /** Call once, at the end. */
  totals(): ScannerTotals {
    const { kernel, address, setup } = this;
    kernel.call.settleTables(this.pairFilter);
    return {
      baskets: kernel.call.scannedBaskets(address),
      pairs: kernel.call.scannedPairs(address),
      itemCounts: this.dictionary.countsAndHashes().counts,
      bucketCounts: kernel.uints(this.buckets, setup.admitted.length).slice(),
      pairTables: kernel.uints(this.pairTables, setup.pairTables.tables * setup.pairTables.buckets).slice(),
    };
  }

  private trace(scan: () => number): number {
    const first = this.origins >> 2;
    const before = this.outputRows;
    const result = scan();
    this.setup.onBaskets?.(this.kernel.ints.subarray(first + before, first + this.outputRows));
    return result;
  }

  private define(item: string, target: number): number {
    const { call, bytes } = this.kernel;
    const length = bytes.write(item, this.itemAt, MAX_ITEM_BYTES);
    return call.defineItem(this.dictionary.address, this.itemAt, length, call.hashOf(this.itemAt, length), target);
  }
}

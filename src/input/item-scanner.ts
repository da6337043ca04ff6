// Drives kernels/scan.ts: records in, baskets of item ids out.
import { UsageError } from '../model/errors.js';
import { BLOCK_ITEMS, type Rows } from '../model/rows.js';
import { countsOfDictionary, listDictionary } from '../wasm/dictionary.js';
import type { Kernel } from '../wasm/kernel.js';
import { BROKEN_LIST, cleanItem, cutCell, MAX_ITEM_BYTES, tokenize } from './item-text.js';
import { OneHotReader } from './one-hot.js';
import type { RecordBatch } from './record-batch.js';
import { CHUNK_BYTES } from './record-reader.js';
import type { Cleaning, Table } from './table.js';

export interface ScanPlan {
  cleaning: Cleaning;
  /** The share of the input to read. */
  share: number;
  /** For each hash bucket, their number a power of 2: `ADMITTED` if its items are counted one by one, else 0. */
  admitted: Int32Array;
  /** Whether to yield the baskets, and not only the totals. */
  keepsBaskets: boolean;
  /** For the PCY family: the tables that every pair of every basket is hashed into. */
  pairTables?: { tables: number; buckets: number };
}

/**
 * Baskets whose ids number the items in the order in which this task met them. `newItems` continues that list;
 * see item-keys.ts.
 */
export interface ScannedBlock extends Rows {
  newItems: Uint8Array;
}

/** The last record of a scanned partition. */
export interface ScanTotals {
  baskets: number;
  /** The baskets in the blocks: those with an admitted item. */
  rows: number;
  pairs: number;
  skippedRows: number;
  /** By id. */
  itemCounts: Uint32Array;
  /** For each bucket that is not admitted, how often its items occur. The others' numbers mean nothing. */
  bucketCounts: Uint32Array;
  pairTables: Uint32Array;
}

export const ADMITTED = -1;

// The layouts of kernels/scan.ts.
const LAYOUTS = { cells: 0, list: 1, words: 2, hashtags: 3, host: 4 };

export class ItemScanner {
  private readonly buckets: number;
  private readonly pairTables: number;
  /** Room for one item that was cleaned in JavaScript. */
  private readonly itemAt: number;
  private capacity = 0;
  private offsets = 0;
  private ids = 0;
  private work = 0;
  private lowercaseCopy = 0;
  private itemsNamed = 0;
  private rows = 0;
  private batch: RecordBatch | undefined;
  private readonly oneHot: OneHotReader;

  constructor(
    private readonly kernel: Kernel,
    private readonly plan: ScanPlan,
    private readonly reject: (record: number, fault: string) => void,
  ) {
    const { admitted, cleaning, pairTables = { tables: 0, buckets: 0 } } = plan;
    this.oneHot = new OneHotReader(cleaning.atLeast);
    this.itemAt = kernel.call.allocate(MAX_ITEM_BYTES + 64);
    this.pairTables = kernel.zeros(4 * pairTables.tables * pairTables.buckets);
    this.buckets = kernel.put(admitted);
    kernel.call.startPairFilter(pairTables.buckets, this.pairTables, pairTables.tables, 0, 0, 0);
    kernel.call.startScanning(cleaning.dropEmpty, this.buckets, Math.log2(admitted.length));
    for (const [item, replacement] of cleaning.replacements) {
      this.define(item, replacement === null ? 0 : this.define(replacement, -1));
    }
    kernel.host = {
      irregularItem: (start, end) => this.addIrregularItem(start, end),
      irregularCell: (start, end) => this.addIrregularCell(start, end),
    };
  }

  /** Makes baskets of a batch. Without a table, each record is a basket and each cell an item. */
  *scan(batch: RecordBatch, table?: Table): Generator<ScannedBlock> {
    const { call } = this.kernel;
    if (batch.length > this.capacity || this.outputSize() >= BLOCK_ITEMS) yield* this.flush(batch.length);
    this.batch = batch;
    const { layout } = table ?? {};
    if (layout?.kind === 'one-hot') return this.scanOneHot(batch, layout.items, table as Table);
    if (layout?.kind === 'cells' && layout.ignored.length > 0) return this.scanSomeCells(batch, layout.ignored);

    const { tokenize: kind, split = ',', lowercase } = this.plan.cleaning;
    const cut = kind ?? (/^[ -~\t]$/.test(split) && !/[a-z]/i.test(split) ? 'list' : 'host');
    if (layout?.kind === 'column') {
      call.setScanLayout(LAYOUTS[cut], layout.column, split.charCodeAt(0), false);
    } else call.setScanLayout(LAYOUTS.cells, 0, 0, table !== undefined);
    const copy = lowercase ? this.lowercaseCopy : 0;
    call.scanRecords(
      batch.text,
      batch.text + batch.length,
      batch.ascii,
      copy,
      batch.bounds,
      batch.records,
      batch.count,
    );
  }

  *finish(skippedRows: number): Generator<ScannedBlock | ScanTotals> {
    yield* this.flush(0);
    const { kernel, plan } = this;
    const { counts } = countsOfDictionary(kernel);
    kernel.call.settleTables();
    const { tables = 0, buckets = 0 } = plan.pairTables ?? {};
    yield {
      baskets: kernel.uints(kernel.call.scanProgress(), 1)[0],
      rows: this.rows,
      pairs: kernel.floats(kernel.call.scanProgress() + 8, 1)[0],
      skippedRows,
      itemCounts: counts,
      bucketCounts: kernel.uints(this.buckets, plan.admitted.length).slice(),
      pairTables: kernel.uints(this.pairTables, tables * buckets).slice(),
    };
  }

  private outputRows(): number {
    return this.capacity === 0 ? 0 : this.kernel.ints[this.kernel.call.scanProgress() / 4 + 1];
  }

  private outputSize(): number {
    return this.capacity === 0 ? 0 : this.kernel.ints[this.offsets / 4 + this.outputRows()];
  }

  /** Yields the baskets so far, and makes room for those of `textBytes` more. An item takes at least a byte. */
  private *flush(textBytes: number): Generator<ScannedBlock> {
    const { call } = this.kernel;
    const rows = this.outputRows();
    this.rows += rows;
    if (rows > 0 && this.plan.keepsBaskets) {
      yield {
        ...this.kernel.takeRows([this.offsets, this.ids, rows], call.dictionarySize()),
        newItems: this.nameNewItems(),
      };
    }
    if (textBytes > this.capacity || this.capacity === 0) {
      this.capacity = Math.max(textBytes, 2 * this.capacity, CHUNK_BYTES + 1);
      this.offsets = call.reserve(4 * (BLOCK_ITEMS + this.capacity / 2 + 16));
      this.ids = call.reserve(4 * (BLOCK_ITEMS + this.capacity + 16));
      this.work = call.reserve(24 * (this.capacity + 1));
      this.lowercaseCopy = call.reserve(this.capacity + 128);
    }
    call.setScanOutput(this.offsets, this.ids, this.work, this.capacity + 1);
  }

  private nameNewItems(): Uint8Array {
    const list = listDictionary(this.kernel, this.itemsNamed);
    this.itemsNamed = this.kernel.call.dictionarySize();
    return list;
  }

  private define(item: string, target: number): number {
    const { call, bytes } = this.kernel;
    const length = bytes.write(item, this.itemAt, MAX_ITEM_BYTES);
    return call.defineItem(this.itemAt, length, call.hashOf(this.itemAt, length), target);
  }

  private add(text: string, address: number): void {
    const item = cleanItem(text, this.plan.cleaning.lowercase);
    if (item === '') return;
    const length = this.kernel.bytes.write(item, this.itemAt, MAX_ITEM_BYTES + 8);
    if (length > MAX_ITEM_BYTES) {
      const place = this.batch?.placeOf(this.batch.recordAt(address));
      throw new UsageError(`${place}: an item is longer than 64 KiB. Check --separator, --split or --tokenize.`);
    }
    this.kernel.call.addItem(this.itemAt, length);
  }

  private addIrregularItem(start: number, end: number): void {
    const text = this.kernel.bytes.toString('utf8', start, end);
    const kind = this.batch?.range && this.plan.cleaning.tokenize;
    for (const item of kind ? tokenize(kind === 'hashtags' ? `#${text}` : text, kind) : [text]) this.add(item, start);
  }

  private addIrregularCell(start: number, end: number): boolean {
    const items = cutCell(this.kernel.bytes.toString('utf8', start, end), this.plan.cleaning);
    if (!items) this.reject((this.batch as RecordBatch).recordAt(start), BROKEN_LIST);
    for (const item of items ?? []) this.add(item, start);
    return items !== undefined;
  }

  private scanSomeCells(batch: RecordBatch, ignored: number[]): void {
    this.kernel.call.setScanLayout(LAYOUTS.host, 0, 0, false);
    for (let record = 0; record < batch.count; record++) {
      for (let column = 0; column < batch.cellCount(record); column++) {
        if (!ignored.includes(column)) this.add(batch.cell(record, column), batch.cellStart);
      }
      this.kernel.call.endBasket();
    }
  }

  private scanOneHot(batch: RecordBatch, items: (string | null)[], table: Table): void {
    const { call } = this.kernel;
    const names = items.map((item) => Buffer.from(cleanItem(item ?? '', this.plan.cleaning.lowercase)));
    call.setScanLayout(LAYOUTS.host, 0, 0, false);
    for (let record = 0; record < batch.count; record++) {
      const present = this.oneHot.presentColumns(batch, record, items, table);
      if (typeof present === 'string') {
        this.reject(record, present);
        continue;
      }
      for (const column of present) {
        call.addItem(this.itemAt, names[column].copy(this.kernel.bytes, this.itemAt, 0, MAX_ITEM_BYTES));
      }
      call.endBasket();
    }
  }
}

/** The hash that the scanner gives each item. */
export function hashItems(kernel: Kernel, items: string[]): number[] {
  const address = kernel.call.allocate(MAX_ITEM_BYTES + 64);
  return items.map((item) => kernel.call.hashOf(address, kernel.bytes.write(item, address, MAX_ITEM_BYTES)) >>> 0);
}

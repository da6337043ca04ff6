// Drives the scanner kernel: records in, baskets of item ids out.
import { UsageError } from '../model/errors.js';
import type { Rows } from '../model/rows.js';
import type { Kernel } from '../wasm/kernel.js';
import { Scanner, type ScannerTotals } from '../wasm/scanner.js';
import { BROKEN_LIST, cleanItem, cutCell, tokenize } from './item-text.js';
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
  /** Whether those without an admitted item are yielded too. */
  keepsEveryRow?: boolean;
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
export interface ScanTotals extends ScannerTotals {
  /** The baskets in the blocks: those with an admitted item. */
  rows: number;
  skippedRows: number;
}

export const ADMITTED = -1;

export class ItemScanner {
  private readonly scanner: Scanner;
  private itemsNamed = 0;
  private rows = 0;
  private batch: RecordBatch | undefined;
  private readonly oneHot: OneHotReader;

  constructor(
    private readonly kernel: Kernel,
    private readonly plan: ScanPlan,
    private readonly reject: (record: number, fault: string) => void,
  ) {
    const { admitted, cleaning, keepsEveryRow = false, pairTables = { tables: 0, buckets: 0 } } = plan;
    this.oneHot = new OneHotReader(cleaning.atLeast);
    this.scanner = new Scanner(kernel, { admitted, dropsEmpty: cleaning.dropEmpty, keepsEveryRow, pairTables });
    for (const [item, replacement] of cleaning.replacements) this.scanner.replace(item, replacement);
    kernel.host = {
      irregularItem: (start, end) => this.addIrregularItem(start, end),
      irregularCell: (start, end) => this.addIrregularCell(start, end),
    };
  }

  /** Makes baskets of a batch. Without a table, each record is a basket and each cell an item. */
  *scan(batch: RecordBatch, table?: Table): Generator<ScannedBlock> {
    if (batch.length > this.scanner.capacity || this.scanner.isFull) yield* this.flush(batch.length);
    this.batch = batch;
    const { layout } = table ?? {};
    if (layout?.kind === 'one-hot') return this.scanOneHot(batch, layout.items, table as Table);
    if (layout?.kind === 'cells' && layout.ignored.length > 0) return this.scanSomeCells(batch, layout.ignored);

    const { tokenize: kind, split = ',', lowercase } = this.plan.cleaning;
    const cut = kind ?? (/^[ -~\t]$/.test(split) && !/[a-z]/i.test(split) ? 'list' : 'host');
    if (layout?.kind === 'column') this.scanner.setLayout(cut, { column: layout.column, separator: split });
    else this.scanner.setLayout('cells', { dropsBlank: table !== undefined });
    this.scanner.scan(batch, lowercase);
  }

  *finish(skippedRows: number): Generator<ScannedBlock | ScanTotals> {
    yield* this.flush(0);
    yield { ...this.scanner.totals(), rows: this.rows, skippedRows };
  }

  /** Yields the baskets so far, and makes room for those of `textBytes` more. */
  private *flush(textBytes: number): Generator<ScannedBlock> {
    const { scanner } = this;
    this.rows += scanner.outputRows;
    if (scanner.outputRows > 0 && this.plan.keepsBaskets) {
      yield { ...scanner.takeOutput(), newItems: scanner.dictionary.list(this.itemsNamed) };
      this.itemsNamed = scanner.dictionary.size;
    }
    scanner.startOutput(Math.max(textBytes, CHUNK_BYTES + 1));
  }

  private add(text: string, address: number): void {
    const item = cleanItem(text, this.plan.cleaning.lowercase);
    if (item === '' || this.scanner.addText(item)) return;
    const place = this.batch?.placeOf(this.batch.recordAt(address));
    throw new UsageError(`${place}: an item is longer than 64 KiB. Check --separator, --split or --tokenize.`);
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
    this.scanner.setLayout('host');
    for (let record = 0; record < batch.count; record++) {
      for (let column = 0; column < batch.cellCount(record); column++) {
        if (!ignored.includes(column)) this.add(batch.cell(record, column), batch.cellStart);
      }
      this.scanner.endBasket();
    }
  }

  private scanOneHot(batch: RecordBatch, items: (string | null)[], table: Table): void {
    const names = items.map((item) => Buffer.from(cleanItem(item ?? '', this.plan.cleaning.lowercase)));
    this.scanner.setLayout('host');
    for (let record = 0; record < batch.count; record++) {
      const present = this.oneHot.presentColumns(batch, record, items, table);
      if (typeof present === 'string') {
        this.reject(record, present);
        continue;
      }
      for (const column of present) this.scanner.addBytes(names[column]);
      this.scanner.endBasket();
    }
  }
}

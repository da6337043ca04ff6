// Drives the scanner kernel: rows in, baskets of item ids out.

import { currentTask } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import { MAX_BASKETS } from '../../model/limits.js';
import { option } from '../../model/options/spelling.js';
import { type Rows, rowCount } from '../../model/rows.js';
import type { Kernel } from '../../wasm/kernel.js';
import { Scanner, type ScannerTotals } from '../../wasm/read/baskets/scanner.js';
import { Marker } from '../../wasm/read/baskets/tags.js';
import type { Coding } from '../../wasm/read/columns/coder.js';
import { type Column, type ItemRows, Room, type RowList } from '../../wasm/read/columns/columns.js';
import type { Records } from '../../wasm/read/text/records.js';
import { CHUNK_BYTES } from '../formats/delimited/delimited.js';
import { BROKEN_LIST, cleanItem, cutCell, cutOf, cutToken } from '../item-text.js';
import { type Cleaning, EVERY_CELL, type Layout } from '../table.js';
import { RowItems } from './basket-per-row/row-items.js';
import { itemOfKey, keyOfItem, keysOf, listOfKeys } from './item-keys.js';
import type { BatchRows } from './rows/batch-rows.js';
import { CellKeyLog, type KeyLog, RowKeyLog, type ScannedKeys } from './with-keys/key-logs.js';
import type { RowNumberer, RowSpan } from './with-keys/row-numbers.js';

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
  /** Whether blocks have `keys`. */
  keepsKeys?: boolean;
  /** Whether a row with a weight above 0 is one basket. */
  ignoresWeights?: boolean;
  /** For the PCY family: the tables that every pair of every basket is hashed into. */
  pairTables?: { tables: number; buckets: number };
}

/**
 * Baskets whose ids number the items in the order in which this task met them. `newItems` continues that list;
 * see item-keys.ts.
 */
export interface ScannedBlock extends Rows {
  newItems: Uint8Array;
  /** One for each row. */
  keys?: ScannedKeys;
  /** In a block without rows: the next baskets with their values or times. See tags.kernel.ts and events.kernel.ts. */
  valued?: Rows;
}

/** What follows the blocks of a task. A partition may hold several tasks' output, each with ids of its own. */
export interface ScanTotals extends ScannerTotals {
  /** The baskets in the blocks: those with an admitted item. */
  rows: number;
  skippedRows: number;
  /** What the blocks' row numbers refer to. */
  spans?: RowSpan[];
}

export type Scanned = ScannedBlock | ScanTotals;

export const newItemsOf = (record: Scanned): string[] =>
  'newItems' in record ? keysOf(record.newItems).map(itemOfKey) : [];

export const ADMITTED = -1;

const noRows = (): Rows => ({ offsets: Uint32Array.of(0), items: new Uint16Array(0) });

export class ItemScanner {
  private readonly scanner: Scanner;
  private readonly rowItems: RowItems;
  private readonly copies: Room;
  private readonly earlier: Room[];
  private readonly marker: Marker;
  /** Of the groups that the rows have had. */
  private readonly tagHandles: number[] = [];
  private readonly tags: Room;
  private itemsNamed = 0;
  /** How many of the coder's items have a handle. */
  private itemsHandled = 0;
  private rows = 0;
  private keyLog: KeyLog | undefined;
  /** How many rows `scanLists` has had. */
  private listed = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly plan: ScanPlan,
  ) {
    const { admitted, cleaning, keepsEveryRow = false, pairTables = { tables: 0, buckets: 0 } } = plan;
    const onBaskets = plan.keepsKeys ? (origins: Int32Array) => this.keyLog?.add(origins) : undefined;
    const dropsEmpty = cleaning.dropEmpty;
    this.scanner = new Scanner(kernel, { admitted, dropsEmpty, keepsEveryRow, pairTables, onBaskets });
    for (const [item, replacement] of cleaning.replacements) this.scanner.replace(item, replacement);
    this.copies = new Room(kernel);
    this.tags = new Room(kernel);
    this.marker = new Marker(kernel);
    this.earlier = [new Room(kernel), new Room(kernel), new Room(kernel)];
    this.rowItems = new RowItems(kernel, cleaning);
  }

  /** Makes a basket of each row in the list. */
  scan(rows: BatchRows): Iterable<ScannedBlock> {
    const { layout } = rows.table;
    const { records } = rows.batch;
    if (this.plan.cleaning.hasEvents)
      return this.scanCoded(() => this.rowItems.inOrder(rows), rows.table.storage.eventMark);
    const isInText =
      layout.kind === 'cells' || (layout.kind === 'column' && layout.columns.length === 1 && layout.columns[0] >= 0);
    if (records && isInText && !rows.weights) return this.scanText(this.tagged(rows), records, layout);
    return this.scanCoded(() => ({ ...this.rowItems.of(rows), copies: this.copiesOf(this.tagged(rows)) }));
  }

  /** As `scan`, for a plan that keeps keys. */
  *scanNumbered(rows: BatchRows, { spans, numbers }: RowNumberer): Generator<ScannedBlock> {
    yield* this.numberBy(rows.range.file.name, spans.length, (place) => numbers[rows.list.at(place)]);
    yield* this.scan(rows);
  }

  /** Makes a basket of each of the rows of a list column. */
  scanLists(column: Column, rows: RowList, reject: Coding['reject']): Iterable<ScannedBlock> {
    const { listed } = this;
    this.listed += rows.count;
    if (this.plan.keepsKeys) this.logOf(RowKeyLog).numberAt = (place) => listed + place + 1;
    return this.scanCoded(() => this.rowItems.coder.code(column, rows, { reject }));
  }

  /** Makes baskets of those of an earlier scan, which had `known` items before this block. */
  scanAgain(block: ScannedBlock, known: number): Iterable<ScannedBlock> {
    const [list, offsets, items] = this.earlier;
    const start = list.put(block.newItems);
    const handles = this.scanner.handlesOf([start, start + block.newItems.length], known);
    const rows = {
      offsets: offsets.put(block.offsets),
      items: items.fit(4 * (block.items.length + 8)),
      rows: rowCount(block),
    };
    this.kernel.put(block.items, rows.items);
    if (block.items instanceof Uint16Array) this.kernel.call.widen(rows.items, block.items.length);
    this.kernel.call.translate(rows.items, block.items.length, handles);
    return this.scanHandles(rows);
  }

  /** The address of what `scanHandles` takes in the place of each of a list of cleaned items. */
  handlesOf(list: [start: number, end: number]): number {
    return this.scanner.handlesOf(list);
  }

  /** How many the last call of `handlesOf` gave. */
  get handleCount(): number {
    return this.scanner.handleCount;
  }

  /** A plan that keeps keys needs those of the rows. */
  *scanHandles(handles: ItemRows, keys?: ScannedKeys): Generator<ScannedBlock> {
    if (keys && 'span' in keys) yield* this.numberBy(keys.file, keys.span, (place) => keys.numbers[place]);
    else if (keys) this.logOf(CellKeyLog).keys = keys;
    const offsets = handles.offsets >> 2;
    for (let row = 0; row < handles.rows; ) {
      const length = this.kernel.ints[offsets + row + 1] - this.kernel.ints[offsets + row];
      yield* this.makeRoom(length + 1);
      row = this.scanner.scanHandles(handles, row);
    }
  }

  /** Takes the values or times out of rows of handles, which can then be scanned. */
  *takeValues(handles: ItemRows): Generator<ScannedBlock> {
    for (const valued of this.marker.takeValues(handles, this.plan.cleaning.hasEvents ?? false))
      if (this.plan.keepsBaskets) yield { ...noRows(), newItems: this.takeNewItems(), valued };
  }

  *finish(skippedRows: number, spans?: RowSpan[]): Generator<Scanned> {
    yield* this.flush(0);
    const totals = { ...this.scanner.totals(), rows: this.rows, skippedRows };
    if (!this.plan.keepsKeys) yield totals;
    else yield { ...totals, spans: spans ?? [{ path: '', start: currentTask().partition, rows: this.listed }] };
  }

  /** A block has rows of one span only. */
  private *numberBy(file: string, span: number, numberAt: RowKeyLog['numberAt']): Generator<ScannedBlock> {
    const log = this.logOf(RowKeyLog);
    if (log.span !== span) yield* this.flush(0);
    Object.assign(log, { file, span, numberAt });
  }

  private logOf<Log extends KeyLog>(Kind: new () => Log): Log {
    this.keyLog ??= new Kind();
    return this.keyLog as Log;
  }

  /** Tells the scanner the group of each row in the list, if they have any. */
  private tagged(rows: BatchRows): BatchRows {
    const { kernel, tagHandles } = this;
    const { groups, list } = rows;
    if (!groups) return rows;
    const more = listOfKeys(groups.tags.slice(tagHandles.length).map(keyOfItem));
    const start = this.tags.put(more);
    const first = (this.scanner.handlesOf([start, start + more.length], this.itemsHandled) >> 2) + this.itemsHandled;
    for (let at = first; tagHandles.length < groups.tags.length; at++) tagHandles.push(kernel.ints[at]);
    const [tags, numbers] = [this.tags.ints(list.count), groups.numbers.address >> 2];
    for (let place = 0; place < tags.length; place++) tags[place] = tagHandles[kernel.ints[numbers + list.at(place)]];
    this.scanner.setTags(this.tags.address);
    return rows;
  }

  private takeNewItems(): Uint8Array {
    const { dictionary } = this.scanner;
    const items = dictionary.list(this.itemsNamed);
    this.itemsNamed = dictionary.size;
    return items;
  }

  private copiesOf({ weights, list }: BatchRows): number | undefined {
    const most = this.plan.ignoresWeights ? 1 : MAX_BASKETS;
    return weights && this.copies.put(list.rows.map((row) => Math.min(weights[row], most)));
  }

  private scanCoded(code: () => ItemRows, eventMark?: string): Iterable<ScannedBlock> {
    const { coder } = this.rowItems;
    if (this.rowItems.forgetIfOvergrown()) this.itemsHandled = 0;
    const separator = eventMark === undefined ? -1 : coder.numberOf(eventMark);
    const coded = code();
    const handles = this.scanner.handlesOf(coder.list(this.itemsHandled), this.itemsHandled);
    this.itemsHandled = coder.size;
    if (this.plan.cleaning.hasEvents) return this.scanEvents(this.marker.markEvents(coded, separator, handles));
    this.kernel.call.translate(coded.items, this.kernel.ints[(coded.offsets >> 2) + coded.rows], handles);
    return this.scanHandles(coded);
  }

  private *scanEvents(handles: ItemRows): Generator<ScannedBlock> {
    yield* this.takeValues(handles);
    yield* this.scanHandles(handles);
  }

  /** Text has too many rare items to number them all. So its items are hashed where they lie, and few are looked up. */
  private *scanText(
    rows: BatchRows,
    records: Records,
    layout: Extract<Layout, { kind: 'cells' | 'column' }>,
  ): Generator<ScannedBlock> {
    const { kernel, scanner } = this;
    const { cleaning } = this.plan;
    yield* this.makeRoom(records.length);
    const column = layout.kind === 'column' ? layout.columns[0] : undefined;
    const leftovers = rows.leftoversOf(column ?? EVERY_CELL);
    rows.tidierOf(column ?? EVERY_CELL)?.tidyRecords(records, column);
    if (layout.kind === 'column')
      scanner.takeColumn(layout.columns[0], cutOf(cleaning, leftovers), cleaning.split ?? ',');
    else {
      for (const ignored of layout.ignored) records.blank(ignored);
      scanner.takeEveryCell(layout.ignored.length === 0 && !rows.table.missing?.length);
    }
    const addAll = (texts: string[], address: number): void => {
      for (const text of texts) {
        const item = cleanItem(text, cleaning.lowercase);
        if (item === '' || scanner.addText(item)) continue;
        const place = rows.placeOf(records.recordAt(address));
        throw new UsageError(
          `${place}: an item is longer than 64 KiB. Check ${option('separator')}, ${option('split')} or ${option('tokenize')}.`,
        );
      }
    };
    kernel.host.irregularItem = (start, end) =>
      addAll(cutToken(kernel.bytes.toString('utf8', start, end), cleaning), start);
    kernel.host.irregularCell = (start, end) => {
      const items = cutCell(kernel.bytes.toString('utf8', start, end), cleaning, leftovers);
      if (items) addAll(items, start);
      else rows.reject(records.recordAt(start), BROKEN_LIST);
      return items !== undefined;
    };
    scanner.scan(records, rows.list, cleaning.lowercase);
  }

  /** For this many more items, or the baskets of as many bytes of text. */
  private *makeRoom(items: number): Generator<ScannedBlock> {
    if (items > this.scanner.capacity || this.scanner.isFull) yield* this.flush(items);
  }

  private *flush(room: number): Generator<ScannedBlock> {
    const { scanner } = this;
    this.rows += scanner.outputRows;
    if (scanner.outputRows > 0 && this.plan.keepsBaskets) {
      // Sequences have left with their times, and were scanned only for their items' counts.
      const block = {
        ...(this.plan.cleaning.hasEvents ? noRows() : scanner.takeOutput()),
        newItems: this.takeNewItems(),
      };
      yield this.keyLog ? { ...block, keys: this.keyLog.take() } : block;
    }
    scanner.startOutput(Math.max(room, CHUNK_BYTES + 1));
  }
}

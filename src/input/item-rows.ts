// Tables with an item a row. Rows go through the shuffle as bytes, `key END item END`, and reducers group them.

import { type Counters, currentTask } from '../engine/index.js';
import { hashRun, mix32 } from '../model/hash.js';
import { grown } from '../model/rows.js';
import { Kernel } from '../wasm/kernel.js';
import { MAX_ITEM_BYTES } from '../wasm/kernels.generated.js';
import { ByteIndex } from './byte-index.js';
import { BROKEN_LIST, cutCell } from './item-text.js';
import type { RecordBatch } from './record-batch.js';
import { RecordReader } from './record-reader.js';
import type { Cleaning, Layout, TableRange } from './table.js';
import { tableRecords } from './table-records.js';

// These three bytes never occur in UTF-8.
export const END = 0xff;
const NEXT_KEY_COLUMN = 0xfe;
/** In the place of an item: the key passed the filter of the joined table. */
export const JOINED = Uint8Array.of(0xfd);

export const SKIPPED_ROWS = 'skipped rows';
export const ROWS_WITHOUT_KEY = 'rows without a key';

export type Chunk = [reducer: number, rows: Uint8Array];
type RowLayout = Extract<Layout, { kind: 'rows' }>;

class KeyReader {
  bytes: Uint8Array = new Uint8Array(256);
  length = 0;

  /** Returns whether any of the key's cells has text. */
  read(batch: RecordBatch, record: number, columns: number[]): boolean {
    this.length = 0;
    for (let index = 0; index < columns.length; index++) {
      batch.select(record, columns[index]);
      const { cellBytes, cellStart, cellEnd } = batch;
      this.bytes = grown(this.bytes, this.length + cellEnd - cellStart + 1);
      if (index > 0) this.bytes[this.length++] = NEXT_KEY_COLUMN;
      for (let i = cellStart; i < cellEnd; i++) this.bytes[this.length++] = cellBytes[i];
    }
    return this.length >= columns.length;
  }
}

/** A buffer of rows for each reducer. */
class Outbox {
  readonly full: Chunk[] = [];
  private readonly buffers: Uint8Array[];
  private readonly lengths: Uint32Array;

  constructor(
    reducers: number,
    private readonly bufferBytes: number,
  ) {
    this.buffers = new Array(reducers).fill(new Uint8Array(0));
    this.lengths = new Uint32Array(reducers);
  }

  add(key: KeyReader, item: Uint8Array, start: number, end: number): void {
    const reducer = mix32(hashRun(key.bytes, 0, key.length)) % this.buffers.length;
    const needed = key.length + end - start + 2;
    if (this.lengths[reducer] + needed > this.buffers[reducer].length) {
      this.send(reducer);
      this.buffers[reducer] = grown(this.buffers[reducer], Math.max(needed, this.bufferBytes));
    }
    const buffer = this.buffers[reducer];
    let at = this.lengths[reducer];
    for (let i = 0; i < key.length; i++) buffer[at++] = key.bytes[i];
    buffer[at++] = END;
    for (let i = start; i < end; i++) buffer[at++] = item[i];
    buffer[at++] = END;
    this.lengths[reducer] = at;
  }

  send(reducer: number): void {
    if (this.lengths[reducer] > 0) this.full.push([reducer, this.buffers[reducer].slice(0, this.lengths[reducer])]);
    this.lengths[reducer] = 0;
  }
}

/** Selects a row's item cell. Gives its items if it must be cut, what is wrong with it, or nothing if it is one item. */
function cutItemCell(
  batch: RecordBatch,
  record: number,
  column: number,
  cleaning: Cleaning,
): string[] | string | undefined {
  batch.select(record, column);
  const { cellBytes, cellStart, cellEnd } = batch;
  const isList =
    cellBytes[cellStart] === 0x5b && batch.range?.table.converted && /^\[("|\]$)/.test(batch.cell(record, column));
  if (isList || cleaning.split !== undefined || cleaning.tokenize !== undefined) {
    return cutCell(batch.cell(record, column), cleaning) ?? BROKEN_LIST;
  }
  return cellEnd - cellStart > MAX_ITEM_BYTES
    ? 'an item is longer than 64 KiB. Check --items, --split or --tokenize.'
    : undefined;
}

/** The map side. With `onlyKeys`, the rows of other baskets are dropped. */
export function* routeRows(
  ranges: Iterable<TableRange>,
  cleaning: Cleaning,
  reducers: number,
  onlyKeys: Uint8Array[] | undefined,
  counters: Counters,
): Generator<Chunk> {
  const task = currentTask();
  const kernel = Kernel.acquire();
  const reader = new RecordReader(kernel, cleaning.skipBadRows);
  const outbox = new Outbox(reducers, Math.floor(Math.max(256, Math.min(1 << 16, task.memory / 4 / reducers))));
  const wanted = onlyKeys && ByteIndex.of(onlyKeys);
  const key = new KeyReader();

  const addRow = (batch: RecordBatch, record: number, column: number, isWanted: boolean): void => {
    const items = cutItemCell(batch, record, column, cleaning);
    if (typeof items === 'string') reader.reject(record, items);
    else if (!isWanted) return;
    else if (!items) outbox.add(key, batch.cellBytes, batch.cellStart, batch.cellEnd);
    // The empty item makes the basket exist, whatever else the cell has.
    else for (const item of ['', ...items]) outbox.add(key, Buffer.from(item), 0, Buffer.byteLength(item));
  };
  try {
    for (const batch of tableRecords(reader, ranges)) {
      const { keys, column } = (batch.range as TableRange).table.layout as RowLayout;
      for (let record = 0; record < batch.count; record++) {
        if (!key.read(batch, record, keys)) {
          counters.add(ROWS_WITHOUT_KEY, Number(column !== undefined));
          continue;
        }
        const isWanted = !wanted || wanted.find(key.bytes, 0, key.length) >= 0;
        if (column === undefined && isWanted) outbox.add(key, JOINED, 0, 1);
        // A skipped row may be why its key is not among the wanted ones, so it is counted all the same.
        else if (column !== undefined && (isWanted || cleaning.skipBadRows)) addRow(batch, record, column, isWanted);
      }
      yield* outbox.full.splice(0);
    }
    for (let reducer = 0; reducer < reducers; reducer++) outbox.send(reducer);
    yield* outbox.full;
    counters.add(SKIPPED_ROWS, reader.skippedRows);
  } finally {
    kernel.release();
  }
}

/** The first `limit` different keys of rows that are not skipped. */
export function firstKeys(ranges: Iterable<TableRange>, limit: number, cleaning: Cleaning): Uint8Array[] {
  return Kernel.use((kernel) => {
    const seen = new ByteIndex();
    const key = new KeyReader();
    for (const batch of tableRecords(new RecordReader(kernel, true), ranges)) {
      const { keys, column } = (batch.range as TableRange).table.layout as RowLayout;
      for (let record = 0; record < batch.count && seen.size < limit; record++) {
        if (cleaning.skipBadRows && typeof cutItemCell(batch, record, column as number, cleaning) === 'string')
          continue;
        if (key.read(batch, record, keys)) seen.add(key.bytes, 0, key.length);
      }
      if (seen.size === limit) break;
    }
    return Array.from({ length: seen.size }, (_, id) => seen.bytesOf(id));
  });
}

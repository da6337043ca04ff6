// Tables with an item a row. Rows go through the shuffle as bytes, `key END item END`, and reducers group them.
import { currentTask } from '../engine/current-task.js';
import { mix32 } from '../engine/keys.js';
import { Kernel } from '../mining/kernel.js';
import { grown } from '../mining/rows.js';
import { ByteIndex, hashBytes } from './byte-index.js';
import { BROKEN_LIST, cutCell, MAX_ITEM_BYTES } from './item-text.js';
import { RecordBatch } from './record-batch.js';
import { RecordReader } from './record-reader.js';
import type { Cleaning, Layout, TableRange } from './table.js';
import { tableRecords } from './table-records.js';

// These three bytes never occur in UTF-8.
const END = 0xff;
const NEXT_KEY_COLUMN = 0xfe;
/** In the place of an item: the key passed the filter of the joined table. */
const JOINED = Uint8Array.of(0xfd);

export const ROWS_WITHOUT_KEY = 'rows without a key';
const BATCH_BYTES = 1 << 17;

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
  readonly full: [number, Uint8Array][] = [];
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
    const reducer = mix32(hashBytes(key.bytes, 0, key.length)) % this.buffers.length;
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

/** The map side. With `onlyKeys`, the rows of other baskets are dropped. */
export function* routeRows(
  ranges: Iterable<TableRange>,
  cleaning: Cleaning,
  reducers: number,
  onlyKeys: Uint8Array[] | undefined,
): Generator<[number, Uint8Array]> {
  const task = currentTask();
  const kernel = Kernel.acquire();
  const reader = new RecordReader(kernel, cleaning.skipBadRows);
  const outbox = new Outbox(reducers, Math.floor(Math.max(256, Math.min(1 << 16, task.memory / 4 / reducers))));
  const wanted = onlyKeys && ByteIndex.of(onlyKeys);
  const key = new KeyReader();
  const cutsCells = cleaning.split !== undefined || cleaning.tokenize !== undefined;

  const addRow = (batch: RecordBatch, record: number, column: number, converted: boolean): void => {
    batch.select(record, column);
    const { cellBytes, cellStart, cellEnd } = batch;
    const isList = converted && cellBytes[cellStart] === 0x5b && /^\[("|\]$)/.test(batch.cell(record, column));
    if (cutsCells || isList) {
      const items = cutCell(batch.cell(record, column), cleaning);
      if (!items) reader.reject(record, BROKEN_LIST);
      // The empty item makes the basket exist, whatever else the cell has.
      for (const item of items ? ['', ...items] : []) outbox.add(key, Buffer.from(item), 0, Buffer.byteLength(item));
    } else if (cellEnd - cellStart > MAX_ITEM_BYTES) {
      reader.reject(record, 'an item is longer than 64 KiB. Check --items, --split or --tokenize.');
    } else outbox.add(key, cellBytes, cellStart, cellEnd);
  };
  try {
    for (const batch of tableRecords(reader, ranges)) {
      const { table } = batch.range as TableRange;
      const { keys, column } = table.layout as RowLayout;
      for (let record = 0; record < batch.count; record++) {
        if (!key.read(batch, record, keys)) task.count(ROWS_WITHOUT_KEY, Number(column !== undefined));
        else if (wanted && wanted.find(key.bytes, 0, key.length) < 0) continue;
        else if (column === undefined) outbox.add(key, JOINED, 0, 1);
        else addRow(batch, record, column, table.converted !== undefined);
      }
      yield* outbox.full.splice(0);
    }
    for (let reducer = 0; reducer < reducers; reducer++) outbox.send(reducer);
    yield* outbox.full;
  } finally {
    kernel.release();
  }
}

/** The first `limit` different keys. */
export function firstKeys(ranges: Iterable<TableRange>, limit: number): Uint8Array[] {
  return Kernel.use((kernel) => {
    const seen = new ByteIndex();
    const key = new KeyReader();
    for (const batch of tableRecords(new RecordReader(kernel, true), ranges)) {
      const { keys } = (batch.range as TableRange).table.layout as RowLayout;
      for (let record = 0; record < batch.count && seen.size < limit; record++) {
        if (key.read(batch, record, keys)) seen.add(key.bytes, 0, key.length);
      }
      if (seen.size === limit) break;
    }
    return Array.from({ length: seen.size }, (_, id) => seen.bytesOf(id));
  });
}

/** The items of one reducer, each linked to the one before it in its basket. */
interface Groups {
  /** Each item with its END. Item `i` starts at `starts[i]`; the items are numbered from 1. */
  text: Uint8Array;
  starts: Uint32Array;
  previous: Uint32Array;
  /** By basket. */
  last: Uint32Array;
  joined: Uint8Array;
  baskets: number;
}

function groupRows(chunks: Iterable<Uint8Array>): Groups {
  const keys = new ByteIndex();
  let text: Uint8Array = new Uint8Array(0);
  let joined: Uint8Array = new Uint8Array(0);
  let [starts, previous, last]: Uint32Array[] = [new Uint32Array(2), new Uint32Array(2), new Uint32Array(2)];
  let item = 1;
  for (const chunk of chunks) {
    text = grown(text, starts[item] + chunk.length);
    for (let at = 0; at < chunk.length; ) {
      const keyStart = at;
      while (chunk[at] !== END) at++;
      const basket = keys.add(chunk, keyStart, at++);
      if (basket >= joined.length) [last, joined] = [grown(last, 2 * basket + 1), grown(joined, basket + 1)];
      if (chunk[at] === JOINED[0]) {
        joined[basket] = 1;
        at += 2;
        continue;
      }
      let end = starts[item];
      do text[end++] = chunk[at];
      while (chunk[at++] !== END);
      if (item + 1 >= starts.length) [starts, previous] = [grown(starts, item + 2), grown(previous, item + 2)];
      previous[item] = last[basket];
      last[basket] = item;
      starts[++item] = end;
    }
  }
  return { text, starts, previous, last, joined, baskets: keys.size };
}

/** The reduce side: batches in which a record is a basket and each cell an item. */
export function* groupedBatches(
  kernel: Kernel,
  chunks: Iterable<Uint8Array>,
  needsJoin: boolean,
): Generator<RecordBatch> {
  const { text, starts, previous, last, joined, baskets } = groupRows(chunks);
  const batch = new RecordBatch(kernel);
  // The marks between the items are not ASCII either, so each item is checked by itself.
  batch.ascii = false;
  let cell = 0;
  for (let basket = 0; basket < baskets; basket++) {
    if (last[basket] === 0 || (needsJoin && !joined[basket])) continue;
    let size = 2;
    for (let item = last[basket]; item > 0; item = previous[item]) size += starts[item + 1] - starts[item];
    if (batch.count > 0 && batch.length + size > BATCH_BYTES) {
      yield batch;
      batch.count = batch.length = cell = 0;
    }
    batch.reserve(Math.max(size, BATCH_BYTES));
    const { bytes, ints } = kernel;
    const record = (batch.records >> 2) + 3 * batch.count++;
    let at = batch.text + batch.length;
    ints[record] = cell;
    ints[record + 2] = ints[(batch.bounds >> 2) + cell] = at;
    for (let item = last[basket]; item > 0; item = previous[item]) {
      for (let i = starts[item]; i < starts[item + 1]; i++) bytes[at++] = text[i];
      ints[(batch.bounds >> 2) + ++cell] = at;
    }
    ints[record + 1] = cell - ints[record];
    // Two spare bytes a basket keep to the room that a batch has for records.
    batch.length += size;
    cell++;
  }
  if (batch.count > 0) yield batch;
}

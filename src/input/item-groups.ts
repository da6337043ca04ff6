// The reduce side of item-rows.ts: rows become baskets.

import { grown } from '../model/rows.js';
import type { Kernel } from '../wasm/kernel.js';
import { RECORD_CELLS, RECORD_FIRST_CELL, RECORD_INTS, RECORD_START } from '../wasm/kernels.generated.js';
import { ByteIndex } from './byte-index.js';
import { type Chunk, END, JOINED } from './item-rows.js';
import { RecordBatch } from './record-batch.js';

const BATCH_BYTES = 1 << 17;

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

function groupRows(chunks: Uint8Array[]): Groups {
  const keys = new ByteIndex();
  const text = new Uint8Array(chunks.reduce((sum, chunk) => sum + chunk.length, 0));
  let joined: Uint8Array = new Uint8Array(0);
  let [starts, previous, last]: Uint32Array[] = [new Uint32Array(2), new Uint32Array(2), new Uint32Array(2)];
  let item = 1;
  for (const chunk of chunks) {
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

/** Batches in which a record is a basket and each cell an item. Chunks come reducer by reducer. */
export function* groupedBatches(kernel: Kernel, chunks: Iterable<Chunk>, needsJoin: boolean): Generator<RecordBatch> {
  const batch = new RecordBatch(kernel);
  // The marks between the items are not ASCII either, so each item is checked by itself.
  batch.ascii = false;
  const pending: Uint8Array[] = [];
  let current = -1;
  for (const [reducer, rows] of chunks) {
    if (reducer !== current) yield* fillBatches(kernel, batch, groupRows(pending.splice(0)), needsJoin);
    current = reducer;
    pending.push(rows);
  }
  yield* fillBatches(kernel, batch, groupRows(pending), needsJoin);
}

function* fillBatches(kernel: Kernel, batch: RecordBatch, groups: Groups, needsJoin: boolean): Generator<RecordBatch> {
  const { text, starts, previous, last, joined, baskets } = groups;
  let cell = 0;
  batch.count = batch.length = 0;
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
    const record = (batch.records >> 2) + RECORD_INTS * batch.count++;
    let at = batch.text + batch.length;
    ints[record + RECORD_FIRST_CELL] = cell;
    ints[record + RECORD_START] = ints[(batch.bounds >> 2) + cell] = at;
    for (let item = last[basket]; item > 0; item = previous[item]) {
      for (let i = starts[item]; i < starts[item + 1]; i++) bytes[at++] = text[i];
      ints[(batch.bounds >> 2) + ++cell] = at;
    }
    ints[record + RECORD_CELLS] = cell - ints[record + RECORD_FIRST_CELL];
    // Two spare bytes a basket keep to the room that a batch has for records.
    batch.length += size;
    cell++;
  }
  if (batch.count > 0) yield batch;
}

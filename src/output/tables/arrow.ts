// A table as Arrow IPC: a file, which is Feather 2, or a stream. flechette encodes the messages around our buffers.

import type { Output } from '../../engine/index.js';
import { sumOf } from '../../model/arrays.js';
import { offsetsFromZero } from '../../model/results/itemsets.js';
import { endsEvent, itemOfWord } from '../../model/results/sequences.js';
import { type Rows, RowsBuilder } from '../../model/rows.js';
import { encodeTexts, type Texts } from '../../wasm/write/format.js';
import { type TextList, withNames } from '../../wasm/write/table-rows.js';
import { type Container, type Piece, type Writing, writePieces } from '../files/pieces.js';
import { ArrowMessages, type Buffers, END_OF_STREAM } from './arrow-messages.js';
import type { Batch, Column, ColumnValues, Table } from './table.js';
import { isList, itemsIn, packedBits, rowsInBatch, weightOfRow, wellFormed, widenedIntegers } from './table.js';

/** A record batch spells its items out, so a batch of long ones is cut into several. */
const NAME_BYTES_PER_BATCH = 8 << 20;

export interface ArrowNames {
  texts: Texts;
  lengths: Uint32Array;
}

/** The rows from `start` up to `end`, whose items' names take at most `bytes` in all columns together. */
type Span = [start: number, end: number, bytes: number];

function nextSpan(lists: Rows[], start: number, rows: number, { texts, lengths }: ArrowNames): Span {
  const most = texts.longest * sumOf(lists.map(({ offsets }) => offsets[rows] - offsets[start]));
  if (most <= NAME_BYTES_PER_BATCH) return [start, rows, most];
  let [end, bytes] = [start, 0];
  for (; end < rows && bytes < NAME_BYTES_PER_BATCH; end++)
    for (let column = 0; column < lists.length; column++) bytes += weightOfRow(lists[column], end, lengths);
  return [start, end, bytes];
}

/** The events of some rows as lists of items, and where each row's start among them. */
function cutIntoEvents({ offsets, items: words }: Rows, start: number, end: number) {
  const [events, starts] = [new RowsBuilder(), new Uint32Array(end - start + 1)];
  for (let row = start; row < end; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      events.push(itemOfWord(words[at]));
      if (endsEvent(words[at])) events.endRow();
    }
    starts[row - start + 1] = events.rows;
  }
  return { offsets: starts, events: events.take() };
}

function buffersOf({ type }: Column, all: Batch[number], [start, end, bytes]: Span, names: ArrowNames): Buffers {
  const length = end - start;
  if (type === 'text') {
    const { bytes, offsets } = all as TextList;
    const own = wellFormed({ bytes: bytes.subarray(offsets[start]), offsets: offsetsFromZero(offsets, start, end) });
    return { length, offsets: own.offsets, values: own.bytes };
  }
  if (type === 'events') {
    const { offsets, events } = cutIntoEvents(all as Rows, start, end);
    const child = buffersOf({ name: '', type: 'items' }, events, [0, offsets[length], bytes], names);
    return { length, offsets, child };
  }
  if (type === 'items') {
    const { items, offsets } = all as Rows;
    const listed = items.subarray(offsets[start], offsets[end]);
    const child = withNames(listed, names.texts, bytes, (texts) => ({
      length: listed.length,
      offsets: texts.offsets.slice(),
      values: new Uint8Array(texts.bytes),
    }));
    return { length, offsets: offsetsFromZero(offsets, start, end), child };
  }
  const values = (all as ColumnValues[typeof type]).subarray(start, end);
  if (values instanceof Uint8Array) return { length, values: packedBits(values) };
  return { length, values: type === 'integer' ? widenedIntegers(values) : values };
}

export async function recordBatches(
  batches: Iterable<Batch>,
  columns: Column[],
  names: ArrowNames,
): Promise<Iterable<Piece>> {
  const messages = await ArrowMessages.of(columns);
  return (function* () {
    for (const batch of batches) {
      const lists = columns.flatMap((column, index) => (isList(column) ? [itemsIn(column, batch[index] as Rows)] : []));
      for (let start = 0, rows = rowsInBatch(batch); start < rows; ) {
        const span = nextSpan(lists, start, rows, names);
        const buffers = columns.map((column, index) => buffersOf(column, batch[index], span, names));
        yield { bytes: messages.recordBatch(buffers), figures: [] };
        start = span[1];
      }
    }
  })();
}

function arrowContainer(messages: ArrowMessages, isFile: boolean): Container {
  const head = isFile ? messages.fileHead() : messages.schema;
  const blocks: Parameters<ArrowMessages['fileFoot']>[0] = [];
  let position = head.length;
  return {
    head: () => [head],
    add({ bytes }) {
      blocks.push(ArrowMessages.blockOf(bytes, position));
      position += bytes.length;
      return [bytes];
    },
    foot: () => (isFile ? [END_OF_STREAM, messages.fileFoot(blocks)] : [END_OF_STREAM]),
  };
}

export async function writeArrow(table: Table, output: Output, isFile: boolean, how: Writing): Promise<void> {
  const { batches, columns } = table;
  const texts = encodeTexts(table.names);
  const lengths = texts.offsets.subarray(1).map((end, item) => end - texts.offsets[item]);
  const pieces = batches.mapPartitions(recordBatches, columns, await batches.context.broadcast({ texts, lengths }));
  await writePieces(pieces, output, arrowContainer(await ArrowMessages.of(columns), isFile), how);
}

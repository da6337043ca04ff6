// The bodies of Parquet's pages, straight from typed arrays. hyparquet-writer would want a string for each item.
import { endsEvent } from '../../model/results/sequences.js';
import { type Rows, rowCount } from '../../model/rows.js';
import type { TextList } from '../../wasm/write/table-rows.js';
import { packed } from '../files/pieces.js';
import {
  type Batch,
  type Column,
  type ColumnValues,
  itemsIn,
  packedBits,
  wellFormed,
  widenedIntegers,
} from './table.js';

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** The chosen texts, each after its length. */
function plainTexts({ bytes, offsets }: TextList, chosen: ArrayLike<number>): Uint8Array {
  let length = 4 * chosen.length;
  for (let i = 0; i < chosen.length; i++) length += offsets[chosen[i] + 1] - offsets[chosen[i]];
  const page = new Uint8Array(length);
  const view = new DataView(page.buffer);
  for (let i = 0, at = 0; i < chosen.length; i++) {
    const start = offsets[chosen[i]];
    const end = offsets[chosen[i] + 1];
    view.setUint32(at, end - start, true);
    at += 4;
    for (let from = start; from < end; from++) page[at++] = bytes[from];
  }
  return page;
}

/** For any column but one of items. */
export function plainValues({ type }: Column, values: Batch[number]): Uint8Array {
  if (type === 'text') {
    const texts = wellFormed(values as TextList);
    return plainTexts(
      texts,
      texts.offsets.subarray(1).map((_, row) => row),
    );
  }
  if (type === 'boolean') return packedBits(values as Uint8Array);
  return bytesOf(type === 'integer' ? widenedIntegers(values as ColumnValues['integer']) : (values as Float64Array));
}

/** What starts a run of so many bit-packed groups of eight values. */
function runHeader(groups: number): Uint8Array {
  const bytes = [];
  for (let rest = 2 * groups + 1; rest > 0; rest >>>= 7) bytes.push(rest > 127 ? rest | 128 : rest);
  return Uint8Array.from(bytes);
}

function levelRun(bits: Uint8Array, width = 1): Uint8Array[] {
  const header = runHeader(bits.length / width);
  return [packed([4, header.length + bits.length]), header, bits];
}

/** Each item has a slot, and so has an empty list. Its bits say if it continues a row, and if it holds an item. */
function levelsOf(lists: Rows): [slots: number, runs: Uint8Array[]] {
  const { offsets } = lists;
  const rows = rowCount(lists);
  const [repeats, defined] = [0, 0].map(() => new Uint8Array(Math.ceil((offsets[rows] + rows) / 8)).fill(255));
  let slot = 0;
  for (let row = 0; row < rows; row++) {
    const size = offsets[row + 1] - offsets[row];
    repeats[slot >> 3] ^= 1 << (slot & 7);
    if (size === 0) defined[slot >> 3] ^= 1 << (slot & 7);
    slot += size || 1;
  }
  return [slot, [repeats, defined].flatMap((bits) => levelRun(bits.subarray(0, Math.ceil(slot / 8))))];
}

/** Each word has a slot, and two bits that say if it starts a row, starts an event or continues one. All hold an item. */
function levelsOfEvents({ offsets, items: words }: Rows): [slots: number, runs: Uint8Array[]] {
  const slots = offsets[offsets.length - 1];
  const [repeats, defined] = [0, 0b10101010].map((byte) => new Uint8Array(2 * Math.ceil(slots / 8)).fill(byte));
  for (let row = 1; row < offsets.length; row++)
    for (let slot = offsets[row - 1] + 1; slot < offsets[row]; slot++)
      repeats[slot >> 2] |= (endsEvent(words[slot - 1]) ? 1 : 2) << (2 * (slot & 3));
  return [slots, [repeats, defined].flatMap((bits) => levelRun(bits, 2))];
}

/** Whole bytes take no bit-packing, and compress better. There is room to fill the last group of eight. */
function indexBytes(indexes: Uint32Array, width: number): Uint8Array {
  const length = 8 * Math.ceil(indexes.length / 8);
  const bytes = new Uint8Array(width * length);
  if (width === 1) bytes.set(indexes);
  else if (width === 2) new Uint16Array(bytes.buffer).set(indexes);
  else for (let i = 0; i < 3 * indexes.length; i++) bytes[i] = indexes[Math.floor(i / 3)] >> (8 * (i % 3));
  return bytes;
}

/** A row group's dictionary for one column, which has only the items that occur there. */
export class ListDictionary {
  /** About the size of its page. */
  bytes = 0;
  private readonly used: number[] = [];
  /** An item's place in `used`, counted from 1. */
  private readonly places: Uint32Array;

  constructor(
    private readonly column: Column,
    private readonly names: TextList,
  ) {
    this.places = new Uint32Array(names.offsets.length - 1);
  }

  dataPage(lists: Rows): [values: number, body: Uint8Array] {
    const indexes = this.indexesOf(itemsIn(this.column, lists).items.subarray(0, lists.offsets[rowCount(lists)]));
    const width = this.used.length <= 2 ** 8 ? 1 : this.used.length <= 2 ** 16 ? 2 : 3;
    const [slots, levels] = this.column.type === 'events' ? levelsOfEvents(lists) : levelsOf(lists);
    const run = indexes.length > 0 ? [runHeader(Math.ceil(indexes.length / 8)), indexBytes(indexes, width)] : [];
    return [slots, Buffer.concat([...levels, Uint8Array.of(8 * width), ...run])];
  }

  ownPage(): [values: number, body: Uint8Array] {
    return [this.used.length, plainTexts(this.names, this.used)];
  }

  private indexesOf(items: Rows['items']): Uint32Array {
    const { places } = this;
    const indexes = new Uint32Array(items.length);
    for (let i = 0; i < items.length; i++) indexes[i] = (places[items[i]] || this.admit(items[i])) - 1;
    return indexes;
  }

  private admit(item: number): number {
    this.bytes += 4 + this.names.offsets[item + 1] - this.names.offsets[item];
    this.places[item] = this.used.push(item);
    return this.used.length;
  }
}

// Keys as bytes that compare as `compareKeys` does. No key's bytes are the start of another's, so inverting them all
// turns the order round.

import { sumOf } from '../../../model/arrays.js';
import { badKey, type Key } from '../../../model/keys.js';
import { grown } from '../../../model/rows.js';

enum Tag {
  END = 0,
  NULL = 1,
  FALSE = 2,
  TRUE = 3,
  NUMBER = 4,
  NAN = 5,
  TEXT = 6,
  ARRAY = 7,
}

/** A tag, a number or an end mark, with some to spare. */
const FIXED_BYTES = 16;

const double = new DataView(new ArrayBuffer(8));

export type StoredSortKeys = [bytes: Uint8Array, starts: Uint32Array];

export class SortKeys {
  length: number;
  private bytes: Uint8Array;
  /** Where each key starts, and then where the last one ends. */
  private starts: Uint32Array;

  constructor([bytes, starts]: StoredSortKeys = [new Uint8Array(0), new Uint32Array(1)]) {
    this.bytes = bytes;
    this.starts = starts;
    this.length = starts.length - 1;
  }

  static concat(lists: SortKeys[]): SortKeys {
    const bytes = new Uint8Array(sumOf(lists.map(({ starts, length }) => starts[length])));
    const starts = new Uint32Array(1 + sumOf(lists.map(({ length }) => length)));
    let count = 0;
    for (const list of lists) {
      const offset = starts[count];
      bytes.set(list.stored[0], offset);
      for (let i = 1; i <= list.length; i++) starts[++count] = offset + list.starts[i];
    }
    return new SortKeys([bytes, starts]);
  }

  /** Views, which last until the next change. */
  get stored(): StoredSortKeys {
    return [this.bytes.subarray(0, this.starts[this.length]), this.starts.subarray(0, this.length + 1)];
  }

  /** `direction` is 1 or -1. */
  push(key: Key, direction: number): void {
    const start = this.starts[this.length];
    const end = this.write(key, start);
    if (direction < 0) for (let at = start; at < end; at++) this.bytes[at] ^= 0xff;
    this.endKey(end);
  }

  pushFrom(other: SortKeys, index: number): void {
    let at = this.starts[this.length];
    const bytes = this.reach(at + other.sizeOf(index));
    for (let from = other.starts[index]; from < other.starts[index + 1]; from++) bytes[at++] = other.bytes[from];
    this.endKey(at);
  }

  sizeOf(index: number): number {
    return this.starts[index + 1] - this.starts[index];
  }

  /** Four bytes of a key from `offset` on, as a number that sorts as they do. Past the key's end they are zeros. */
  wordOf(index: number, offset: number): number {
    const { bytes } = this;
    const start = this.starts[index] + offset;
    const end = this.starts[index + 1];
    if (start + 4 <= end)
      return (bytes[start] << 24) | (bytes[start + 1] << 16) | (bytes[start + 2] << 8) | bytes[start + 3];
    let word = 0;
    for (let at = start; at < start + 4; at++) word = (word << 8) | (at < end ? bytes[at] : 0);
    return word;
  }

  /** The keys must be alike before `offset`. */
  compare(index: number, other: SortKeys, otherIndex: number, offset = 0): number {
    const end = this.starts[index + 1];
    for (let a = this.starts[index] + offset, b = other.starts[otherIndex] + offset; a < end; a++, b++) {
      if (this.bytes[a] !== other.bytes[b]) return this.bytes[a] - other.bytes[b];
    }
    return 0;
  }

  private endKey(end: number): void {
    if (++this.length === this.starts.length) this.starts = grown(this.starts, this.length + 1);
    this.starts[this.length] = end;
  }

  private reach(end: number): Uint8Array {
    if (end > this.bytes.length) this.bytes = grown(this.bytes, end);
    return this.bytes;
  }

  /** Returns where the key ends. */
  private write(key: Key, start: number): number {
    if (typeof key === 'string') return this.writeText(key, start);
    const bytes = this.reach(start + FIXED_BYTES);
    if (Array.isArray(key)) return this.writeArray(key, start);
    if (typeof key === 'number' && !Number.isNaN(key)) return this.writeNumber(key, start);
    if (typeof key === 'number') bytes[start] = Tag.NAN;
    else if (typeof key === 'boolean') bytes[start] = key ? Tag.TRUE : Tag.FALSE;
    else if (key === null) bytes[start] = Tag.NULL;
    else throw badKey(key);
    return start + 1;
  }

  private writeArray(keys: readonly Key[], start: number): number {
    this.bytes[start] = Tag.ARRAY;
    let at = start + 1;
    for (let i = 0; i < keys.length; i++) at = this.write(keys[i], at);
    this.reach(at + 1)[at] = Tag.END;
    return at + 1;
  }

  /** A double's bits sort as its size does. So the sign is flipped, and for a negative number all the rest too. */
  private writeNumber(value: number, start: number): number {
    const { bytes } = this;
    // Adding zero makes -0 into 0.
    double.setFloat64(0, value + 0);
    const flip = value < 0 ? 0xff : 0;
    bytes[start] = Tag.NUMBER;
    for (let i = 0; i < 8; i++) bytes[start + 1 + i] = double.getUint8(i) ^ flip;
    if (flip === 0) bytes[start + 1] ^= 0x80;
    return start + 9;
  }

  /** Each code unit is raised by 1, above the end mark. It takes one byte if that is below 0x80, and else three. */
  private writeText(text: string, start: number): number {
    const bytes = this.reach(start + 3 * text.length + FIXED_BYTES);
    let at = start;
    bytes[at++] = Tag.TEXT;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i) + 1;
      if (unit >= 0x80) {
        bytes[at++] = 0x80 | (unit >> 16);
        bytes[at++] = unit >> 8;
      }
      bytes[at++] = unit;
    }
    bytes[at] = Tag.END;
    return at + 1;
  }
}

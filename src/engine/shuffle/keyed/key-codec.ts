// Keys as bytes, which are equal exactly when the keys are. The low bits of a key's first byte give its kind, and the
// rest its size. A size that does not fit there follows in four bytes.

import { FNV_START, fnvStep, hashRun, hashScalar, mix32 } from '../../../model/hash.js';
import { badKey, type Key } from '../../../model/keys.js';
import { taskArray } from '../../storage/task-arrays.js';

// These are enums because the bundler writes those in place. A constant becomes a variable, loaded at each use.
enum Head {
  KIND_BITS = 3,
  KIND_MASK = 7,
  SIZE_FOLLOWS = 31,
}

export enum Kind {
  /** Characters of one byte each, and of two. */
  TEXT = 0,
  WIDE_TEXT = 1,
  INTEGER = 2,
  DOUBLE = 3,
  /** Its size is its place in `CONSTANTS`. */
  CONSTANT = 4,
  ARRAY = 5,
  /** No key starts with this byte. */
  NONE = 7,
}

enum Bytes {
  /** The most that a key takes besides its characters and elements, and what its list writes after it. */
  SPARE = 32,
}

/** V8 copies a slice of up to this length. A longer one would keep the whole string alive. */
const LONGEST_COPIED = 12;
const CONSTANTS: Key[] = [null, false, true, Number.NaN];

const NO_WORDS = new Int32Array(0);
const NO_BYTES = Buffer.alloc(0);
const NO_VIEW = new DataView(NO_WORDS.buffer);

/** Memory that grows as keys are written to it. */
export class KeyBytes {
  /** The words in use. */
  length = 0;
  words: Int32Array = NO_WORDS;
  bytes: Buffer = NO_BYTES;
  private view: DataView = NO_VIEW;
  /** The bytes, a character each, as far as they had been written at the last read. */
  private text = '';

  constructor(stored?: Int32Array) {
    if (!stored?.length) return;
    this.adopt(stored);
    this.length = stored.length;
  }

  /** A view, which lasts until the next change. */
  get stored(): Int32Array {
    return this.words.subarray(0, this.length);
  }

  clear(): void {
    this.length = 0;
    this.text = '';
  }

  /** Makes room up to the byte `end`, and some more. */
  reach(end: number): void {
    if (end + Bytes.SPARE > this.bytes.length) this.grow(end + Bytes.SPARE);
  }

  /** Writes a key at the byte `start`, and returns where it ends. */
  write(key: Key, start: number): number {
    if (typeof key === 'string') return this.writeText(key, start);
    if (!Array.isArray(key)) return this.writeScalar(key, start);
    this.reach(start);
    let at = this.writeHead(Kind.ARRAY, key.length, start);
    for (let i = 0; i < key.length; i++) {
      const part = key[i];
      // V8 does not inline a function into itself.
      at = typeof part === 'string' ? this.writeText(part, at) : this.write(part, at);
    }
    return at;
  }

  /** As `write`, for a text of at most 11 characters, in three whole words. It refuses one with a wide character. */
  tryShortText(text: string, word: number): boolean {
    const { length } = text;
    let a = (length << Head.KIND_BITS) | Kind.TEXT;
    let b = 0;
    let c = 0;
    let allBits = 0;
    for (let byte = 1; byte <= length; byte++) {
      const unit = text.charCodeAt(byte - 1);
      allBits |= unit;
      // A shift counts modulo 32.
      if (byte < 4) a |= unit << (8 * byte);
      else if (byte < 8) b |= unit << (8 * byte);
      else c |= unit << (8 * byte);
    }
    const { words } = this;
    words[word] = a;
    words[word + 1] = b;
    words[word + 2] = c;
    return allBits <= 0xff;
  }

  read(start: number): Key {
    const first = this.bytes[start];
    return (first & Head.KIND_MASK) === Kind.ARRAY ? this.readArray({ at: start }) : this.readScalar(start);
  }

  isText(start: number): boolean {
    return (this.bytes[start] & Head.KIND_MASK) === Kind.TEXT;
  }

  hashOfText(start: number): number {
    const body = this.bodyAt(start);
    return mix32(hashRun(this.bytes, body, body + this.sizeAt(start)));
  }

  isTextOrNumber(start: number): boolean {
    return (this.bytes[start] & Head.KIND_MASK) <= Kind.DOUBLE;
  }

  /** What `hashScalar` gives for the string or number, without making the string. */
  hashOfScalar(start: number): number {
    const kind = this.bytes[start] & Head.KIND_MASK;
    if (kind === Kind.TEXT) return this.hashOfText(start);
    if (kind === Kind.INTEGER || kind === Kind.DOUBLE) return hashScalar(this.readScalar(start) as number);
    const body = this.bodyAt(start);
    const size = this.sizeAt(start);
    let hash = FNV_START;
    for (let i = 0; i < size; i++) hash = fnvStep(hash, this.view.getUint16(body + 2 * i, true));
    return mix32(hash);
  }

  private grow(bytes: number): void {
    const words = taskArray(Math.max(2 * this.words.length, Math.ceil(bytes / 4)));
    words.set(this.words);
    this.adopt(words);
  }

  private adopt(words: Int32Array): void {
    this.words = words;
    this.bytes = Buffer.from(words.buffer, words.byteOffset, words.byteLength);
    this.view = new DataView(words.buffer, words.byteOffset, words.byteLength);
  }

  private writeHead(kind: number, size: number, at: number): number {
    this.bytes[at] = (Math.min(size, Head.SIZE_FOLLOWS) << Head.KIND_BITS) | kind;
    if (size < Head.SIZE_FOLLOWS) return at + 1;
    this.view.setUint32(at + 1, size, true);
    return at + 5;
  }

  private writeText(text: string, start: number): number {
    const { length } = text;
    this.reach(start + length);
    const { bytes } = this;
    const body = this.writeHead(Kind.TEXT, length, start);
    let allBits = 0;
    for (let i = 0; i < length; i++) {
      const unit = text.charCodeAt(i);
      allBits |= unit;
      bytes[body + i] = unit;
    }
    return allBits <= 0xff ? body + length : this.writeWideText(text, start);
  }

  private writeWideText(given: string, start: number): number {
    // Half a surrogate pair becomes U+FFFD when a result is stored. Keys that will look the same must be one.
    const text = given.toWellFormed();
    this.reach(start + 2 * text.length);
    const body = this.writeHead(Kind.WIDE_TEXT, text.length, start);
    for (let i = 0; i < text.length; i++) this.view.setUint16(body + 2 * i, text.charCodeAt(i), true);
    return body + 2 * text.length;
  }

  private writeScalar(key: Key, start: number): number {
    this.reach(start);
    if (typeof key !== 'number' || Number.isNaN(key)) {
      const constant = CONSTANTS.findIndex((known) => Object.is(known, key));
      if (constant < 0) throw badKey(key);
      return this.writeHead(Kind.CONSTANT, constant, start);
    }
    const isInteger = (key | 0) === key;
    this.bytes[start] = isInteger ? Kind.INTEGER : Kind.DOUBLE;
    if (isInteger) this.view.setInt32(start + 1, key, true);
    else this.view.setFloat64(start + 1, key, true);
    return start + (isInteger ? 5 : 9);
  }

  private sizeAt(start: number): number {
    const size = this.bytes[start] >> Head.KIND_BITS;
    return size < Head.SIZE_FOLLOWS ? size : this.view.getUint32(start + 1, true);
  }

  private bodyAt(start: number): number {
    return start + (this.bytes[start] >> Head.KIND_BITS < Head.SIZE_FOLLOWS ? 1 : 5);
  }

  /** It moves the cursor past the array. */
  private readArray(cursor: { at: number }): Key[] {
    const keys: Key[] = new Array(this.sizeAt(cursor.at));
    cursor.at = this.bodyAt(cursor.at);
    for (let i = 0; i < keys.length; i++) {
      const { at } = cursor;
      const kind = this.bytes[at] & Head.KIND_MASK;
      keys[i] = kind === Kind.ARRAY ? this.readArray(cursor) : this.readScalar(at);
      if (kind === Kind.TEXT || kind === Kind.WIDE_TEXT)
        cursor.at = this.bodyAt(at) + this.sizeAt(at) * (kind === Kind.TEXT ? 1 : 2);
      else if (kind !== Kind.ARRAY) cursor.at += kind === Kind.INTEGER ? 5 : kind === Kind.DOUBLE ? 9 : 1;
    }
    return keys;
  }

  private readScalar(start: number): Key {
    const { bytes } = this;
    const body = this.bodyAt(start);
    const size = this.sizeAt(start);
    switch (bytes[start] & Head.KIND_MASK) {
      case Kind.INTEGER:
        return this.view.getInt32(body, true);
      case Kind.DOUBLE:
        return this.view.getFloat64(body, true);
      case Kind.CONSTANT:
        return CONSTANTS[size];
      case Kind.WIDE_TEXT:
        return bytes.toString('utf16le', body, body + 2 * size);
      default:
        return this.readText(body, size);
    }
  }

  /** Cutting a string out of another is several times as quick as a call into Node. */
  private readText(start: number, size: number): string {
    if (size > LONGEST_COPIED) return this.bytes.toString('latin1', start, start + size);
    if (start + size > this.text.length) this.text = this.bytes.toString('latin1', 0, 4 * this.length);
    return this.text.slice(start, start + size);
  }
}

import { sumOf } from '../../../model/arrays.js';
import { mix32 } from '../../../model/hash.js';
import type { Key } from '../../../model/keys.js';
import { KeyBytes, Kind } from './key-codec.js';

/**
 * Each key has a cell of three words. They hold its bytes and then zeros, if that fits. Otherwise they hold Kind.NONE
 * with its length in words, its hash, and its place among the long keys.
 */
export enum Cell {
  WORDS = 3,
  BYTES = 12,
}

const MOST_WORDS = 0xffffff;
const REDUCER_SALT = -1;

export const isLong = (firstWord: number): boolean => (firstWord & 0xff) === Kind.NONE;
const lengthOfLong = (firstWord: number): number => firstWord >>> 8;

export type StoredKeys = [cells: Int32Array, long: Int32Array];

/** Encoded keys. In this form they are hashed, compared and shuffled without an object or a branch on their length. */
export class KeyList {
  length: number;
  readonly cells: KeyBytes;
  readonly long: KeyBytes;

  constructor(stored?: StoredKeys) {
    this.cells = new KeyBytes(stored?.[0]);
    this.long = new KeyBytes(stored?.[1]);
    this.length = (this.cells.length / Cell.WORDS) | 0;
  }

  static concat(lists: KeyList[]): KeyList {
    const all = new KeyList();
    all.cells.reach(4 * sumOf(lists.map(({ cells }) => cells.length)));
    all.long.reach(4 * sumOf(lists.map(({ long }) => long.length)));
    for (const list of lists) {
      all.cells.words.set(list.cells.stored, all.cells.length);
      all.takeCopied(list, list.length);
    }
    return all;
  }

  get bytes(): number {
    return 4 * (this.cells.length + this.long.length);
  }

  /** Views, which last until the next change. */
  get stored(): StoredKeys {
    return [this.cells.stored, this.long.stored];
  }

  clear(): void {
    this.length = 0;
    this.cells.clear();
    this.long.clear();
  }

  push(key: Key): void {
    const cell = this.addCell();
    if (typeof key !== 'string' || key.length >= Cell.BYTES || !this.cells.tryShortText(key, cell))
      this.fillCell(cell, key);
  }

  pushFrom(other: KeyList, index: number): void {
    const cell = this.addCell();
    const { words } = this.cells;
    const from = other.cells.words;
    const first = from[Cell.WORDS * index];
    const last = from[Cell.WORDS * index + 2];
    words[cell] = first;
    words[cell + 1] = from[Cell.WORDS * index + 1];
    words[cell + 2] = isLong(first) ? this.addLong(other.long.words, last, lengthOfLong(first)) : last;
  }

  /** Holds these keys of another list in place of its own. */
  pick(other: KeyList, indexes: Int32Array): void {
    this.clear();
    this.cells.reach(Cell.BYTES * indexes.length);
    const { words } = this.cells;
    const from = other.cells.words;
    for (let i = 0; i < indexes.length; i++) {
      const cell = Cell.WORDS * indexes[i];
      words[Cell.WORDS * i] = from[cell];
      words[Cell.WORDS * i + 1] = from[cell + 1];
      words[Cell.WORDS * i + 2] = from[cell + 2];
    }
    this.takeCopied(other, indexes.length);
  }

  at(index: number): Key {
    const { words } = this.cells;
    const cell = Cell.WORDS * index;
    return isLong(words[cell]) ? this.long.read(4 * words[cell + 2]) : this.cells.read(4 * cell);
  }

  isSame(index: number, other: KeyList, otherIndex: number): boolean {
    const ours = this.cells.words;
    const theirs = other.cells.words;
    const a = Cell.WORDS * index;
    const b = Cell.WORDS * otherIndex;
    if (ours[a] !== theirs[b] || ours[a + 1] !== theirs[b + 1]) return false;
    return isLong(ours[a]) ? this.isSameLong(index, other, theirs[b + 2]) : ours[a + 2] === theirs[b + 2];
  }

  /** Compares a long key with the one that starts at `place` among the other list's long keys. */
  isSameLong(index: number, other: KeyList, place: number): boolean {
    const ours = this.long.words;
    const theirs = other.long.words;
    const start = this.cells.words[Cell.WORDS * index + 2];
    const length = lengthOfLong(this.cells.words[Cell.WORDS * index]);
    for (let i = 0; i < length; i++) if (ours[start + i] !== theirs[place + i]) return false;
    return true;
  }

  /** Each `salt` gives another function. */
  hash(index: number, salt: number): number {
    const { words } = this.cells;
    const cell = Cell.WORDS * index;
    if (!isLong(words[cell])) return hashWords(words, cell, cell + Cell.WORDS, salt);
    return hashWords(this.long.words, words[cell + 2], words[cell + 2] + lengthOfLong(words[cell]), salt);
  }

  /** A string or a number goes to the reducer that it went to in every release, which keeps the order of results. */
  reducerOf(index: number, reducers: number): number {
    const start = Cell.BYTES * index;
    const hash = this.cells.isText(start) ? this.cells.hashOfText(start) : this.releasedHash(index);
    // With both sides known to be unsigned, V8 divides integers.
    return ((hash >>> 0) % (reducers >>> 0)) | 0;
  }

  private releasedHash(index: number): number {
    const { words } = this.cells;
    const cell = Cell.WORDS * index;
    const area = isLong(words[cell]) ? this.long : this.cells;
    const start = 4 * (isLong(words[cell]) ? words[cell + 2] : cell);
    return area.isTextOrNumber(start) ? area.hashOfScalar(start) : this.hash(index, REDUCER_SALT);
  }

  private addCell(): number {
    const cell = Cell.WORDS * this.length++;
    this.cells.length = cell + Cell.WORDS;
    this.cells.reach(4 * cell);
    return cell;
  }

  private fillCell(cell: number, key: Key): void {
    const { words } = this.cells;
    words[cell] = words[cell + 1] = words[cell + 2] = 0;
    const end = this.cells.write(key, 4 * cell);
    if (end - 4 * cell > Cell.BYTES) this.moveToLong(cell, end);
  }

  /** So many cells of `other` were copied to the end. The long keys among them still lie there. */
  private takeCopied(other: KeyList, count: number): void {
    const { words, length: start } = this.cells;
    this.length += count;
    this.cells.length += Cell.WORDS * count;
    if (other.long.length === 0) return;
    for (let cell = start; cell < this.cells.length; cell += Cell.WORDS) {
      if (isLong(words[cell]))
        words[cell + 2] = this.addLong(other.long.words, words[cell + 2], lengthOfLong(words[cell]));
    }
  }

  /** The key was written from its cell on, up to the byte `end`. */
  private moveToLong(cell: number, end: number): void {
    const { words, bytes } = this.cells;
    const length = Math.ceil(end / 4) - cell;
    if (length > MOST_WORDS) throw new TypeError('A key is larger than 64 MiB. Use a hash or a part of it as the key.');
    bytes[end] = bytes[end + 1] = bytes[end + 2] = 0;
    words[cell + 2] = this.addLong(words, cell, length);
    words[cell + 1] = hashWords(this.long.words, this.long.length - length, this.long.length, 0);
    words[cell] = (length << 8) | Kind.NONE;
  }

  /** Returns its place. */
  private addLong(from: Int32Array, start: number, length: number): number {
    const place = this.long.length;
    this.long.length += length;
    this.long.reach(4 * this.long.length);
    const { words } = this.long;
    for (let i = 0; i < length; i++) words[place + i] = from[start + i];
    return place;
  }
}

function hashWords(words: Int32Array, start: number, end: number, salt: number): number {
  let hash = Math.imul(salt, 0x85ebca6b);
  for (let i = start; i < end; i++) {
    hash = Math.imul(hash ^ words[i], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return mix32(hash);
}

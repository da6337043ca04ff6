import { grown } from '../../../model/rows.js';
import { taskArray } from '../../storage/task-arrays.js';
import { Cell, isLong, KeyList } from './key-list.js';

/** A slot is a key's cell and its number plus 1, which is 0 in a free slot. So a short key costs one cache line. */
enum Slot {
  WORDS = 4,
  NUMBER = 3,
}

const MOST_LOAD = 0.7;
/** Keys are looked up so many at a time, which lets the processor fetch their slots together. */
export const BATCH_KEYS = 256;

/** Where a cell's search starts. The last word of a long key's cell is no part of its value. */
function homeOf(words: Int32Array, cell: number, shift: number): number {
  const a = words[cell];
  const b = words[cell + 1];
  const c = isLong(a) ? 0 : words[cell + 2];
  const hash =
    (Math.imul(a, 0x9e3779b1) + Math.imul(b ^ (b >>> 15), 0x85ebca6b) + Math.imul(c ^ (c >>> 15), 0xc2b2ae35)) | 0;
  return Slot.WORDS * (Math.imul(hash ^ (hash >>> 15), 0x27d4eb2f) >>> shift);
}

/** Numbers keys from 0, in the order in which it first meets them. It is a hash table with open addressing. */
export class KeyTable {
  /** The different keys, in the order of their numbers. */
  readonly keys = new KeyList();
  /** Keeps the compiler from dropping the reads that only fetch. */
  protected fetched = 0;
  private slots: Int32Array = new Int32Array(0);
  private shift = 0;
  private numbers = new Int32Array(0);

  /** A good guess at the number of keys saves moving them as it grows. */
  constructor(expected = 0) {
    this.makeRoom(Math.max(expected, BATCH_KEYS));
  }

  /** With room for the slots and the keys to double. */
  get bytes(): number {
    return 3 * 4 * Slot.WORDS * this.keys.length + 2 * this.keys.bytes;
  }

  /** The number of each key, in an array that the next call uses again. */
  numberAll(list: KeyList): Int32Array {
    this.makeRoom(this.keys.length + list.length);
    this.numbers = grown(this.numbers, list.length);
    for (let start = 0; start < list.length; start += BATCH_KEYS) {
      const end = Math.min(list.length, start + BATCH_KEYS);
      this.fetchHomes(list.cells.words, start, end);
      this.probe(list, start, end);
    }
    return this.numbers;
  }

  /** Leaves each key's home in `numbers`. With no branch between them, the cache misses overlap. */
  private fetchHomes(cells: Int32Array, start: number, end: number): void {
    const { slots, numbers, shift } = this;
    for (let i = start; i < end; i++) numbers[i] = homeOf(cells, Cell.WORDS * i, shift);
    let bits = 0;
    for (let i = start; i < end; i++) bits |= slots[numbers[i] + Slot.NUMBER];
    this.fetched = bits;
  }

  private probe(list: KeyList, start: number, end: number): void {
    const { slots, numbers, keys } = this;
    const cells = list.cells.words;
    const mask = slots.length - 1;
    for (let i = start; i < end; i++) {
      const a = cells[Cell.WORDS * i];
      const b = cells[Cell.WORDS * i + 1];
      const c = cells[Cell.WORDS * i + 2];
      let at = numbers[i];
      for (; slots[at + Slot.NUMBER] !== 0; at = (at + Slot.WORDS) & mask) {
        if (((slots[at] ^ a) | (slots[at + 1] ^ b)) !== 0) continue;
        if (isLong(a) ? list.isSameLong(i, keys, slots[at + 2]) : slots[at + 2] === c) break;
      }
      if (slots[at + Slot.NUMBER] === 0) this.insert(list, i, at);
      numbers[i] = slots[at + Slot.NUMBER] - 1;
    }
  }

  private insert(list: KeyList, index: number, at: number): void {
    const { slots, keys } = this;
    const cell = Cell.WORDS * keys.length;
    keys.pushFrom(list, index);
    const cells = keys.cells.words;
    slots[at] = cells[cell];
    slots[at + 1] = cells[cell + 1];
    slots[at + 2] = cells[cell + 2];
    slots[at + Slot.NUMBER] = keys.length;
  }

  private makeRoom(keys: number): void {
    if (Slot.WORDS * keys > MOST_LOAD * this.slots.length) this.resize(Math.ceil(Math.log2(keys / MOST_LOAD)));
  }

  private resize(slotBits: number): void {
    const old = this.slots;
    // A new page that is read before it is written faults twice.
    const slots = taskArray(Slot.WORDS << slotBits).fill(0);
    const shift = 32 - slotBits;
    for (let from = 0; from < old.length; from += Slot.WORDS) {
      if (old[from + Slot.NUMBER] === 0) continue;
      let at = homeOf(old, from, shift);
      while (slots[at + Slot.NUMBER] !== 0) at = (at + Slot.WORDS) & (slots.length - 1);
      for (let i = 0; i < Slot.WORDS; i++) slots[at + i] = old[from + i];
    }
    this.slots = slots;
    this.shift = shift;
  }
}

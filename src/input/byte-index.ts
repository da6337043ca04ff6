import { hashRun } from '../model/hash.js';
import { grown } from '../model/rows.js';

/** Numbers runs of bytes from 0, without making strings and without a Map's limit on entries. */
export class ByteIndex {
  size = 0;
  private text: Uint8Array = new Uint8Array(256);
  private offsets: Uint32Array = new Uint32Array(16);
  /** Open addressing over pairs: a hash, and a number plus 1. */
  private slots = new Int32Array(32);
  private shift = 28;

  static of(texts: Iterable<string | Uint8Array>): ByteIndex {
    const index = new ByteIndex();
    for (const text of texts) {
      const bytes = Buffer.from(text);
      index.add(bytes, 0, bytes.length);
    }
    return index;
  }

  /** The number of these bytes, or -1. */
  find(bytes: Uint8Array, start: number, end: number): number {
    return this.slots[this.slotOf(hashRun(bytes, start, end), bytes, start, end) + 1] - 1;
  }

  /** The number of these bytes, which is `size` before the call if they are new. */
  add(bytes: Uint8Array, start: number, end: number): number {
    const hash = hashRun(bytes, start, end);
    const slot = this.slotOf(hash, bytes, start, end);
    if (this.slots[slot + 1] > 0) return this.slots[slot + 1] - 1;
    let at = this.offsets[this.size];
    this.text = grown(this.text, at + end - start);
    this.offsets = grown(this.offsets, this.size + 2);
    for (let i = start; i < end; i++) this.text[at++] = bytes[i];
    this.offsets[++this.size] = at;
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.size;
    if (4 * this.size > this.slots.length) this.grow();
    return this.size - 1;
  }

  bytesOf(id: number): Uint8Array {
    return this.text.slice(this.offsets[id], this.offsets[id + 1]);
  }

  private firstSlot(hash: number): number {
    return (Math.imul(hash, 0x9e3779b1) >>> this.shift) << 1;
  }

  private slotOf(hash: number, bytes: Uint8Array, start: number, end: number): number {
    const { slots, offsets, text } = this;
    let slot = this.firstSlot(hash);
    for (; slots[slot + 1] > 0; slot = (slot + 2) & (slots.length - 1)) {
      if (slots[slot] !== hash) continue;
      const shift = offsets[slots[slot + 1] - 1] - start;
      if (offsets[slots[slot + 1]] - shift !== end) continue;
      let i = start;
      while (i < end && text[i + shift] === bytes[i]) i++;
      if (i === end) break;
    }
    return slot;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    this.slots = slots;
    this.shift--;
    for (let i = 0; i < old.length; i += 2) {
      if (old[i + 1] === 0) continue;
      let slot = this.firstSlot(old[i]);
      while (slots[slot + 1] > 0) slot = (slot + 2) & (slots.length - 1);
      slots[slot] = old[i];
      slots[slot + 1] = old[i + 1];
    }
  }
}

import { grown } from '../model/rows.js';

const CONSONANTS = 'bdfghjklmnprstvz';
/** Without an e, no word can be an English stop word such as "before". */
const VOWELS = 'aiou';
const SYLLABLE_BITS = 6;
const LEAST_SYLLABLES = 3;

/** A growing run of ASCII. Items are spelled straight into it, since a string for each would cost most of the time. */
export class AsciiBuffer {
  length = 0;
  private bytes = new Uint8Array(1 << 16);

  text(text: string): void {
    this.reserve(text.length);
    for (let index = 0; index < text.length; index++) this.bytes[this.length++] = text.charCodeAt(index);
  }

  /** A whole number, padded with zeros to `width`. */
  digits(value: number, width = 1): void {
    let count = 1;
    for (let power = 10; power <= value || count < width; power *= 10) count++;
    this.reserve(count);
    for (let at = this.length + count - 1, rest = value; at >= this.length; at--, rest = Math.floor(rest / 10)) {
      this.bytes[at] = 0x30 + (rest % 10);
    }
    this.length += count;
  }

  /** A pronounceable word of six letters or more, different for each `id` below 2 ** 31. */
  word(id: number): void {
    this.reserve(12);
    // Adding each syllable to the next keeps small ids from all ending alike, and can be undone, so words stay distinct.
    let syllable = 0;
    for (let rest = id, count = 0; rest > 0 || count < LEAST_SYLLABLES; rest >>>= SYLLABLE_BITS, count++) {
      syllable = (13 * syllable + 27 * (rest & 63) + 22) & 63;
      this.bytes[this.length++] = CONSONANTS.charCodeAt(syllable >>> 2);
      this.bytes[this.length++] = VOWELS.charCodeAt(syllable & 3);
    }
  }

  /** Makes a capital of the small letter at `at`. */
  capitalize(at: number): void {
    this.bytes[at] &= ~0x20;
  }

  /** Makes capitals of the first letters of the words from `start` on. */
  capitalizeWords(start: number): void {
    for (let at = start; at < this.length; at++) if (at === start || this.bytes[at - 1] === 0x20) this.capitalize(at);
  }

  /** A copy of what was written. The buffer starts again. */
  take(): Uint8Array {
    const written = this.bytes.slice(0, this.length);
    this.length = 0;
    return written;
  }

  private reserve(count: number): void {
    if (this.length + count > this.bytes.length) this.bytes = grown(this.bytes, this.length + count);
  }
}

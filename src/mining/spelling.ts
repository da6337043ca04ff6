// Items as they are compared for misspellings: by the code points of their lower case.
import { hashScalar } from '../model/hash.js';

const BASE = 0x01000193;
const FIRST_SURROGATE = 0xd800;

export interface Points {
  length: number;
  points: Int32Array;
}

const powers = [1];

function powerOfBase(exponent: number): number {
  while (powers.length <= exponent) powers.push(Math.imul(powers[powers.length - 1], BASE));
  return powers[exponent];
}

/** One object reads item after item. */
export class Spelling implements Points {
  length = 0;
  points = new Int32Array(0);
  /** Its runs of digits. */
  digits = '';
  /** Of 64 bits, one for each pair of neighbouring characters. An edit breaks two such pairs at most. */
  readonly pairBits = new Int32Array(2);
  /** By their length, the hashes of its beginnings. */
  private hashes = new Int32Array(0);
  private digitsHash = 0;

  read(item: string): void {
    const text = item.toLowerCase();
    if (text.length >= this.points.length) {
      this.points = new Int32Array(2 * text.length + 1);
      this.hashes = new Int32Array(2 * text.length + 1);
    }
    const { points, hashes, pairBits } = this;
    let length = 0;
    let previous = 0;
    let mayHaveDigits = false;
    pairBits[0] = pairBits[1] = 0;
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i);
      const point = unit < FIRST_SURROGATE ? unit : (text.codePointAt(i) as number);
      if (point > 0xffff) i++;
      hashes[length + 1] = Math.imul(hashes[length], BASE) + point;
      points[length++] = point;
      const bit = Math.imul(Math.imul(previous, BASE) ^ point, 0x9e3779b1) >>> 26;
      pairBits[bit >> 5] |= 1 << bit;
      previous = point;
      mayHaveDigits ||= point > 0x7f || (point >= 0x30 && point <= 0x39);
    }
    this.length = length;
    this.digits = (mayHaveDigits && text.match(/\p{N}+/gu)?.join(' ')) || '';
    this.digitsHash = this.digits === '' ? 0 : hashScalar(this.digits) | 0;
  }

  /** Of `size` characters from `start`, the item's digits, and a `salt`. Its high bits are the good ones. */
  hashOfPart(start: number, size: number, salt: number): number {
    const hash = (this.hashes[start + size] - Math.imul(this.hashes[start], powerOfBase(size))) | 0;
    return Math.imul((hash + Math.imul(this.digitsHash ^ salt, 0x85ebca6b)) | 0, 0x9e3779b1);
  }
}

/** Whether so many insertions, deletions and replacements turn `a` from `from` on into `b` from `to` on. */
export function isWithin(edits: number, a: Points, b: Points, from = 0, to = 0): boolean {
  let i = from;
  let j = to;
  for (; i < a.length && j < b.length && a.points[i] === b.points[j]; j++) i++;
  if (i === a.length || j === b.length) return a.length - i + b.length - j <= edits;
  if (edits === 0) return false;
  return (
    isWithin(edits - 1, a, b, i + 1, j + 1) ||
    isWithin(edits - 1, a, b, i + 1, j) ||
    isWithin(edits - 1, a, b, i, j + 1)
  );
}

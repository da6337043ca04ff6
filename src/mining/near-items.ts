import { hashScalar } from '../model/hash.js';
import type { Counted } from '../model/results/results.js';

// Finds, among many items, those within a few edits of a given one, without comparing it with them all.
//
// An item that may be k edits away is cut into k + 1 segments. The edits leave one of them whole and near its place,
// so a few look-ups of the other item's substrings find every candidate. This is the partition scheme of Pass-Join.

// Items as they are compared for misspellings: by the code points of their lower case.

const BASE = 0x01000193;
const FIRST_SURROGATE = 0xd800;

interface Points {
  length: number;
  points: Int32Array;
}

const powers = [1];

function powerOfBase(exponent: number): number {
  while (powers.length <= exponent) powers.push(Math.imul(powers[powers.length - 1], BASE));
  return powers[exponent];
}

/** One object reads item after item. */
class Spelling implements Points {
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
function isWithin(edits: number, a: Points, b: Points, from = 0, to = 0): boolean {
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

interface Match {
  item: string;
  count: number;
  edits: number;
}

interface Entry extends Points {
  item: string;
  count: number;
  digits: string;
}

/** A posting is an entry's `pairBits`, which rule most candidates out, and then its number. */
const POSTING_WORDS = 3;
const BUCKETS_PER_POSTING = 8;

/** Short words are mostly near each other by chance. So it takes 2 characters to tell, and 2 more for each edit. */
const editsAllowed = (length: number, distance: number): number => Math.min(distance, (length >> 1) - 1);

const segmentStart = (segment: number, segments: number, length: number): number => ((segment * length) / segments) | 0;

function countBits(a: number, b: number): number {
  const twosA = (a - ((a >>> 1) & 0x55555555)) | 0;
  const twosB = (b - ((b >>> 1) & 0x55555555)) | 0;
  const fours =
    ((twosA & 0x33333333) + ((twosA >>> 2) & 0x33333333) + (twosB & 0x33333333) + ((twosB >>> 2) & 0x33333333)) | 0;
  return Math.imul((fours & 0x0f0f0f0f) + ((fours >>> 4) & 0x0f0f0f0f), 0x01010101) >>> 24;
}

export class NearItems {
  private readonly entries: Entry[] = [];
  /** The postings of the segments in each hash bucket lie together, from the bucket's start to the next one's. */
  private readonly postings: Int32Array;
  private readonly starts: Int32Array;
  private readonly shift: number;
  private readonly spelling = new Spelling();

  constructor(
    items: Counted[],
    private readonly distance: number,
  ) {
    const bits = Math.ceil(Math.log2(BUCKETS_PER_POSTING * (distance + 1) * (items.length + 1)));
    this.shift = 32 - bits;
    const found = items.flatMap(([item, count]) => this.addEntry(item, count));
    this.starts = new Int32Array(2 ** bits + 1);
    this.postings = new Int32Array(POSTING_WORDS * found.length);
    const { starts, postings } = this;
    for (const { bucket } of found) starts[bucket] += POSTING_WORDS;
    for (let bucket = 1; bucket < starts.length; bucket++) starts[bucket] += starts[bucket - 1];
    for (const { bucket, posting } of found) {
      starts[bucket] -= POSTING_WORDS;
      postings.set(posting, starts[bucket]);
    }
  }

  /** The nearest item with a higher count. Of several it is the commonest, and then the first by name. */
  nearest(item: string, count: number): Match | undefined {
    const { spelling, distance } = this;
    spelling.read(item);
    const own = spelling.length;
    const reach = editsAllowed(own, distance);
    let best: Match | undefined;
    for (let length = own - reach; length <= own + reach; length++) {
      const edits = editsAllowed(length, distance);
      for (let segment = 0; segment <= edits; segment++) {
        const start = segmentStart(segment, edits + 1, length);
        const size = segmentStart(segment + 1, edits + 1, length) - start;
        // Some whole segment has no more edits before it, and no more after it, than it has segments there.
        const first = Math.max(0, start - segment, start + own - length - (edits - segment));
        const last = Math.min(own - size, start + segment, start + own - length + (edits - segment));
        for (let at = first; at <= last; at++)
          best = this.bestIn(this.bucketOf(at, size, segment, length), count, best);
      }
    }
    return best;
  }

  /** Returns the postings of its segments. */
  private addEntry(item: string, count: number): { bucket: number; posting: number[] }[] {
    const { spelling } = this;
    spelling.read(item);
    const { length, digits, points, pairBits } = spelling;
    const posting = [...pairBits, this.entries.length];
    this.entries.push({ item, count, length, digits, points: points.slice(0, length) });
    const segments = editsAllowed(length, this.distance) + 1;
    return Array.from({ length: segments }, (_, segment) => {
      const start = segmentStart(segment, segments, length);
      const size = segmentStart(segment + 1, segments, length) - start;
      return { bucket: this.bucketOf(start, size, segment, length), posting };
    });
  }

  /** Of a part of the item last read, as that segment of an item with `length` characters. */
  private bucketOf(start: number, size: number, segment: number, length: number): number {
    return this.spelling.hashOfPart(start, size, (this.distance + 1) * length + segment) >>> this.shift;
  }

  private bestIn(bucket: number, least: number, soFar: Match | undefined): Match | undefined {
    const { postings, starts } = this;
    const low = this.spelling.pairBits[0];
    const high = this.spelling.pairBits[1];
    const most = 2 * this.distance;
    let best = soFar;
    for (let at = starts[bucket], end = starts[bucket + 1]; at < end; at += POSTING_WORDS) {
      const onlyOurs = countBits(low & ~postings[at], high & ~postings[at + 1]);
      if (onlyOurs > most || countBits(postings[at] & ~low, postings[at + 1] & ~high) > most) continue;
      best = this.better(this.entries[postings[at + 2]], least, best);
    }
    return best;
  }

  private better(entry: Entry, least: number, rival: Match | undefined): Match | undefined {
    const { spelling } = this;
    const { item, count } = entry;
    if (count <= least || entry.digits !== spelling.digits) return rival;
    const allowed = editsAllowed(Math.min(spelling.length, entry.length), this.distance);
    const winsTie = !rival || count > rival.count || (count === rival.count && item < rival.item);
    const most = rival ? Math.min(allowed, rival.edits - Number(!winsTie)) : allowed;
    let best = rival;
    for (let edits = most; edits >= 0 && isWithin(edits, spelling, entry); edits--) best = { item, count, edits };
    return best;
  }
}

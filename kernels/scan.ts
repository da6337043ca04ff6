// Turns cells into baskets of item ids, without making a string.
//
// Most items of a large file are rare. An item whose hash bucket is not admitted only adds 1 to that bucket, which
// bounds its count from above. Only the items of admitted buckets are looked up in the dictionary.
import { bitsBefore, bitsOf, copyLowercase, find, inRange, isSpace, matches, skipSpaces } from './bytes';
import { Entry, intern, startDictionary } from './dictionary';
import { irregularCell, irregularItem } from './host';
import { Ints } from './memory';
import { hashPairs } from './pairs';
import { RECORD_INTS } from './split';

// Where a record's items are. src/input/item-scanner.ts has the same numbers.
const EVERY_CELL = 0;
const LIST = 1;
const WORDS = 2;
const HASHTAGS = 3;
const MAX_ITEM_BYTES: usize = 1 << 16;

let layout = 0;
let column = 0;
let listSeparator = 0;
/** Whether a record with no text in it is no basket. */
let dropsBlank = false;
/** Whether a basket with no items left is no basket. */
let dropsEmpty = false;
/** A count for each bucket, or a negative number if it is admitted. */
let buckets = changetype<Ints>(0);
let bucketShift = 0;
/** How far the text that is scanned, a lower-case copy, lies from the original. */
let copyDistance: usize = 0;

/** The items of the basket in progress: their hashes, and where the admitted ones are. */
let hashes = changetype<Ints>(0);
let hashCount = 0;
let admitted = changetype<Ints>(0);
let admittedCount = 0;
let tokensInBasket = 0;

let offsets = changetype<Ints>(0);
let ids = changetype<Ints>(0);
let idCount = 0;

/** src/input/item-scanner.ts reads these fields. */
@unmanaged
class Progress {
  baskets: i32;
  /** The baskets in the output: those with an admitted item. */
  rows: i32;
  /** The pairs of items within baskets. */
  pairs: f64;
}
const progress = changetype<Progress>(memory.data(16, 8));

export function scanProgress(): Progress {
  return progress;
}

export function setScanLayout(itemLayout: i32, itemColumn: i32, separator: i32, dropBlank: bool): void {
  layout = itemLayout;
  column = itemColumn;
  listSeparator = separator;
  dropsBlank = dropBlank;
}

export function startScanning(dropEmpty: bool, bucketCounts: Ints, bucketBits: i32): void {
  dropsEmpty = dropEmpty;
  buckets = bucketCounts;
  bucketShift = 32 - bucketBits;
  hashCount = admittedCount = tokensInBasket = 0;
  progress.baskets = 0;
  progress.pairs = 0;
  startDictionary();
}

/** Starts the output afresh. `work` has room for 4 numbers for each of `capacity` items. */
export function setScanOutput(rowOffsets: Ints, rowIds: Ints, work: Ints, capacity: i32): void {
  offsets = rowOffsets;
  ids = rowIds;
  hashes = work;
  admitted = work.from(capacity);
  offsets[0] = idCount = progress.rows = 0;
}

/** 32 bytes of ones, then 32 of zeros: read from the right place, it masks off what follows an item. */
const LENGTH_MASKS = memory.data<i64>([-1, -1, -1, -1, 0, 0, 0, 0]);
const NOT_ASCII: u64 = u64(1) << 63;

/** A 32-bit hash, with the bit `NOT_ASCII` above it. Up to 32 bytes take no branch. */
function hashAndCheck(start: usize, length: i32): u64 {
  let sum = u64(length);
  let seen: u64 = 0;
  let at = start;
  let left = length;
  do {
    const mask = LENGTH_MASKS + 32 - usize(min(left, 32));
    const a = load<u64>(at) & load<u64>(mask);
    const b = load<u64>(at, 8) & load<u64>(mask, 8);
    const c = load<u64>(at, 16) & load<u64>(mask, 16);
    const d = load<u64>(at, 24) & load<u64>(mask, 24);
    seen |= a | b | c | d;
    sum = (sum ^ a ^ rotl(c, 29)) * 0x2545f4914f6cdd1d + (b ^ rotl(d, 37)) * 0x369dea0f31a53f85;
    sum ^= sum >> 32;
    at += 32;
    left -= 32;
  } while (left > 0);
  return ((sum * 0x2545f4914f6cdd1d) >> 32) | (u64((seen & 0x8080808080808080) !== 0) << 63);
}

export function hashOf(start: usize, length: i32): u32 {
  return u32(hashAndCheck(start, length));
}

/** Counts the item in its bucket or queues it for the dictionary. Which one is unpredictable, so it does not branch. */
function record(start: usize, length: i32, hash: u32): void {
  const bucket = hash >> bucketShift;
  const count = buckets[bucket];
  const isAdmitted = count >>> 31;
  buckets[bucket] = count + 1 - isAdmitted;
  hashes[hashCount] = hash;
  hashCount += 1 - isAdmitted;
  const queued = admitted.from(3 * admittedCount);
  queued[0] = i32(start);
  queued[1] = length;
  queued[2] = hash;
  admittedCount += isAdmitted;
}

function internAdmitted(): void {
  const basket = progress.baskets;
  tokensInBasket += admittedCount;
  for (let i = 0; i < admittedCount; i++) {
    const queued = admitted.from(3 * i);
    const target = intern(queued[0], queued[1], queued[2]).target;
    if (target === 0) continue;
    const entry = changetype<Entry>(target);
    if (entry.lastBasket === basket) continue;
    entry.lastBasket = basket;
    entry.count++;
    ids[idCount++] = entry.id;
    hashes[hashCount++] = entry.hash;
  }
  admittedCount = 0;
}

/** Adds an item that the host has cleaned. Its bytes may be reused afterwards. */
export function addItem(start: usize, length: i32): void {
  record(start, length, hashOf(start, length));
  internAdmitted();
}

export function endBasket(): void {
  internAdmitted();
  const itemCount = hashCount;
  const isBlank = itemCount === 0 && tokensInBasket === 0;
  hashCount = tokensInBasket = 0;
  if ((dropsBlank && isBlank) || (dropsEmpty && itemCount === 0)) return;
  progress.baskets++;
  progress.pairs += (f64(itemCount) * f64(itemCount - 1)) / 2;
  hashPairs(hashes, itemCount);
  if (idCount > offsets[progress.rows]) offsets[++progress.rows] = idCount;
}

function scanToken(start: usize, end: usize): void {
  const hash = hashAndCheck(start, i32(end - start));
  if (hash & NOT_ASCII || end - start > MAX_ITEM_BYTES) irregularItem(start - copyDistance, end - copyDistance);
  else record(start, i32(end - start), u32(hash));
}

function scanTrimmed(from: usize, to: usize): void {
  const start = skipSpaces(from, to);
  if (start === to) return;
  let end = to;
  while (isSpace(load<u8>(end - 1))) end--;
  scanToken(start, end);
}

function scanList(start: usize, end: usize): void {
  const separators = i8x16.splat(i8(listSeparator));
  let itemStart = start;
  for (let block = start; block <= end; block += 64) {
    // The end of the cell ends the last item.
    const last = end - block < 64 ? u64(1) << u64(end - block) : 0;
    for (let ends = (matches(block, separators) & bitsBefore(block, end)) | last; ends !== 0; ends &= ends - 1) {
      const itemEnd = block + usize(ctz(ends));
      scanTrimmed(itemStart, itemEnd);
      itemStart = itemEnd + 1;
    }
  }
}

/** Letters, digits and every byte beyond ASCII. The host looks closer at runs that have the last kind. */
function wordBytes(bytes: v128): v128 {
  const letters = inRange(v128.or(bytes, i8x16.splat(0x20)), 0x61, 26);
  return v128.or(v128.or(letters, inRange(bytes, 0x30, 10)), bytes);
}

function scanWords(start: usize, end: usize): void {
  /** Where the word that the last block ended in started, or 0. */
  let openWord: usize = 0;
  for (let block = start; block <= end; block += 64) {
    const inWord =
      bitsOf(
        wordBytes(v128.load(block)),
        wordBytes(v128.load(block, 16)),
        wordBytes(v128.load(block, 32)),
        wordBytes(v128.load(block, 48)),
      ) & bitsBefore(block, end);
    const afterWordByte = (inWord << 1) | u64(openWord !== 0);
    let starts = inWord & ~afterWordByte;
    for (let ends = ~inWord & afterWordByte; ends !== 0; ends &= ends - 1) {
      const wordStart = select(openWord, block + usize(ctz(starts)), openWord !== 0);
      starts &= starts - u64(openWord === 0);
      openWord = 0;
      scanToken(wordStart, block + usize(ctz(ends)));
    }
    if (starts !== 0) openWord = block + usize(ctz(starts));
  }
}

function isTagByte(byte: i32): bool {
  return u32((byte | 0x20) - 0x61) < 26 || u32(byte - 0x30) < 10 || byte === 0x5f || byte >= 0x80;
}

function scanHashtags(start: usize, end: usize): void {
  for (let sign = find(0x23, start, end); sign < end; ) {
    let tagEnd = sign + 1;
    while (tagEnd < end && isTagByte(load<u8>(tagEnd))) tagEnd++;
    if (tagEnd > sign + 1) scanToken(sign + 1, tagEnd);
    sign = find(0x23, tagEnd, end);
  }
}

/** Returns false if the cell's row is skipped. */
function scanCell(start: usize, end: usize): bool {
  const first = skipSpaces(start, end);
  // In a list of texts, escapes would pass for words.
  const isText = first === end || load<u8>(first) !== 0x5b;
  if (layout === WORDS && isText) scanWords(start, end);
  else if (layout === HASHTAGS && isText) scanHashtags(start, end);
  else if (layout === LIST && !mayBeLiteral(first, end)) scanList(start, end);
  else return irregularCell(start - copyDistance, end - copyDistance);
  return true;
}

/** A JSON or Python list, tuple or set starts with a bracket. A character beyond ASCII may be a space before one. */
function mayBeLiteral(start: usize, end: usize): bool {
  const first = load<u8>(start);
  return start < end && (first === 0x5b || first === 0x28 || first === 0x7b || first >= 0x80);
}

/** Makes a basket of each record. With `lowercaseCopy`, room for a copy of the text, items go to lower case. */
export function scanRecords(
  text: usize,
  end: usize,
  lowercaseCopy: usize,
  bounds: Ints,
  records: Ints,
  count: i32,
): void {
  const distance: usize = lowercaseCopy === 0 ? 0 : lowercaseCopy - text;
  if (lowercaseCopy !== 0) copyLowercase(lowercaseCopy, text, end - text);
  copyDistance = distance;
  for (let i = 0; i < count; i++) {
    const cells = bounds.from(records[RECORD_INTS * i]);
    if (layout === EVERY_CELL) {
      const cellCount = records[RECORD_INTS * i + 1];
      for (let cell = 0; cell < cellCount; cell++) scanTrimmed(cells[cell] + distance, cells[cell + 1] - 1 + distance);
    } else if (!scanCell(cells[column] + distance, cells[column + 1] - 1 + distance)) {
      continue;
    }
    endBasket();
  }
}

// Turns records into baskets of item ids, without making a string.
//
// Most items of a large file are rare. An item whose hash bucket is not admitted only adds 1 to that bucket, which
// bounds its count from above. Only the items of admitted buckets are looked up in the dictionary.
import { copyLowercase, skipSpaces } from './bytes';
import { Entry, entryOf, intern, startDictionary } from './dictionary';
import { hashOf, hashOfShort, isAscii } from './hash';
import { irregularCell, irregularItem } from './host';
import { Ints } from './memory';
import { hashesPairs, hashPairs } from './pairs';
import { RECORD_INTS } from './split';
import { cellTokens, hashtagTokens, listTokens, Token, wordTokens } from './tokens';

// Where a record's items are. src/input/item-scanner.ts has the same numbers.
const EVERY_CELL = 0;
const LIST = 1;
const WORDS = 2;
const HASHTAGS = 3;
const MAX_ITEM_BYTES = 1 << 16;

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

// The basket in progress: its tokens, how many it has had, and the hashes of those that were not admitted.
let tokens = changetype<Token>(0);
let admittedTokens = changetype<Ints>(0);
let tokenCount = 0;
let hashes = changetype<Ints>(0);
let rareCount = 0;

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

export function startScanning(dropEmpty: bool, bucketCounts: Ints, bucketBits: i32): void {
  dropsEmpty = dropEmpty;
  buckets = bucketCounts;
  bucketShift = 32 - bucketBits;
  tokenCount = rareCount = 0;
  progress.baskets = 0;
  progress.pairs = 0;
  startDictionary();
}

export function setScanLayout(itemLayout: i32, itemColumn: i32, separator: i32, dropBlank: bool): void {
  layout = itemLayout;
  column = itemColumn;
  listSeparator = separator;
  dropsBlank = dropBlank;
}

/** Starts the output afresh. `work` has room for 6 numbers for each of `capacity` items. */
export function setScanOutput(rowOffsets: Ints, rowIds: Ints, work: Ints, capacity: i32): void {
  offsets = rowOffsets;
  ids = rowIds;
  hashes = work;
  admittedTokens = work.from(capacity);
  tokens = changetype<Token>(work.from(2 * capacity));
  offsets[0] = idCount = progress.rows = 0;
}

/** Puts an admitted item in the basket at `ids[at]`, unless it is there or left out. Returns the next free place. */
function addAdmitted(start: usize, length: i32, hash: u32, at: i32): i32 {
  const target = intern(start, length, hash).target;
  if (target === 0) return at;
  const entry = changetype<Entry>(target);
  if (entry.lastBasket === progress.baskets) return at;
  entry.lastBasket = progress.baskets;
  entry.count++;
  ids[at] = entry.id;
  return at + 1;
}

/** Adds an item that the host has cleaned. Its bytes may be reused afterwards. */
export function addItem(start: usize, length: i32): void {
  const hash = hashOf(start, length);
  tokenCount++;
  if (buckets[hash >> bucketShift] < 0) {
    idCount = addAdmitted(start, length, hash, idCount);
  } else {
    buckets.increment(hash >> bucketShift);
    hashes[rareCount++] = hash;
  }
}

/** Hands the tokens that are not ASCII or are too long to the host, and returns the end of the others. */
function withoutIrregular(end: Token, distance: usize): Token {
  let kept = tokens;
  for (let token = tokens; token !== end; token = token.next) {
    if (token.length > MAX_ITEM_BYTES || !isAscii(token.start, token.length)) {
      irregularItem(token.start - distance, token.start - distance + token.length);
    } else {
      kept.start = token.start;
      kept.length = token.length;
      kept = kept.next;
    }
  }
  return kept;
}

/**
 * Does what `addItem` does for each token, one step at a time for all of them. In such short loops no turn waits
 * for the one before, and none branches on whether a token is admitted, which is unpredictable.
 */
function addTokens(end: Token): void {
  const first = tokens;
  const counts = buckets;
  const shift = bucketShift;
  const admitted = admittedTokens;
  let lengthBits = 0;
  for (let token = first; token !== end; token = token.next) lengthBits |= token.length - 1;
  if (lengthBits < 16) {
    for (let token = first; token !== end; token = token.next) token.hash = hashOfShort(token.start, token.length);
  } else {
    for (let token = first; token !== end; token = token.next) token.hash = hashOf(token.start, token.length);
  }
  for (let token = first; token !== end; token = token.next) {
    const count = counts[token.hash >> shift];
    counts[token.hash >> shift] = count + 1 - (count >>> 31);
    token.isAdmitted = count >>> 31;
  }
  let admittedCount = 0;
  for (let token = first; token !== end; token = token.next) {
    admitted[admittedCount] = changetype<i32>(token);
    admittedCount += token.isAdmitted;
  }
  let at = idCount;
  for (let i = 0; i < admittedCount; i++) {
    const token = changetype<Token>(admitted[i]);
    at = addAdmitted(token.start, token.length, token.hash, at);
  }
  idCount = at;

  const count = i32((changetype<usize>(end) - changetype<usize>(first)) / offsetof<Token>());
  tokenCount += count;
  if (!hashesPairs()) rareCount += count - admittedCount;
  else
    for (let token = first; token !== end; token = token.next) if (!token.isAdmitted) hashes[rareCount++] = token.hash;
}

export function endBasket(): void {
  const start = offsets[progress.rows];
  const itemCount = rareCount + idCount - start;
  if (!(dropsBlank && tokenCount === 0) && !(dropsEmpty && itemCount === 0)) {
    progress.baskets++;
    progress.pairs += (f64(itemCount) * f64(itemCount - 1)) / 2;
    if (idCount > start) offsets[++progress.rows] = idCount;
    if (hashesPairs()) {
      for (let i = start; i < idCount; i++) hashes[rareCount++] = entryOf(ids[i]).hash;
      hashPairs(hashes, itemCount);
    }
  }
  tokenCount = rareCount = 0;
}

/** Whether the host must look at a cell, which may be a JSON or Python list, tuple or set. */
function isIrregular(start: usize, end: usize): bool {
  if (layout > HASHTAGS) return true;
  const at = skipSpaces(start, end);
  const first = at < end ? i32(load<u8>(at)) : 0;
  // A character beyond ASCII may be a space before a bracket.
  return first === 0x5b || (layout === LIST && (first === 0x28 || first === 0x7b || first >= 0x80));
}

/** Makes a basket of each record. With `lowercaseCopy`, room for a copy of the text, items go to lower case. */
export function scanRecords(
  text: usize,
  end: usize,
  allAscii: bool,
  lowercaseCopy: usize,
  bounds: Ints,
  records: Ints,
  count: i32,
): void {
  const distance: usize = lowercaseCopy === 0 ? 0 : lowercaseCopy - text;
  if (lowercaseCopy !== 0) copyLowercase(lowercaseCopy, text, end - text);
  for (let i = 0; i < count; i++) {
    const cells = bounds.from(records[RECORD_INTS * i]);
    const cellCount = records[RECORD_INTS * i + 1];
    const from = usize(cells[column]);
    const to = usize(cells[layout === EVERY_CELL ? cellCount : column + 1] - 1);
    let last = tokens;
    if (layout === EVERY_CELL) last = cellTokens(last, cells, cellCount, distance);
    else if (isIrregular(from, to)) {
      if (!irregularCell(from, to)) continue;
    } else if (layout === LIST) last = listTokens(last, from + distance, to + distance, listSeparator);
    else if (layout === WORDS) last = wordTokens(last, from + distance, to + distance);
    else last = hashtagTokens(last, from + distance, to + distance);

    const length = i32(to - from);
    const isPlain = length <= MAX_ITEM_BYTES && (allAscii || isAscii(from, length));
    addTokens(isPlain ? last : withoutIrregular(last, distance));
    endBasket();
  }
}

// Turns records into baskets of item ids, without making a string.
//
// Most items of a large file are rare. An item whose hash bucket is not admitted only adds 1 to that bucket, which
// bounds its count from above. Only the items of admitted buckets are looked up in the dictionary.
import { copyLowercase, find, SPACE } from '../../common/bytes.kernel';
import { IntList } from '../../common/growable.kernel';
import { hashOf, hashOfShort, isAscii } from '../../common/hash.kernel';
import { irregularCell, irregularItem } from '../../common/host.kernel';
import { Ints, keepAlive, newStruct } from '../../common/memory.kernel';
import { hashesPairs, hashPairs, PairFilter } from '../../mine/pairs.kernel';
import { RECORD_CELLS, RECORD_FIRST_CELL, RECORD_INTS } from '../text/split.kernel';
import { cellTokens, cutTokens, EVERY_CELL, isIrregular, MAX_ITEM_BYTES, Token } from '../text/tokens.kernel';
import { Dictionary, Entry, entryOf, intern } from './dictionary.kernel';
import { MARK } from './tags.kernel';

/** The working room for each item of a basket: its hash, its place among the admitted, and its token. */
export const SCAN_BYTES_PER_ITEM = 8 + i32(offsetof<Token>());

@unmanaged
export class Scanner {
  dictionary: Dictionary;
  pairFilter: PairFilter;
  layout: i32;
  column: i32;
  listSeparator: i32;
  /** Whether a record with no text in it is no basket. */
  dropsBlank: bool;
  /** Whether a basket with no items left is no basket. */
  dropsEmpty: bool;
  /** Whether a basket with no admitted item has a row in the output too. */
  keepsEveryRow: bool;
  /** A count for each bucket, or a negative number if it is admitted. */
  buckets: Ints;
  bucketShift: i32;

  // The basket in progress: its tokens, how many it has had, and the hashes of those that were not admitted.
  tokens: Token;
  admittedTokens: Ints;
  tokenCount: i32;
  hashes: Ints;
  rareCount: i32;
  /** The handle of its group's tag, or 0. Unless that is among its items, `tags` has one for each row. */
  tag: i32;
  tags: usize;

  // The output: the baskets that have an admitted item.
  offsets: Ints;
  ids: Ints;
  idCount: i32;
  rows: i32;

  // All baskets so far, and the pairs of items within them.
  baskets: i32;
  pairs: f64;
}

export function newScanner(
  dictionary: Dictionary,
  pairFilter: PairFilter,
  dropEmpty: bool,
  keepEveryRow: bool,
  bucketCounts: Ints,
  bucketBits: i32,
): Scanner {
  const scanner = newStruct<Scanner>();
  scanner.dictionary = dictionary;
  scanner.pairFilter = pairFilter;
  scanner.dropsEmpty = dropEmpty;
  scanner.keepsEveryRow = keepEveryRow;
  scanner.buckets = bucketCounts;
  scanner.bucketShift = 32 - bucketBits;
  return scanner;
}

export function scannedBaskets(scanner: Scanner): f64 {
  return f64(u32(scanner.baskets));
}

export function scannedPairs(scanner: Scanner): f64 {
  return scanner.pairs;
}

export function outputRows(scanner: Scanner): i32 {
  return scanner.rows;
}

export function outputItems(scanner: Scanner): i32 {
  return scanner.idCount;
}

export function setScanLayout(
  scanner: Scanner,
  itemLayout: i32,
  itemColumn: i32,
  separator: i32,
  dropBlank: bool,
): void {
  scanner.layout = itemLayout;
  scanner.column = itemColumn;
  scanner.listSeparator = separator;
  scanner.dropsBlank = dropBlank;
}

export function setScanTags(scanner: Scanner, tags: usize): void {
  scanner.tags = tags;
}

/** Starts the output afresh. `work` has `SCAN_BYTES_PER_ITEM` for each of `capacity` items. */
export function setScanOutput(scanner: Scanner, rowOffsets: Ints, rowIds: Ints, work: Ints, capacity: i32): void {
  scanner.offsets = rowOffsets;
  scanner.ids = rowIds;
  scanner.hashes = work;
  scanner.admittedTokens = work.from(capacity);
  scanner.tokens = changetype<Token>(work.from(2 * capacity));
  scanner.offsets[0] = scanner.idCount = scanner.rows = 0;
}

/** Puts an entry in the basket at `ids[at]`, unless it is there or is 0. Returns the next free place. */
function addEntry(scanner: Scanner, target: usize, at: i32): i32 {
  if (target === 0) return at;
  const entry = changetype<Entry>(target);
  if (entry.lastBasket === scanner.baskets) return at;
  entry.lastBasket = scanner.baskets;
  entry.count++;
  scanner.ids[at] = entry.id;
  return at + 1;
}

function addAdmitted(scanner: Scanner, start: usize, length: i32, hash: u32, at: i32): i32 {
  return addEntry(scanner, intern(scanner.dictionary, start, length, hash).target, at);
}

function addRare(scanner: Scanner, hash: u32): void {
  scanner.buckets.increment(hash >> scanner.bucketShift);
  scanner.hashes[scanner.rareCount++] = hash;
}

/** Adds an item that the host has cleaned. Its bytes may be reused afterwards. */
export function addItem(scanner: Scanner, start: usize, length: i32): void {
  const hash = hashOf(start, length);
  scanner.tokenCount++;
  if (scanner.buckets[hash >> scanner.bucketShift] >= 0) addRare(scanner, hash);
  else scanner.idCount = addAdmitted(scanner, start, length, hash, scanner.idCount);
}

/** Hands the tokens that are not ASCII or are too long to the host, and returns the end of the others. */
function withoutIrregular(scanner: Scanner, end: Token, distance: usize): Token {
  let kept = scanner.tokens;
  for (let token = scanner.tokens; token !== end; token = token.next) {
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

/** So many entries stay in the processor's cache. */
const CACHED_ITEMS = 1 << 16;

/** Looking the tokens up would wait for memory once or twice for each. Here those waits overlap. */
function fetchEntries(dictionary: Dictionary, tokens: Ints, count: i32): void {
  let loaded = 0;
  for (let i = 0; i < count; i++)
    loaded ^= load<i32>(dictionary.slots[changetype<Token>(tokens[i]).hash & dictionary.slotMask]);
  keepAlive(loaded);
}

/**
 * Does what `addItem` does for each token, one step at a time for all of them. In such short loops no turn waits
 * for the one before, and none branches on whether a token is admitted, which is unpredictable.
 */
function addTokens(scanner: Scanner, end: Token): void {
  const first = scanner.tokens;
  const counts = scanner.buckets;
  const shift = scanner.bucketShift;
  const admitted = scanner.admittedTokens;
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
  if (scanner.dictionary.size > CACHED_ITEMS) fetchEntries(scanner.dictionary, admitted, admittedCount);
  let at = scanner.idCount;
  for (let i = 0; i < admittedCount; i++) {
    const token = changetype<Token>(admitted[i]);
    at = addAdmitted(scanner, token.start, token.length, token.hash, at);
  }
  scanner.idCount = at;

  const count = i32((changetype<usize>(end) - changetype<usize>(first)) / offsetof<Token>());
  scanner.tokenCount += count;
  if (!hashesPairs(scanner.pairFilter)) scanner.rareCount += count - admittedCount;
  else
    for (let token = first; token !== end; token = token.next)
      if (!token.isAdmitted) scanner.hashes[scanner.rareCount++] = token.hash;
}

function endBasket(scanner: Scanner, row: i32): void {
  const start = scanner.offsets[scanner.rows];
  const itemCount = scanner.rareCount + scanner.idCount - start;
  if (!(scanner.dropsBlank && scanner.tokenCount === 0) && !(scanner.dropsEmpty && itemCount === 0)) {
    const tag = scanner.tags === 0 ? scanner.tag : changetype<Ints>(scanner.tags)[row];
    const end = scanner.idCount;
    scanner.idCount = addEntry(scanner, tag & ~MARK, end);
    scanner.baskets++;
    scanner.pairs += (f64(itemCount) * f64(itemCount - 1)) / 2;
    if (scanner.idCount > start || scanner.keepsEveryRow) scanner.offsets[++scanner.rows] = scanner.idCount;
    if (hashesPairs(scanner.pairFilter)) {
      for (let i = start; i < end; i++)
        scanner.hashes[scanner.rareCount++] = entryOf(scanner.dictionary, scanner.ids[i]).hash;
      hashPairs(scanner.pairFilter, scanner.hashes, itemCount);
    }
  }
  scanner.tokenCount = scanner.rareCount = 0;
}

/** Makes a basket of each record in `rows`. With `lowercaseCopy`, room for a copy of the text, items go to lower case. */
export function scanRecords(
  scanner: Scanner,
  text: usize,
  end: usize,
  allAscii: bool,
  lowercaseCopy: usize,
  bounds: Ints,
  records: Ints,
  rows: Ints,
  count: i32,
): void {
  const layout = scanner.layout;
  const column = scanner.column;
  const distance: usize = lowercaseCopy === 0 ? 0 : lowercaseCopy - text;
  if (lowercaseCopy !== 0) copyLowercase(lowercaseCopy, text, end - text);
  for (let i = 0; i < count; i++) {
    const cells = bounds.from(records[RECORD_INTS * rows[i] + RECORD_FIRST_CELL]);
    const cellCount = records[RECORD_INTS * rows[i] + RECORD_CELLS];
    const from = usize(cells[column]);
    const to = usize(cells[layout === EVERY_CELL ? cellCount : column + 1] - 1);
    let last = scanner.tokens;
    if (layout === EVERY_CELL) last = cellTokens(last, cells, cellCount, distance);
    else if (isIrregular(layout, from, to)) {
      if (!irregularCell(from, to)) continue;
    } else last = cutTokens(last, from + distance, to + distance, layout, scanner.listSeparator);

    const length = i32(to - from);
    const isPlain = length <= MAX_ITEM_BYTES && (allAscii || isAscii(from, length));
    addTokens(scanner, isPlain ? last : withoutIrregular(scanner, last, distance));
    endBasket(scanner, i);
  }
}

/**
 * Adds a handle for each of a list of cleaned items. That of an admitted item is the entry that it counts as. That of
 * any other is its hash, made odd, which no address is. A tag is always admitted, and its handle is marked.
 */
export function findHandles(scanner: Scanner, list: usize, end: usize, handles: IntList): void {
  for (let start = list; start < end; ) {
    const length = i32(find(0xff, start, end) - start);
    const hash = hashOf(start, length);
    const mark = load<u8>(start) === SPACE ? MARK : 0;
    const isAdmitted = mark !== 0 || scanner.buckets[hash >> scanner.bucketShift] < 0;
    handles.push(isAdmitted ? i32(intern(scanner.dictionary, start, length, hash).target) | mark : hash | 1);
    start += length + 1;
  }
}

function addHandles(scanner: Scanner, handles: Ints, first: i32, end: i32): void {
  let at = scanner.idCount;
  for (let i = first; i < end; i++) {
    if ((handles[i] & 3) === 0) at = addEntry(scanner, handles[i], at);
    else if (handles[i] & 1) addRare(scanner, handles[i]);
    else scanner.tag = handles[i];
  }
  scanner.idCount = at;
}

/**
 * Makes a basket of each row of handles from `first` on, or with `copies` as many as that has left for it. It
 * stops when the output has `full` rows or items, or at a row of more than `longest`, and returns how far it got.
 */
export function scanHandles(
  scanner: Scanner,
  offsets: Ints,
  handles: Ints,
  copies: usize,
  first: i32,
  rows: i32,
  full: i32,
  longest: i32,
): i32 {
  const left = changetype<Ints>(copies);
  scanner.dropsBlank = false;
  for (let row = first; row < rows; ) {
    if (max(scanner.idCount, scanner.rows) >= full || offsets[row + 1] - offsets[row] > longest) return row;
    if (copies === 0 || left[row] > 0) {
      addHandles(scanner, handles, offsets[row], offsets[row + 1]);
      endBasket(scanner, row);
    }
    if (copies !== 0 && left[row] > 1) left[row] = left[row] - 1;
    else row++;
  }
  return rows;
}

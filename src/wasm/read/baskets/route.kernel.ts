// Sends rows to reducers by the hash of their key, and reads them there.
//
// Rows travel as runs. A run is a head byte, a key, and the numbers of its items, each of `itemBytes`: 2 or 4, or 0
// for the rows of a joined table, which have none. The head has the count of items above the kind of the key.
// A negative number is a word of a value (tags.kernel.ts), and is passed on as it is.

import { IntList, newIntList } from '../../common/growable.kernel';
import { hashOf, hashOfWord, WORD_BYTES, wordOf } from '../../common/hash.kernel';
import { allocate, copyVectors, Ints, newStruct, reserve } from '../../common/memory.kernel';
import { ByteTable, listMember } from '../columns/byte-table.kernel';
import { translate } from '../columns/columns.kernel';
import { isNumber, Keys, lengthOf, numberIn, numberKey, SPREAD, startOf, textKey } from './keys.kernel';

// Text follows its length, of 4 bytes or of 1. Any other kind is a number, of one byte more than the kind.
const LONG_TEXT = 0;
const SHORT_TEXT = 1;
const SHORTEST_NUMBER = 2;
const KIND_BITS = 3;
const KIND_MASK = 7;
/** A longer row makes several runs. */
export const MOST_RUN_ITEMS = 31;
/** The most that a head and a key take, besides the key's text. */
const HEAD_BYTES = 9;

/** Starts a run, and returns where its items go. */
function writeHead(run: usize, key: i64, items: i32): usize {
  if (isNumber(key)) {
    const kind = max(SHORTEST_NUMBER, (63 - i32(clz(numberIn(key)))) >> 3);
    store<u8>(run, (items << KIND_BITS) | kind);
    store<u64>(run, numberIn(key), 1);
    return run + 2 + kind;
  }
  const length = lengthOf(key);
  const isShort = length <= 0xff;
  store<u8>(run, (items << KIND_BITS) | (isShort ? SHORT_TEXT : LONG_TEXT));
  store<i32>(run, length, 1);
  const text = run + (isShort ? 2 : 5);
  copyVectors(text, startOf(key), length);
  return text + length;
}

function kindOf(run: usize): i32 {
  return load<u8>(run) & KIND_MASK;
}

function itemCountOf(run: usize): i32 {
  return i32(load<u8>(run)) >> KIND_BITS;
}

function keyOf(run: usize): i64 {
  const kind = kindOf(run);
  if (kind >= SHORTEST_NUMBER) return numberKey(wordOf(run + 1, kind + 1));
  return kind === SHORT_TEXT ? textKey(run + 2, load<u8>(run, 1)) : textKey(run + 5, load<i32>(run, 1));
}

function itemsOf(run: usize, key: i64): usize {
  return isNumber(key) ? run + 2 + kindOf(run) : startOf(key) + lengthOf(key);
}

// These two move eight items at a time and at least once, so that short runs take no branch on their length.

function writeNarrow(to: usize, ids: Ints, count: i32): void {
  let i = 0;
  do {
    v128.store(to + 2 * i, i16x8.narrow_i32x4_u(v128.load(ids.address(i)), v128.load(ids.address(i), 16)));
    i += 8;
  } while (i < count);
}

function readNarrow(ids: Ints, from: usize, count: i32): void {
  let i = 0;
  do {
    v128.store(ids.address(i), v128.load16x4_u(from + 2 * i));
    v128.store(ids.address(i), v128.load16x4_u(from + 2 * i, 8), 16);
    i += 8;
  } while (i < count);
}

@unmanaged
class Outbox {
  start: usize;
  next: usize;
  /** Up to here it is in the processor's cache. */
  fetched: usize;
  end: usize;
  runs: i32;
}

@unmanaged
class Router {
  outboxes: usize;
  reducers: i32;
  /** The reducer whose outbox stopped `routeRows`. */
  full: i32;
  /** For `renumberItems`: each item's number in the outbox or -1, and the items that have one. */
  localIds: IntList;
  used: IntList;
}

export function newRouter(reducers: i32, outboxBytes: i32): Router {
  const router = newStruct<Router>();
  router.outboxes = allocate(reducers * offsetof<Outbox>());
  router.reducers = reducers;
  // All at once, so that each task uses the same pages of memory as the one before it.
  for (let reducer = 0; reducer < reducers; reducer++) placeOutbox(outboxOf(router, reducer), outboxBytes);
  router.localIds = newIntList();
  router.used = newIntList();
  return router;
}

function outboxOf(router: Router, reducer: i32): Outbox {
  return changetype<Outbox>(router.outboxes + reducer * offsetof<Outbox>());
}

const CACHE_LINE_BYTES = 64;
const FETCHED_BYTES = 1024;

function placeOutbox(outbox: Outbox, bytes: i32): void {
  outbox.start = outbox.next = outbox.fetched = reserve(bytes + CACHE_LINE_BYTES);
  outbox.end = outbox.start + bytes;
  outbox.runs = 0;
}

/**
 * Readies an outbox for more bytes, unless it must be taken first. The processor does not foresee writes to so many
 * places, and waits for each line in turn. So this fetches several at once.
 */
function makeRoom(outbox: Outbox, bytes: i32): bool {
  if (outbox.next + bytes > outbox.end) {
    if (outbox.next > outbox.start) return false;
    placeOutbox(outbox, 2 * bytes);
  }
  outbox.fetched = min(outbox.end, outbox.next + bytes + FETCHED_BYTES);
  for (let at = outbox.next; at < outbox.fetched; at += CACHE_LINE_BYTES) store<u8>(at, 0);
  return true;
}

export function fullReducer(router: Router): i32 {
  return router.full;
}

export function outboxStart(router: Router, reducer: i32): usize {
  return outboxOf(router, reducer).start;
}

export function outboxRuns(router: Router, reducer: i32): i32 {
  return outboxOf(router, reducer).runs;
}

/** Empties an outbox, and returns the bytes that it held. They stay in place until the next row is routed. */
export function takeOutbox(router: Router, reducer: i32): i32 {
  const outbox = outboxOf(router, reducer);
  const bytes = i32(outbox.next - outbox.start);
  outbox.next = outbox.fetched = outbox.start;
  outbox.runs = 0;
  return bytes;
}

function hashOfKey(key: i64): u32 {
  if (isNumber(key)) return u32((u64(key) * SPREAD) >> 32);
  const length = lengthOf(key);
  return length <= WORD_BYTES ? hashOfWord(wordOf(startOf(key), length), length) : hashOf(startOf(key), length);
}

/** Routes the rows from `first` on, and returns how far it got, which is less than `count` if an outbox is full. */
export function routeRows(
  router: Router,
  keys: Keys,
  offsets: Ints,
  ids: Ints,
  first: i32,
  count: i32,
  itemBytes: i32,
): i32 {
  for (let row = first; row < count; row++) {
    const key = keys[row];
    const reducer = i32((u64(hashOfKey(key)) * u64(router.reducers)) >> 32);
    const outbox = outboxOf(router, reducer);
    let from = itemBytes === 0 ? 0 : offsets[row];
    const to = itemBytes === 0 ? 0 : offsets[row + 1];
    const mostRuns = ((to - from) >> 4) + 1;
    const bytes = mostRuns * (HEAD_BYTES + (isNumber(key) ? 0 : lengthOf(key))) + itemBytes * (to - from);
    if (outbox.next + bytes > outbox.fetched && !makeRoom(outbox, bytes)) {
      router.full = reducer;
      return row;
    }
    let next = outbox.next;
    do {
      const items = min(to - from, MOST_RUN_ITEMS);
      next = writeHead(next, key, items);
      if (itemBytes === 2) writeNarrow(next, ids.from(from), items);
      else copyVectors(next, ids.address(from), 4 * items);
      next += itemBytes * items;
      from += items;
      outbox.runs++;
    } while (from < to);
    outbox.next = next;
  }
  return count;
}

/** Numbers the items of some runs from 0, and lists just those at `list`. Returns the list's end. */
export function renumberItems(
  router: Router,
  runs: usize,
  end: usize,
  itemBytes: i32,
  items: ByteTable,
  list: usize,
): usize {
  router.localIds.extendTo(items.members.length, 0xff);
  router.used.makeRoom(items.members.length + 1);
  const localIds = router.localIds.ints;
  const used = router.used.ints;
  let count = 0;
  for (let at = runs; at < end; ) {
    let left = itemCountOf(at);
    for (at = itemsOf(at, keyOf(at)); left > 0; left--, at += itemBytes) {
      const id = itemBytes === 2 ? i32(load<u16>(at)) : load<i32>(at);
      if (id < 0) continue;
      const isNew = localIds[id] >>> 31;
      const localId = select(count, localIds[id], isNew);
      localIds[id] = localId;
      used[count] = id;
      count += isNew;
      if (itemBytes === 2) store<u16>(at, localId);
      else store<i32>(at, localId);
    }
  }
  let listEnd = list;
  for (let i = 0; i < count; i++) {
    localIds[used[i]] = -1;
    listEnd = listMember(items, used[i], listEnd);
  }
  return listEnd;
}

/** Makes rows of the `count` runs at `runs`, with what `meanings` has for each item. Returns where the next run starts. */
export function readRuns(
  runs: usize,
  count: i32,
  itemBytes: i32,
  meanings: Ints,
  keys: Keys,
  offsets: Ints,
  ids: Ints,
): usize {
  let run = runs;
  let length = 0;
  offsets[0] = 0;
  for (let row = 0; row < count; row++) {
    const key = keyOf(run);
    const items = itemCountOf(run);
    run = itemsOf(run, key);
    if (itemBytes === 2) readNarrow(ids.from(length), run, items);
    else copyVectors(ids.address(length), run, 4 * items);
    run += itemBytes * items;
    length += items;
    keys[row] = key;
    offsets[row + 1] = length;
  }
  if (itemBytes === 2) translate(ids, length, meanings);
  else for (let i = 0; i < length; i++) ids[i] = select(ids[i], meanings[max(0, ids[i])], ids[i] < 0);
  return run;
}

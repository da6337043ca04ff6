// Sends rows to reducers by the hash of their key.
//
// Rows travel as runs of 32-bit words. A run is a head, the bytes of a key, and the numbers of its items. Only a head
// is negative. Neighbouring rows with one key make one run.

import { sameBytes } from '../../common/bytes.kernel';
import { IntList, newIntList } from '../../common/growable.kernel';
import { hashOf, hashOfWord, WORD_BYTES, wordOf } from '../../common/hash.kernel';
import { allocate, copyVectors, Ints, newStruct, reserve } from '../../common/memory.kernel';
import { ByteTable, listMember } from '../columns/byte-table.kernel';

// A head is one of these, plus the length of the key.
const ITEMS_HEAD = 0x80000000 as i32;
/** The run has no items, and says that the key passed the filter of the joined table. */
export const JOINED_HEAD = 0xc0000000 as i32;
const KEY_LENGTH_MASK = 0x3fffffff;

export function keyLengthOf(head: i32): i32 {
  return head & KEY_LENGTH_MASK;
}

/** The address of a run's first item, which may be where the next run starts. */
export function itemsOfRun(run: usize): usize {
  return run + 4 + ((keyLengthOf(load<i32>(run)) + 3) & ~3);
}

@unmanaged
class Outbox {
  start: usize;
  next: usize;
  /** Up to here it is in the processor's cache. */
  fetched: usize;
  end: usize;
}

@unmanaged
class Router {
  outboxes: usize;
  reducers: i32;
  outboxBytes: i32;
  /** The reducer whose outbox stopped `routeRows`. */
  full: i32;
  /** For `renumberItems`: each item's number in the outbox or -1, and the items that have one. */
  localIds: IntList;
  used: IntList;
}

export function newRouter(reducers: i32, outboxBytes: i32): Router {
  const router = newStruct<Router>();
  router.outboxes = allocate(reducers * offsetof<Outbox>());
  memory.fill(router.outboxes, 0, reducers * offsetof<Outbox>());
  router.reducers = reducers;
  router.outboxBytes = outboxBytes;
  router.localIds = newIntList();
  router.used = newIntList();
  return router;
}

function outboxOf(router: Router, reducer: i32): Outbox {
  return changetype<Outbox>(router.outboxes + reducer * offsetof<Outbox>());
}

const CACHE_LINE_BYTES = 64;
const FETCHED_BYTES = 1024;

/**
 * Readies an outbox for more bytes, unless it must be taken first. The processor does not foresee writes to so many
 * places, and waits for each line in turn. So this fetches several at once.
 */
function makeRoom(router: Router, outbox: Outbox, bytes: i32): bool {
  if (outbox.next + bytes > outbox.end) {
    if (outbox.next > outbox.start) return false;
    const size = max(2 * bytes, router.outboxBytes);
    outbox.start = outbox.next = reserve(size + 32);
    outbox.end = outbox.start + size;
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

/** Empties an outbox, and returns the bytes that it held. They stay in place until the next row is routed. */
export function takeOutbox(router: Router, reducer: i32): i32 {
  const outbox = outboxOf(router, reducer);
  const bytes = i32(outbox.next - outbox.start);
  outbox.next = outbox.fetched = outbox.start;
  return bytes;
}

/**
 * Routes the rows from `rows[first]` on, with the items that `offsets` and `ids` give each, or without `offsets` as
 * joined keys. Returns how far it got, which is less than `count` if an outbox is full.
 */
export function routeRows(
  router: Router,
  keys: Ints,
  rows: Ints,
  first: i32,
  count: i32,
  offsets: Ints,
  ids: Ints,
): i32 {
  const hasItems = changetype<usize>(offsets) !== 0;
  let outbox = outboxOf(router, 0);
  let lastKey: usize = 0;
  let lastLength = -1;
  let lastWord: u64 = 0;
  for (let i = first; i < count; i++) {
    const key = usize(keys[2 * rows[i]]);
    const length = keys[2 * rows[i] + 1] - i32(key);
    const word = wordOf(key, min(length, WORD_BYTES));
    const isShort = length <= WORD_BYTES;
    const from = hasItems ? offsets[i] : 0;
    const to = hasItems ? offsets[i + 1] : 0;
    const itemBytes = 4 * (to - from);
    let next = outbox.next;
    const continues = word === lastWord && length === lastLength && (isShort || sameBytes(key, lastKey, length));
    if (!continues || next + itemBytes > outbox.end) {
      const hash = isShort ? hashOfWord(word, length) : hashOf(key, length);
      const reducer = i32((u64(hash) * u64(router.reducers)) >> 32);
      const bytes = 8 + length + itemBytes;
      outbox = outboxOf(router, reducer);
      if (outbox.next + bytes > outbox.fetched && !makeRoom(router, outbox, bytes)) {
        router.full = reducer;
        return i;
      }
      next = outbox.next;
      store<i32>(next, (hasItems ? ITEMS_HEAD : JOINED_HEAD) | length);
      copyVectors(next + 4, key, length);
      next += 4 + ((length + 3) & ~3);
      lastKey = key;
      lastLength = length;
      lastWord = word;
    }
    for (let at = from; at < to; at++, next += 4) store<i32>(next, ids[at]);
    outbox.next = next;
  }
  return count;
}

/** Numbers the items of some runs from 0, and lists them at `list`, so that they stand alone. Returns the list's end. */
export function renumberItems(router: Router, runs: usize, end: usize, items: ByteTable, list: usize): usize {
  router.localIds.extendTo(items.members.length, 0xff);
  router.used.makeRoom(items.members.length + 1);
  const localIds = router.localIds.ints;
  const used = router.used.ints;
  let count = 0;
  for (let at = runs; at < end; ) {
    for (at = itemsOfRun(at); at < end && load<i32>(at) >= 0; at += 4) {
      const id = load<i32>(at);
      const isNew = localIds[id] >>> 31;
      const localId = select(count, localIds[id], isNew);
      localIds[id] = localId;
      used[count] = id;
      count += isNew;
      store<i32>(at, localId);
    }
  }
  let listEnd = list;
  for (let i = 0; i < count; i++) {
    localIds[used[i]] = -1;
    listEnd = listMember(items, used[i], listEnd);
  }
  return listEnd;
}

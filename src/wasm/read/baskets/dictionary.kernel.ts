// Interns items by comparing their bytes, so that equal hashes never merge two items.
import { find, sameBytes } from '../../common/bytes.kernel';
import { hashOf } from '../../common/hash.kernel';
import { allocate, copyVectors, Ints, newInts, newStruct, zeroInts } from '../../common/memory.kernel';

/** An item, followed in memory by its bytes. */
@unmanaged
export class Entry {
  hash: u32;
  length: i32;
  id: i32;
  /** The baskets that hold it. */
  count: i32;
  /** The last basket that held it, so that a repeat counts once. */
  lastBasket: i32;
  /** The entry that it counts as: itself, the one it is an alias of, or 0 if it is left out. */
  target: usize;

  @inline
  get text(): usize {
    return changetype<usize>(this) + offsetof<Entry>();
  }
}

@unmanaged
export class Dictionary {
  /** Open addressing: the address of an entry, or 0. */
  slots: Ints;
  slotMask: i32;
  entries: Ints;
  size: i32;
  textBytes: f64;
}

export function newDictionary(): Dictionary {
  const dictionary = newStruct<Dictionary>();
  resize(dictionary, 1 << 12);
  return dictionary;
}

export function dictionarySize(dictionary: Dictionary): i32 {
  return dictionary.size;
}

/** Room enough for `writeItems`. */
export function dictionaryBytes(dictionary: Dictionary): f64 {
  return dictionary.textBytes + 16;
}

/** Writes the items from id `first` on, each followed by the byte 0xff, and returns where they end. */
export function writeItems(dictionary: Dictionary, first: i32, to: usize): usize {
  let end = to;
  for (let id = first; id < dictionary.size; id++) {
    const entry = entryOf(dictionary, id);
    copyVectors(end, entry.text, entry.length);
    end += entry.length;
    store<u8>(end++, 0xff);
  }
  return end;
}

export function writeCountsAndHashes(dictionary: Dictionary, counts: Ints, hashes: Ints): void {
  for (let id = 0; id < dictionary.size; id++) {
    counts[id] = entryOf(dictionary, id).count;
    hashes[id] = entryOf(dictionary, id).hash;
  }
}

export function entryOf(dictionary: Dictionary, id: i32): Entry {
  return changetype<Entry>(dictionary.entries[id]);
}

function resize(dictionary: Dictionary, slotCount: i32): void {
  const old = dictionary.entries;
  dictionary.slots = zeroInts(slotCount);
  dictionary.slotMask = slotCount - 1;
  dictionary.entries = newInts(slotCount / 4);
  for (let id = 0; id < dictionary.size; id++) place(dictionary, changetype<Entry>(old[id]));
}

function place(dictionary: Dictionary, entry: Entry): void {
  let slot = entry.hash & dictionary.slotMask;
  while (dictionary.slots[slot] !== 0) slot = (slot + 1) & dictionary.slotMask;
  dictionary.slots[slot] = changetype<i32>(entry);
  dictionary.entries[entry.id] = changetype<i32>(entry);
}

function insert(dictionary: Dictionary, start: usize, length: i32, hash: u32): Entry {
  // A quarter full at most: a second probe is a mispredicted branch.
  if (4 * dictionary.size > dictionary.slotMask) resize(dictionary, 2 * (dictionary.slotMask + 1));
  const entry = changetype<Entry>(allocate(offsetof<Entry>() + length + 16));
  entry.hash = hash;
  entry.length = length;
  entry.id = dictionary.size++;
  dictionary.textBytes += length + 1;
  entry.count = 0;
  entry.lastBasket = -1;
  entry.target = changetype<usize>(entry);
  copyVectors(entry.text, start, length);
  place(dictionary, entry);
  return entry;
}

/** The address of the item's entry, or 0. */
function lookUp(dictionary: Dictionary, start: usize, length: i32, hash: u32): usize {
  const slots = dictionary.slots;
  const slotMask = dictionary.slotMask;
  for (let slot = hash & slotMask; slots[slot] !== 0; slot = (slot + 1) & slotMask) {
    const entry = changetype<Entry>(slots[slot]);
    if (entry.hash === hash && entry.length === length && sameBytes(entry.text, start, length)) return slots[slot];
  }
  return 0;
}

export function intern(dictionary: Dictionary, start: usize, length: i32, hash: u32): Entry {
  const known = lookUp(dictionary, start, length, hash);
  return known === 0 ? insert(dictionary, start, length, hash) : changetype<Entry>(known);
}

/** Makes an item count as the entry `target`, as nothing (0) or as itself (-1). Returns its entry. */
export function defineItem(dictionary: Dictionary, start: usize, length: i32, hash: u32, target: i32): Entry {
  const entry = intern(dictionary, start, length, hash);
  if (target >= 0) entry.target = usize(target);
  return entry;
}

/** Interns the items of a list as `writeItems` writes it, and adds `counts` to theirs unless it is 0. */
export function addListed(dictionary: Dictionary, list: usize, end: usize, counts: Ints): void {
  for (let start = list, index = 0; start < end; index++) {
    const length = i32(find(0xff, start, end) - start);
    const entry = intern(dictionary, start, length, hashOf(start, length));
    if (changetype<usize>(counts) !== 0) entry.count += counts[index];
    start += length + 1;
  }
}

/** Writes the id of each item, or -1 if the dictionary does not have it. Returns the number of items. */
export function findListed(dictionary: Dictionary, list: usize, end: usize, ids: Ints): i32 {
  let index = 0;
  for (let start = list; start < end; index++) {
    const length = i32(find(0xff, start, end) - start);
    const entry = lookUp(dictionary, start, length, hashOf(start, length));
    ids[index] = entry === 0 ? -1 : changetype<Entry>(entry).id;
    start += length + 1;
  }
  return index;
}

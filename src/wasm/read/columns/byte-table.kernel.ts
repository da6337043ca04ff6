// Numbers runs of bytes, by comparing them. Unlike a dictionary it can be emptied, so it serves for a part of a task.
import { sameBytes } from '../../common/bytes.kernel';
import { IntList, newIntList, newPool, Pool } from '../../common/growable.kernel';
import { hashOf, hashOfWord, WORD_BYTES, wordOf } from '../../common/hash.kernel';
import { copyVectors, Ints, keepAlive, newStruct, reserve } from '../../common/memory.kernel';

/** A run of bytes, which follow it in memory. */
@unmanaged
class Member {
  length: i32;

  @inline
  get text(): usize {
    return changetype<usize>(this) + offsetof<Member>();
  }
}

/** Most keys and ids are short enough to lie in their slot, and are then compared in one step. */
@unmanaged
export class Slot {
  /** The bytes if they fit. Otherwise their hash, above the address of their member. */
  word: u64;
  /** `EMPTY` for a slot that is not in use. */
  length: i32;
  /** The number of the bytes, unless the table's owner has put something else here. */
  value: i32;
}

export const EMPTY = -1;

@unmanaged
export class ByteTable {
  /** Open addressing. */
  slots: usize;
  slotMask: i32;
  members: IntList;
  pool: Pool;
  textBytes: i32;
}

/** Up to here a table is a quarter full at most, since a second probe is a mispredicted branch. Then it is half. */
const SPARSE_SLOTS = 1 << 15;
/** A table of few values, such as groups, can afford to have hardly any second probes. */
const TINY_SLOTS = 1 << 12;

export function newByteTable(): ByteTable {
  const table = newStruct<ByteTable>();
  table.members = newIntList();
  table.pool = newPool();
  makeSlots(table, 16);
  return table;
}

export function tableSize(table: ByteTable): i32 {
  return table.members.length;
}

export function tableTextBytes(table: ByteTable): i32 {
  return table.textBytes;
}

function emptySlots(table: ByteTable): void {
  memory.fill(table.slots, u8(EMPTY), usize(table.slotMask + 1) * offsetof<Slot>());
}

export function emptyTable(table: ByteTable): void {
  emptySlots(table);
  table.members.length = table.textBytes = 0;
  table.pool.empty();
}

function makeSlots(table: ByteTable, count: i32): void {
  table.slots = reserve(f64(count) * offsetof<Slot>());
  table.slotMask = count - 1;
  emptySlots(table);
}

function slotAt(table: ByteTable, index: u32): Slot {
  return changetype<Slot>(table.slots + usize(index & table.slotMask) * offsetof<Slot>());
}

function memberOf(table: ByteTable, id: i32): Member {
  return changetype<Member>(table.members.ints[id]);
}

function grow(table: ByteTable): void {
  const start = table.slots;
  const end = start + usize(table.slotMask + 1) * offsetof<Slot>();
  makeSlots(table, 2 * (table.slotMask + 1));
  for (let at = start; at < end; at += offsetof<Slot>()) {
    const old = changetype<Slot>(at);
    if (old.length === EMPTY) continue;
    let index = old.length <= WORD_BYTES ? hashOfWord(old.word, old.length) : u32(old.word >> 32);
    while (slotAt(table, index).length !== EMPTY) index++;
    v128.store(changetype<usize>(slotAt(table, index)), v128.load(at));
  }
}

function findLong(table: ByteTable, start: usize, length: i32, hash: u32): Slot {
  let slot = slotAt(table, hash);
  for (let index = hash; slot.length !== EMPTY; slot = slotAt(table, ++index)) {
    const mayMatch = u32(slot.word >> 32) === hash && slot.length === length;
    if (mayMatch && sameBytes(changetype<Member>(usize(slot.word)).text, start, length)) break;
  }
  return slot;
}

function findShort(table: ByteTable, word: u64, length: i32, hash: u32): Slot {
  let slot = slotAt(table, hash);
  for (let index = hash; ((slot.word ^ word) | u64(slot.length ^ length)) !== 0 && slot.length !== EMPTY; )
    slot = slotAt(table, ++index);
  return slot;
}

/** The slot that has these bytes, or else the empty one that they would get. */
export function findSlot(table: ByteTable, start: usize, length: i32): Slot {
  return length > WORD_BYTES ? findLong(table, start, length, hashOf(start, length)) : findWord(table, start, length);
}

/** The same for at most `WORD_BYTES`. It is small enough to be inlined in a hot loop. */
export function findWord(table: ByteTable, start: usize, length: i32): Slot {
  const word = wordOf(start, length);
  return findShort(table, word, length, hashOfWord(word, length));
}

/** Gives bytes the empty slot that `findSlot` has just found for them. Returns `value`. */
export function fillSlot(table: ByteTable, slot: Slot, start: usize, length: i32, value: i32): i32 {
  const member = changetype<Member>(table.pool.take((i32(offsetof<Member>()) + length + 3) & ~3));
  member.length = length;
  copyVectors(member.text, start, length);
  table.members.push(changetype<i32>(member));
  table.textBytes += length;
  slot.word =
    length <= WORD_BYTES ? wordOf(start, length) : (u64(hashOf(start, length)) << 32) | changetype<u32>(member);
  slot.length = length;
  slot.value = value;
  const slotsEach = table.slotMask < TINY_SLOTS / 2 ? 32 : table.slotMask < SPARSE_SLOTS ? 4 : 2;
  if (slotsEach * table.members.length > table.slotMask) grow(table);
  return value;
}

/** The number of these bytes, which is the size of the table if they are new. */
export function numberOf(table: ByteTable, start: usize, length: i32): i32 {
  const slot = findSlot(table, start, length);
  return slot.length === EMPTY ? fillSlot(table, slot, start, length, table.members.length) : slot.value;
}

export function memberStart(table: ByteTable, id: i32): usize {
  return memberOf(table, id).text;
}

export function memberLength(table: ByteTable, id: i32): i32 {
  return memberOf(table, id).length;
}

/** Adds a member to a list of items, in which each is followed by the byte 0xff. Returns the new end of the list. */
export function listMember(table: ByteTable, id: i32, to: usize): usize {
  const member = memberOf(table, id);
  copyVectors(to, member.text, member.length);
  store<u8>(to + member.length, 0xff);
  return to + member.length + 1;
}

/** Lists the members from number `first` on. */
export function listMembers(table: ByteTable, first: i32, to: usize): usize {
  let end = to;
  for (let id = first; id < table.members.length; id++) end = listMember(table, id, end);
  return end;
}

/** So many cache misses overlap, and what they fetch is still there when it is used. */
const FETCHED_TOGETHER = 256;

/** Writes the number of each span's bytes. In a large table that is several times faster than one at a time. */
export function numberSpans(table: ByteTable, spans: Ints, count: i32, numbers: Ints): void {
  for (let first = 0; first < count; first += FETCHED_TOGETHER) {
    const end = min(count, first + FETCHED_TOGETHER);
    // Until they are known, the numbers hold the hashes.
    for (let i = first; i < end; i++) {
      const length = spans[2 * i + 1] - spans[2 * i];
      numbers[i] =
        length > WORD_BYTES ? hashOf(spans[2 * i], length) : hashOfWord(wordOf(spans[2 * i], length), length);
    }
    let fetched = 0;
    for (let i = first; i < end; i++) fetched |= slotAt(table, numbers[i]).length;
    keepAlive(fetched);
    for (let i = first; i < end; i++) {
      const start = usize(spans[2 * i]);
      const length = spans[2 * i + 1] - i32(start);
      const slot =
        length > WORD_BYTES
          ? findLong(table, start, length, numbers[i])
          : findShort(table, wordOf(start, length), length, numbers[i]);
      numbers[i] = slot.length === EMPTY ? fillSlot(table, slot, start, length, table.members.length) : slot.value;
    }
  }
}

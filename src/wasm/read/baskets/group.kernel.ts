// Gathers rows that have the same key into one.
//
// Groups are found by a word: a key that is a number, or the place of a key's text in a table of those.

import { sameBytes } from '../../common/bytes.kernel';
import { IntList, newIntList } from '../../common/growable.kernel';
import { Ints, newInts, newStruct } from '../../common/memory.kernel';
import { ByteTable, emptyTable, newByteTable, numberSpans } from '../columns/byte-table.kernel';
import { areNumbers, isNumber, Keys, lengthOf, memberKey, SPREAD, startOf } from './keys.kernel';

// What has come for a key.
export const HAS_ROW = 1;
export const IS_JOINED = 2;

export const ROWS_AT_ONCE = 512;
const NO_GROUP = -1;

@unmanaged
class Group {
  word: i64;
  marks: i32;
  /** How many items it has. In `finishGroups`, the place of its next. */
  size: i32;
}

const GROUP_INTS = 4;

@unmanaged
class Grouper {
  groups: IntList;
  /** The group of a number, by open addressing, and that of each text. Either may be `NO_GROUP`. */
  slots: IntList;
  byText: IntList;
  /** What spreads numbers over the slots. A reducer's have products with `SPREAD` in one part of the range. */
  spread: u64;
  texts: ByteTable;
  /** Each item that has come, and its group. */
  arrived: IntList;
  owners: IntList;
  /** For some rows at a time: their texts without repeats, and the number of each text or group. */
  spans: Keys;
  numbers: Ints;
  // The output: the key and the items of each group.
  keys: IntList;
  offsets: IntList;
  items: IntList;
}

/** Growing would leave the lists' old memory behind, so they start with room for `expectedItems`. */
export function newGrouper(
  keys: IntList,
  offsets: IntList,
  items: IntList,
  expectedItems: i32,
  reducers: i32,
): Grouper {
  const grouper = newStruct<Grouper>();
  grouper.groups = newIntList();
  grouper.slots = newIntList();
  grouper.byText = newIntList();
  grouper.spread = SPREAD * u64(reducers);
  grouper.texts = newByteTable();
  grouper.arrived = newIntList();
  grouper.owners = newIntList();
  grouper.spans = changetype<Keys>(newInts(2 * ROWS_AT_ONCE));
  grouper.numbers = newInts(ROWS_AT_ONCE);
  grouper.keys = keys;
  grouper.offsets = offsets;
  grouper.items = items;
  grouper.arrived.makeRoom(expectedItems);
  grouper.owners.makeRoom(expectedItems);
  items.makeRoom(expectedItems);
  return grouper;
}

function groupAt(groups: Ints, id: i32): Group {
  return changetype<Group>(groups.address(GROUP_INTS * id));
}

function groupCount(grouper: Grouper): i32 {
  return grouper.groups.length / GROUP_INTS;
}

/** About the memory that it needs for what has come. */
export function groupedBytes(grouper: Grouper): f64 {
  return 12 * f64(grouper.arrived.length) + 64 * f64(groupCount(grouper)) + f64(grouper.texts.textBytes);
}

/** The slot of a number's group, or else the empty one that it would get. `mask` is one less than there are. */
function slotOf(slots: Ints, mask: i32, groups: Ints, spread: u64, word: i64): i32 {
  let slot = i32((u64(word) * spread) >> (32 + clz(mask)));
  for (let step = 1; slots[slot] !== NO_GROUP && groupAt(groups, slots[slot]).word !== word; step++)
    slot = (slot + step) & mask;
  return slot;
}

/** For this many more groups, with half of the slots in use at most. */
function makeRoom(grouper: Grouper, more: i32): void {
  const count = groupCount(grouper);
  const slots = grouper.slots;
  grouper.groups.makeRoom(GROUP_INTS * more);
  const wanted = 2 * (count - grouper.byText.length + more);
  if (wanted <= slots.length) return;
  slots.length = 0;
  slots.extendTo(1 << (32 - clz(wanted)), 0xff);
  const groups = grouper.groups.ints;
  for (let id = 0; id < count; id++) {
    const word = groupAt(groups, id).word;
    if (isNumber(word)) slots.ints[slotOf(slots.ints, slots.length - 1, groups, grouper.spread, word)] = id;
  }
}

/** Replaces each key that is text by its word. */
function numberTexts(grouper: Grouper, keys: Keys, count: i32): void {
  const spans = grouper.spans;
  let texts = 0;
  let last: i64 = 0;
  for (let row = 0; row < count; row++) {
    const key = keys[row];
    if (isNumber(key)) continue;
    if (lengthOf(key) !== lengthOf(last) || !sameBytes(startOf(key), startOf(last), lengthOf(key)))
      spans[texts++] = key;
    last = key;
    keys[row] = texts - 1;
  }
  numberSpans(grouper.texts, changetype<Ints>(spans), texts, grouper.numbers);
  grouper.byText.extendTo(grouper.texts.members.length, 0xff);
  for (let row = 0; row < count; row++) if (!isNumber(keys[row])) keys[row] = grouper.numbers[i32(keys[row])];
}

/** It may write 8 more. */
function fill(numbers: Ints, count: i32, value: i32): void {
  let i = 0;
  do {
    v128.store(numbers.address(i), i32x4.splat(value));
    v128.store(numbers.address(i), i32x4.splat(value), 16);
    i += 8;
  } while (i < count);
}

export function hasOneEach(offsets: Ints, count: i32): bool {
  let others = i32x4.splat(0);
  let row = 0;
  for (; row + 4 <= count; row += 4) {
    const sizes = i32x4.sub(v128.load(offsets.address(row), 4), v128.load(offsets.address(row)));
    others = v128.or(others, v128.xor(sizes, i32x4.splat(1)));
  }
  for (; row < count; row++) if (offsets[row + 1] - offsets[row] !== 1) return false;
  return !v128.any_true(others);
}

/** Writes the group of each word to `ids`. */
function findGroups(grouper: Grouper, words: Keys, count: i32, ids: Ints): void {
  const groups = grouper.groups.ints;
  const slots = grouper.slots.ints;
  const mask = grouper.slots.length - 1;
  const spread = grouper.spread;
  for (let row = 0; row < count; row++) {
    const word = words[row];
    const place = isNumber(word)
      ? slots.from(slotOf(slots, mask, groups, spread, word))
      : grouper.byText.ints.from(i32(word));
    let id = place[0];
    if (id === NO_GROUP) {
      id = groupCount(grouper);
      place[0] = id;
      grouper.groups.length += GROUP_INTS;
      groupAt(groups, id).word = word;
      groupAt(groups, id).marks = groupAt(groups, id).size = 0;
    }
    ids[row] = id;
  }
}

function tally(group: Group, mark: i32, items: i32): void {
  group.marks |= mark;
  group.size += items;
}

/** `owners` has a place for each item, as `offsets` counts them. */
function addWords(grouper: Grouper, words: Keys, offsets: Ints, count: i32, mark: i32, owners: Ints): void {
  const groups = grouper.groups.ints;
  const isSimple = hasOneEach(offsets, count);
  const ids = isSimple ? owners.from(offsets[0]) : grouper.numbers;
  findGroups(grouper, words, count, ids);
  if (isSimple) for (let row = 0; row < count; row++) tally(groupAt(groups, ids[row]), mark, 1);
  else
    for (let row = 0; row < count; row++) {
      const size = offsets[row + 1] - offsets[row];
      tally(groupAt(groups, ids[row]), mark, size);
      fill(owners.from(offsets[row]), size, ids[row]);
    }
}

/** Adds rows, of which no key is empty. It overwrites their keys. */
export function addToGroups(grouper: Grouper, keys: Keys, offsets: Ints, items: Ints, count: i32, mark: i32): void {
  const before = grouper.arrived.length;
  const added = offsets[count];
  grouper.arrived.makeRoom(added);
  grouper.owners.makeRoom(added + 1);
  memory.copy(grouper.arrived.ints.address(before), items.address(0), usize(added) << 2);
  grouper.arrived.length = grouper.owners.length = before + added;
  for (let first = 0; first < count; first += ROWS_AT_ONCE) {
    const rows = min(ROWS_AT_ONCE, count - first);
    const words = changetype<Keys>(keys.address(first));
    makeRoom(grouper, rows);
    if (!areNumbers(words, rows)) numberTexts(grouper, words, rows);
    addWords(grouper, words, offsets.from(first), rows, mark, grouper.owners.ints.from(before));
  }
}

/** Puts the groups that have all the `needed` marks in the output, returns their number, and starts afresh. */
export function finishGroups(grouper: Grouper, needed: i32, lastFirst: bool): i32 {
  const count = groupCount(grouper);
  const itemCount = grouper.arrived.length;
  grouper.keys.makeRoom(2 * count);
  grouper.offsets.makeRoom(count + 1);
  grouper.items.makeRoom(itemCount);
  const groups = grouper.groups.ints;
  const keys = changetype<Keys>(grouper.keys.ints);
  const offsets = grouper.offsets.ints;
  let kept = 0;
  // The items of the groups that are left out go to the far end.
  let leftOut = itemCount;
  offsets[0] = 0;
  for (let id = 0; id < count; id++) {
    const group = groupAt(groups, id);
    if ((group.marks & needed) === needed) {
      keys[kept] = isNumber(group.word) ? group.word : memberKey(grouper.texts, i32(group.word));
      offsets[kept + 1] = offsets[kept] + group.size;
      group.size = offsets[kept++];
    } else {
      leftOut -= group.size;
      group.size = leftOut;
    }
  }
  const owners = grouper.owners.ints;
  const arrived = grouper.arrived.ints;
  const items = grouper.items.ints;
  const step = lastFirst ? -1 : 1;
  for (let i = lastFirst ? itemCount - 1 : 0; u32(i) < u32(itemCount); i += step) {
    const group = groupAt(groups, owners[i]);
    const place = group.size;
    group.size = place + 1;
    items[place] = arrived[i];
  }

  emptyTable(grouper.texts);
  memory.fill(grouper.slots.ints.address(0), 0xff, usize(grouper.slots.length) << 2);
  grouper.groups.length = grouper.byText.length = grouper.arrived.length = grouper.owners.length = 0;
  return kept;
}

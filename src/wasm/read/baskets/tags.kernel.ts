// A row's group and its value travel among its items, as words.
//
// A tag is an item that names a group. It starts with a space, which no cleaned item does, and leads the items that it
// is for. A value is one to four words before its item. Each has a place and some decimal digits, so that the words of
// any number of rows add up exactly, place by place.

import { sameBytes } from '../../common/bytes.kernel';
import { Ints } from '../../common/memory.kernel';
import { Entry } from './dictionary.kernel';
import { hasOneEach } from './group.kernel';
import { areNumbers, isNumber, Keys, lengthOf, numberKey, startOf } from './keys.kernel';

/** The lowest two bits of a tag's handle, and of a value's word. That is negative, unlike a handle or an item's number. */
export const MARK = 2;
/** They count millionths, hundredths, tens of thousands and tens of billions. */
export const VALUE_PLACES = 4;

function isTag(word: i32): bool {
  return (word & (i32.MIN_VALUE | 3)) === MARK;
}

export function isValue(word: i32): bool {
  return (word & (i32.MIN_VALUE | 3)) === (i32.MIN_VALUE | MARK);
}

export function placeOfWord(word: i32): i32 {
  return (word >> 2) & 3;
}

export function digitsOfWord(word: i32): i32 {
  return (word << 1) >> 5;
}

function wordOf(place: i32, digits: f64): i32 {
  return i32.MIN_VALUE | (i32(digits) << 4) | (place << 2) | MARK;
}

/** A value is two doubles: its millionths, and any tens of thousands that those leave out. Returns the end of its words. */
function writeValue(value: usize, words: Ints, start: i32): i32 {
  const millionths = load<f64>(value);
  const hundredths = trunc(millionths / 1e4);
  let at = start;
  words[at] = wordOf(0, millionths - 1e4 * hundredths);
  at += i32(millionths !== 1e4 * hundredths);
  if (abs(hundredths) < 1e6 && load<f64>(value, 8) === 0) {
    words[at] = wordOf(1, hundredths);
    return at + 1;
  }
  const myriads = trunc(hundredths / 1e6);
  words[at] = wordOf(1, hundredths - 1e6 * myriads);
  const above = myriads + load<f64>(value, 8);
  const highest = trunc(above / 1e6);
  words[at + 1] = wordOf(2, above - 1e6 * highest);
  words[at + 2] = wordOf(3, highest);
  return at + 2 + i32(highest !== 0);
}

/**
 * Writes the product of two doubles as a value, for each of the rows from `first` on. Stops at a row whose product may
 * round to other millionths than the exact one would, or is no number, and returns how far it got.
 */
export function roundProducts(a: usize, b: usize, rows: Ints, first: i32, count: i32, values: usize): i32 {
  for (let i = first; i < count; i++) {
    const product = load<f64>(a + 8 * i) * (b === 0 ? 1 : load<f64>(b + 8 * i)) * 1e6;
    const rounded = nearest(product);
    if (!(abs(product - rounded) + abs(product) * 1e-15 < 0.5)) return i;
    v128.store(values + 16 * rows[i], f64x2(rounded, 0));
  }
  return count;
}

/** `offsets` and `ids` are a coded column. Keeps the rows that have a cell, notes its number, and returns how many. */
export function keepGrouped(rows: Ints, count: i32, offsets: Ints, ids: Ints, groups: Ints): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    groups[row] = ids[offsets[i]];
    rows[kept] = row;
    kept += i32(offsets[i + 1] > offsets[i]);
  }
  return kept;
}

function isSameKey(a: i64, b: i64): bool {
  if (isNumber(a | b)) return a === b;
  return lengthOf(a) === lengthOf(b) && sameBytes(startOf(a), startOf(b), lengthOf(a));
}

/** `markRows` for the usual case: keys that are numbers, an item in each row, and no values. */
function tagSingles(keys: Keys, items: Ints, tags: Ints, count: i32, ends: Ints, words: Ints): i32 {
  let made = 0;
  let lastKey: i64 = 0;
  let lastTag = 0;
  for (let i = 0; i < count; i++) {
    const key = keys[i];
    const tag = tags[i];
    const isNew = i32(key !== lastKey) | i32(tag !== lastTag);
    ends[made] = i + made;
    keys[made] = key;
    words[i + made] = tag;
    made += isNew;
    words[i + made] = items[i];
    lastKey = key;
    lastTag = tag;
  }
  ends[made] = count + made;
  return made;
}

/**
 * Puts each row's tag and value before its items, and makes one row of neighbours with the same key and tag. `groups`
 * and `values` go by the row of the batch, and either may be 0. Returns the number of rows, or the complement of the
 * place of one that has a value and several items.
 */
export function markRows(
  keys: Keys,
  offsets: Ints,
  items: Ints,
  rows: Ints,
  count: i32,
  groups: usize,
  tags: Ints,
  values: usize,
  ends: Ints,
  words: Ints,
): i32 {
  if (values === 0 && count > 0 && areNumbers(keys, count) && hasOneEach(offsets, count)) {
    // The offsets say nothing, so their room is free.
    for (let i = 0; i < count; i++) offsets[i] = tags[changetype<Ints>(groups)[rows[i]]];
    return tagSingles(keys, items, offsets, count, ends, words);
  }
  let made = 0;
  let length = 0;
  let lastKey: i64 = 0;
  let lastTag = 0;
  for (let i = 0; i < count; i++) {
    const key = keys[i];
    const tag = groups === 0 ? 0 : tags[changetype<Ints>(groups)[rows[i]]];
    // Where keys come in short runs, a branch would be mispredicted.
    const isNew = i32(!isSameKey(key, lastKey)) | i32(tag !== lastTag);
    ends[made] = length;
    keys[made] = key;
    made += isNew;
    words[length] = tag;
    length += isNew & i32(groups !== 0);
    lastKey = key;
    lastTag = tag;
    const end = offsets[i + 1];
    if (values !== 0 && end - offsets[i] > 1) return ~i;
    if (values !== 0 && end > offsets[i]) length = writeValue(values + 16 * rows[i], words, length);
    for (let at = offsets[i]; at < end; at++) words[length++] = items[at];
  }
  ends[made] = length;
  return made;
}

/** Drops each tag of a row that is the same as the one before it, in place. Returns the number of those that stay. */
export function dropRepeatedTags(offsets: Ints, words: Ints, rows: i32): i32 {
  let tags = 0;
  for (let row = 0, read = 0, written = 0; row < rows; row++) {
    let last = 0;
    for (const end = offsets[row + 1]; read < end; read++) {
      const word = words[read];
      const marks = i32(isTag(word));
      const isRepeated = marks & i32(word === last);
      words[written] = word;
      written += 1 - isRepeated;
      tags += marks - isRepeated;
      last = select(word, last, marks);
    }
    offsets[row + 1] = written;
  }
  return tags;
}

/** Starts a row at each tag, with a key that stands for the tag and the row that it was in. */
export function cutAtTags(offsets: Ints, words: Ints, rows: i32, keys: Keys, starts: Ints): void {
  let made = 0;
  for (let row = 0; row < rows; row++) {
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      if (!isTag(words[at])) continue;
      keys[made] = numberKey((u64(row) << 31) | u64(words[at]));
      starts[made++] = at;
    }
  }
  starts[made] = offsets[rows];
}

/**
 * Takes the values out of rows of handles, in place. `ends` and `valued` get the rows with their values, and with ids for
 * handles. An item that is rare or left out is dropped there, and so is a value that then has no item.
 */
export function takeValues(offsets: Ints, words: Ints, rows: i32, ends: Ints, valued: Ints): void {
  ends[0] = 0;
  for (let row = 0, read = 0, written = 0, length = 0; row < rows; row++) {
    let pending = length;
    for (const end = offsets[row + 1]; read < end; read++) {
      const word = words[read];
      if (isValue(word)) {
        valued[pending++] = word;
        continue;
      }
      words[written++] = word;
      if (word !== 0 && (word & 1) === 0) {
        valued[pending++] = changetype<Entry>(word & ~MARK).id;
        length = pending;
      } else if (isValue(words[read + 1])) pending = length;
    }
    offsets[row + 1] = written;
    ends[row + 1] = length;
  }
}

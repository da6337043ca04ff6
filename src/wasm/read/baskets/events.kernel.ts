// The order of a sequence travels among its items, as words of the kind that values have (tags.kernel.ts).
//
// A time leads the items that it is for. It is two 64-bit numbers, a whole one and a fraction, each cut into signed
// digits. A word has one digit and its place. The word for place 0 always comes, and comes first.

import { Ints } from '../../common/memory.kernel';
import { Entry } from './dictionary.kernel';
import { isValue, MARK } from './tags.kernel';

const DIGIT_BITS = 26;
const PLACES_OF_A_PART = 3;
/** The time 0. Events that go by their position all have it. */
const NEXT_EVENT = i32.MIN_VALUE | MARK;

function placeOf(word: i32): i32 {
  return (word >> 2) & 7;
}

export function startsTime(word: i32): bool {
  return placeOf(word) === 0;
}

export function isOfFraction(word: i32): bool {
  return placeOf(word) >= PLACES_OF_A_PART;
}

/** What a word adds to its part of a time. */
export function amountOf(word: i32): i64 {
  return i64((word << 1) >> 6) << (DIGIT_BITS * (placeOf(word) % PLACES_OF_A_PART));
}

function writePart(part: i64, firstPlace: i32, words: Ints, start: i32): i32 {
  let at = start;
  for (let rest = part, place = firstPlace; rest !== 0 || place === 0; place++) {
    const digit = (rest << (64 - DIGIT_BITS)) >> (64 - DIGIT_BITS);
    words[at++] = NEXT_EVENT | (i32(digit) << 5) | (place << 2);
    rest = (rest - digit) >> DIGIT_BITS;
  }
  return at;
}

/** Writes doubles as the times of their rows, unless one is no integer. Returns whether it did. */
export function wholeTimes(numbers: usize, rows: Ints, count: i32, times: usize): bool {
  for (let i = 0; i < count; i++) {
    const number = load<f64>(numbers + 8 * i);
    if (number - floor(number) !== 0) return false;
    v128.store(times + 16 * rows[i], i64x2(i64(number), 0));
  }
  return true;
}

/** Puts each row's time before its items. `times` go by the row of the batch, and are 0 if there are none. */
export function markTimes(
  offsets: Ints,
  items: Ints,
  rows: Ints,
  count: i32,
  times: usize,
  ends: Ints,
  words: Ints,
): void {
  let length = 0;
  for (let i = 0; i < count; i++) {
    ends[i] = length;
    if (times === 0) words[length++] = NEXT_EVENT;
    else {
      length = writePart(load<i64>(times + 16 * rows[i]), 0, words, length);
      length = writePart(load<i64>(times + 16 * rows[i], 8), PLACES_OF_A_PART, words, length);
    }
    for (let at = offsets[i]; at < offsets[i + 1]; at++) words[length++] = items[at];
  }
  ends[count] = length;
}

/**
 * For rows that are whole sequences. Each item is an event, unless `separator` is the number of the item that ends one.
 * It puts the items' `handles` in their place.
 */
export function markEvents(
  offsets: Ints,
  items: Ints,
  count: i32,
  separator: i32,
  handles: Ints,
  ends: Ints,
  words: Ints,
): void {
  let length = 0;
  for (let row = 0; row < count; row++) {
    ends[row] = length;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) {
      if (separator < 0 || at === offsets[row] || items[at] === separator) words[length++] = NEXT_EVENT;
      if (items[at] !== separator) words[length++] = handles[items[at]];
    }
  }
  ends[count] = length;
}

/**
 * Takes the times out of rows of handles, in place. `ends` and `timed` get the rows with their times, and with ids for
 * handles. A time stays if it had an item, be that ever so rare, since it takes up a position.
 */
export function takeTimes(offsets: Ints, words: Ints, rows: i32, ends: Ints, timed: Ints): void {
  ends[0] = 0;
  for (let row = 0, read = 0, written = 0, length = 0; row < rows; row++) {
    let pending = length;
    for (const end = offsets[row + 1]; read < end; read++) {
      const word = words[read];
      if (isValue(word)) {
        if (startsTime(word)) pending = length;
        timed[pending++] = word;
      } else if (word !== 0) {
        words[written++] = word;
        if ((word & 1) === 0) timed[pending++] = changetype<Entry>(word).id;
        length = pending;
      }
    }
    offsets[row + 1] = written;
    ends[row + 1] = length;
  }
}

// The key of each row: its cleaned cells in the key columns, with a byte between them that UTF-8 never has.
//
// A key is held in 64 bits. If its text is the usual spelling of a whole number below 2⁶³, it is that number with the
// sign bit set, however the file stores it. Any other is the start of its text, with the end in the high half.

import { BACKSLASH, SPACE, skipSpaces, skipSpacesBack } from '../../common/bytes.kernel';
import { Pool } from '../../common/growable.kernel';
import { isAscii } from '../../common/hash.kernel';
import { copyVectors, Ints } from '../../common/memory.kernel';
import { writeDigits } from '../../write/digits.kernel';
import { ByteTable, EMPTY, findSlot, memberLength, memberStart, numberOf } from '../columns/byte-table.kernel';
import { addWhole, Coder } from '../columns/coder.kernel';
import { Column, isNullMark } from '../columns/columns.kernel';

export const NEXT_COLUMN = 0xfe;

/** 2⁶⁴ over the golden ratio. Numbers that count up, as most keys do, have products with it that lie evenly apart. */
export const SPREAD: u64 = 0x9e3779b97f4a7c15;

const MOST_DIGITS = 19;
const ZERO = 0x30;
const ZEROS: u64 = 0x3030303030303030;
const SPELLED = memory.data(64);

@unmanaged
export class Keys {
  @inline
  @operator('[]')
  get(index: i32): i64 {
    return load<i64>(this.address(index));
  }

  @inline
  @operator('[]=')
  set(index: i32, key: i64): void {
    store<i64>(this.address(index), key);
  }

  @inline
  address(index: i32): usize {
    return changetype<usize>(this) + (usize(index) << 3);
  }
}

export function isNumber(key: i64): bool {
  return key < 0;
}

export function areNumbers(keys: Keys, count: i32): bool {
  let both = i64x2.splat(keys[count - 1]);
  for (let i = 0; i + 1 < count; i += 2) both = v128.and(both, v128.load(keys.address(i)));
  return i64x2.bitmask(both) === 3;
}

export function numberKey(number: u64): i64 {
  return i64(number) | i64.MIN_VALUE;
}

export function numberIn(key: i64): u64 {
  return u64(key & i64.MAX_VALUE);
}

export function textKey(start: usize, length: i32): i64 {
  return i64(start) | (i64(start + length) << 32);
}

export function startOf(key: i64): usize {
  return usize(key);
}

export function lengthOf(key: i64): i32 {
  return i32(key >> 32) - i32(key);
}

export function memberKey(table: ByteTable, id: i32): i64 {
  return textKey(memberStart(table, id), memberLength(table, id));
}

/** The key as text. That of a number lasts until the next call. */
function spelled(key: i64): i64 {
  return isNumber(key) ? textKey(SPELLED, i32(writeDigits(numberIn(key), SPELLED) - SPELLED)) : key;
}

/** The value of one to eight digits, or -1 if any byte is none. The multiplications join them in twos, fours and eights. */
function valueOfDigits(start: usize, length: i32): i64 {
  const digits = (load<u64>(start) ^ ZEROS) << (64 - 8 * length);
  if (((digits + 0x7676767676767676) | digits) & 0x8080808080808080) return -1;
  const twos = ((digits * 2561) >> 8) & 0x00ff00ff00ff00ff;
  const fours = ((twos * 6553601) >> 16) & 0x0000ffff0000ffff;
  return i64((fours * 42949672960001) >> 32);
}

/** The number that a text is the usual spelling of, or a negative one. */
function parseNumber(start: usize, length: i32): i64 {
  if (u32(length - 1) >= u32(MOST_DIGITS) || (length > 1 && load<u8>(start) === ZERO)) return -1;
  let done = ((length - 1) & 7) + 1;
  let number = valueOfDigits(start, done);
  for (; done < length && number >= 0; done += 8) {
    const more = valueOfDigits(start + done, 8);
    number = more < 0 ? -1 : number * 100000000 + more;
  }
  return number;
}

/** Trims a cell, and has the coder clean it if it is not ASCII. */
function cleaned(from: usize, to: usize, coder: Coder): i64 {
  if (isNullMark(from, to)) return 0;
  const start = skipSpaces(from, to);
  const end = skipSpacesBack(start, to);
  if (isAscii(start, i32(end - start))) return textKey(start, i32(end - start));
  coder.ids.length = 0;
  addWhole(coder, start, end);
  return coder.ids.length > 0 ? memberKey(coder.items, coder.ids.ints[0]) : 0;
}

// From here on, `keys` has a key for each row of the batch, and `rows` lists the rows in use.

/** Makes one column's cells the keys. Unless they are `whole` keys, they stay text. */
export function readKeys(keys: Keys, column: Column, rows: Ints, count: i32, coder: Coder, whole: bool): void {
  const isDense = column.isDense;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    if (!isDense && column.offsets[row] === column.offsets[row + 1]) {
      keys[row] = 0;
      continue;
    }
    const span = column.spanOf(column.firstValue(row));
    const start = span[0];
    const end = span[1];
    let key = textKey(start, end - start);
    let number = whole ? parseNumber(start, end - start) : -1;
    if (number < 0) {
      const first = i32(load<u8>(start));
      const isTrimmed = end > start && min(first, i32(load<u8>(end - 1))) > SPACE && first !== BACKSLASH;
      if (!isTrimmed || !isAscii(start, end - start)) {
        key = cleaned(start, end, coder);
        if (whole) number = parseNumber(startOf(key), lengthOf(key));
      }
    }
    keys[row] = number < 0 ? key : numberKey(number);
  }
}

/** Makes the keys of `count` integers of 4 or 8 bytes, and returns whether it could: the sign bit must be free. */
export function readIntegerKeys(keys: Keys, integers: usize, width: i32, codes: Ints, count: i32): bool {
  // A number whose sign bit was set comes out as no number.
  if (changetype<usize>(codes) !== 0) {
    for (let row = 0; row < count; row++) {
      const at = integers + usize(codes[row] * width);
      keys[row] = (width === 8 ? load<i64>(at) : i64(load<i32>(at))) ^ i64.MIN_VALUE;
    }
  } else {
    const signs = i64x2.splat(i64.MIN_VALUE);
    for (let row = 0; row < count; row += 2) {
      const at = integers + usize(row * width);
      v128.store(keys.address(row), v128.xor(width === 8 ? v128.load(at) : v128.load32x2_s(at), signs));
    }
  }
  return areNumbers(keys, count);
}

/** Lengthens each key by that of `more`, in a copy that `pool` holds. */
export function appendKeys(keys: Keys, more: Keys, rows: Ints, count: i32, pool: Pool): void {
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    const length = lengthOf(keys[row]);
    const added = lengthOf(more[row]);
    const copy = pool.take(length + 1 + added);
    copyVectors(copy, startOf(keys[row]), length);
    store<u8>(copy + length, NEXT_COLUMN);
    copyVectors(copy + length + 1, startOf(more[row]), added);
    keys[row] = textKey(copy, length + 1 + added);
  }
}

/** Keeps the rows that have text in any of their key's `columns`, and returns their number. */
export function keepKeyed(keys: Keys, rows: Ints, count: i32, columns: i32): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    rows[kept] = row;
    kept += i32(isNumber(keys[row])) | i32(lengthOf(keys[row]) >= columns);
  }
  return kept;
}

/** Keeps the rows whose key the table has, and returns their number. */
export function keepKeysIn(keys: Keys, rows: Ints, count: i32, table: ByteTable): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const text = spelled(keys[rows[i]]);
    if (findSlot(table, startOf(text), lengthOf(text)).length !== EMPTY) rows[kept++] = rows[i];
  }
  return kept;
}

/** Adds the rows' keys to the table until it has `most`. */
export function collectKeys(keys: Keys, rows: Ints, count: i32, table: ByteTable, most: i32): void {
  for (let i = 0; i < count && table.members.length < most; i++) {
    const text = spelled(keys[rows[i]]);
    numberOf(table, startOf(text), lengthOf(text));
  }
}

/** Moves the keys of the rows in use to the front. */
export function closeGaps(keys: Keys, rows: Ints, count: i32): void {
  if (count > 0 && rows[count - 1] >= count) for (let i = 0; i < count; i++) keys[i] = keys[rows[i]];
}

/** Writes where the text of each key starts, and returns their length in all. With `text`, it writes them there too. */
export function spellKeys(keys: Keys, count: i32, offsets: Ints, text: usize): i32 {
  offsets[0] = 0;
  for (let i = 0; i < count; i++) {
    const key = spelled(keys[i]);
    if (text !== 0) copyVectors(text + offsets[i], startOf(key), lengthOf(key));
    offsets[i + 1] = offsets[i] + lengthOf(key);
  }
  return offsets[count];
}

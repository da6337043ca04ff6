// Takes out of cells what is no part of their value: a mark for a missing one, or the way a program printed a number.

import { find, SPACE, skipSpaces, skipSpacesBack } from '../../common/bytes.kernel';
import { Ints } from '../../common/memory.kernel';
import { ByteTable, EMPTY, findSlot, tableSize } from '../columns/byte-table.kernel';
import { RECORD_CELLS, RECORD_FIRST_CELL, RECORD_INTS } from './split.kernel';

/** For `tidyRecords`. */
export const EVERY_COLUMN = -1;

const ZERO = 0x30;
const POINT = 0x2e;
/** The two bytes `e+`. */
const PLUS_EXPONENT = 0x2b65;
const MINUS = 0x2d;
const APOSTROPHE = 0x27;
const QUOTE = 0x22;
const OPEN_CALL = 0x28;
const CLOSE_CALL = 0x29;
/** The three bytes `np.`. */
const NUMPY = 0x2e706e;

function spanOf(start: usize, end: usize): u64 {
  return (u64(start) << 32) | u64(end);
}

function startOf(span: u64): usize {
  return usize(span >> 32);
}

/** The end of a cell, or of the 2 in 2.0. */
function endOfWhole(start: usize, end: usize, mark: i32): usize {
  const digits = start + usize(load<u8>(start) === MINUS);
  let point = digits;
  while (point < end && u32(load<u8>(point) - ZERO) < 10) point++;
  if (point === digits || point >= end || i32(load<u8>(point)) !== mark) return end;
  for (let at = point + 1; at < end; at++) if (load<u8>(at) !== ZERO) return end;
  return point;
}

/** Writes 27 over the 2.700e+01 that NumPy saves, and pads it with spaces. Any other text stays. */
function undoExponent(start: usize, end: usize): void {
  if (end - start < 7 || load<u8>(start + 1) !== POINT || load<u16>(end - 4) !== PLUS_EXPONENT) return;
  const wholeEnd = start + 2 + usize(10 * (load<u8>(end - 2) - ZERO)) + usize(load<u8>(end - 1) - ZERO);
  if (wholeEnd > end - 4) return;
  for (let at = wholeEnd; at < end - 4; at++) if (load<u8>(at) !== ZERO) return;
  store<u8>(start + 1, load<u8>(start));
  store<u8>(start, SPACE);
  memory.fill(wholeEnd, u8(SPACE), end - wholeEnd);
}

/** `mark` is the decimal mark of printed numbers, or 0 if they stay as they are. */
function keptPart(missing: ByteTable, mark: i32, from: usize, to: usize): u64 {
  if (mark !== 0) undoExponent(from, to);
  let start = skipSpaces(from, to);
  let end = skipSpacesBack(start, to);
  if (mark !== 0 && end - start > 4 && (load<u32>(start) & 0xffffff) === NUMPY && load<u8>(end - 1) === CLOSE_CALL) {
    const open = find(OPEN_CALL, start, end);
    const first = i32(load<u8>(open + 1));
    if (open + 3 < end && (first === APOSTROPHE || first === QUOTE)) return spanOf(open + 2, end - 2);
    if (open < end) {
      start = open + 1;
      end--;
    }
  }
  if (tableSize(missing) > 0 && findSlot(missing, start, i32(end - start)).length !== EMPTY) return spanOf(from, from);
  return spanOf(start, mark !== 0 ? endOfWhole(start, end, mark) : end);
}

/** Writes the spans from `first` up to `end` again, each around what is kept of its text. */
export function tidySpans(missing: ByteTable, mark: i32, spans: Ints, first: i32, end: i32, tidied: Ints): void {
  for (let value = first; value < end; value++) {
    const kept = keptPart(missing, mark, spans[2 * value], spans[2 * value + 1]);
    tidied[2 * value] = i32(startOf(kept));
    tidied[2 * value + 1] = i32(kept);
  }
}

/** Overwrites with spaces what is not kept of the records' cells in one column, or in all. */
export function tidyRecords(missing: ByteTable, mark: i32, bounds: Ints, records: Ints, count: i32, column: i32): void {
  for (let i = 0; i < count; i++) {
    const cells = bounds.from(records[RECORD_INTS * i + RECORD_FIRST_CELL]);
    const width = records[RECORD_INTS * i + RECORD_CELLS];
    for (let cell = max(0, column); cell < (column === EVERY_COLUMN ? width : min(width, column + 1)); cell++) {
      const to = usize(cells[cell + 1] - 1);
      const kept = keptPart(missing, mark, cells[cell], to);
      for (let at = usize(cells[cell]); at < startOf(kept); at++) store<u8>(at, SPACE);
      for (let at = usize(u32(kept)); at < to; at++) store<u8>(at, SPACE);
    }
  }
}

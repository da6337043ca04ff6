// Writes the columns of a table as rows of text. What stands around a cell is given, so it knows no format.

import { copyVectors, Ints, newStruct } from '../common/memory.kernel';
import { DOUBLE_BYTES, writeShortest } from './doubles.kernel';

// A column's marks: what opens and closes a cell, and the whole cells that stand for numbers which are not finite.
const OPEN = 0;
const CLOSE = 1;
const INFINITE = 2;
const MINUS_INFINITE = 3;
const NOT_A_NUMBER = 4;
const MARKS = 5;

@unmanaged
class TextList {
  bytes: usize;
  offsets: Ints;

  @inline
  lengthOf(index: i32): usize {
    return usize(this.offsets[index + 1] - this.offsets[index]);
  }

  /** It may write 16 bytes past the end that it returns. */
  @inline
  write(index: i32, to: usize): usize {
    const length = this.lengthOf(index);
    copyVectors(to, this.bytes + this.offsets[index], length);
    return to + length;
  }
}

export function newTextList(bytes: usize, offsets: Ints): TextList {
  const list = newStruct<TextList>();
  list.bytes = bytes;
  list.offsets = offsets;
  return list;
}

export function textsFrom(list: TextList, first: i32): TextList {
  return newTextList(list.bytes, list.offsets.from(first));
}

@unmanaged
class CellColumn {
  marks: TextList;
  /** The address of the next column, or 0. */
  next: usize;

  /** The address of its doubles, or 0 if it has texts. */
  numbers: usize;
  /** A sorted column repeats its numbers, and copying their digits is faster than finding them. */
  lastNumber: f64;
  lastDigits: usize;
  lastLength: usize;

  /** Row `r` has the texts whose indexes lie from `lists[r]` up to `lists[r + 1]`. Each ends with a separator. */
  texts: TextList;
  lists: Ints;
  indexes: Ints;
  separatorLength: usize;
}

export function newNumberCells(marks: TextList, next: usize, numbers: usize): CellColumn {
  const column = newStruct<CellColumn>();
  column.marks = marks;
  column.next = next;
  column.numbers = numbers;
  return column;
}

export function newTextCells(
  marks: TextList,
  next: usize,
  texts: TextList,
  lists: Ints,
  indexes: Ints,
  separatorLength: usize,
): CellColumn {
  const column = newNumberCells(marks, next, 0);
  column.texts = texts;
  column.lists = lists;
  column.indexes = indexes;
  column.separatorLength = separatorLength;
  return column;
}

function writeNumberCell(column: CellColumn, row: i32, to: usize): usize {
  const marks = column.marks;
  const number = load<f64>(column.numbers + (usize(row) << 3));
  if (!(abs(number) < Infinity))
    return marks.write(number > 0 ? INFINITE : number < 0 ? MINUS_INFINITE : NOT_A_NUMBER, to);
  const digits = marks.write(OPEN, to);
  if (number === column.lastNumber) {
    copyVectors(digits, column.lastDigits, column.lastLength);
  } else {
    column.lastNumber = number;
    column.lastDigits = digits;
    column.lastLength = writeShortest(number, digits) - digits;
  }
  return marks.write(CLOSE, digits + column.lastLength);
}

/** Returns 0 if the cell would pass `end`. */
function writeTextCell(column: CellColumn, row: i32, to: usize, end: usize): usize {
  const texts = column.texts;
  const indexes = column.indexes;
  const first = column.lists[row];
  const last = column.lists[row + 1];
  let out = column.marks.write(OPEN, to);
  for (let i = first; i < last; i++) {
    if (out + texts.lengthOf(indexes[i]) > end) return 0;
    out = texts.write(indexes[i], out);
  }
  return column.marks.write(CLOSE, last > first ? out - column.separatorLength : out);
}

/** How far past its `end` a row may reach. */
export function rowOverhang(first: usize): usize {
  let bytes: usize = 16;
  for (let at = first; at; at = changetype<CellColumn>(at).next)
    bytes += DOUBLE_BYTES + changetype<CellColumn>(at).marks.offsets[MARKS];
  return bytes;
}

/** Writes whole rows, from `cursor[0]` on, until they reach `end`. Moves the cursor, and returns where they stop. */
export function writeTableRows(first: usize, cursor: Ints, rows: i32, start: usize, end: usize): usize {
  for (let at = first; at; at = changetype<CellColumn>(at).next) changetype<CellColumn>(at).lastNumber = NaN;
  let written = start;
  for (let row = cursor[0]; row < rows && written < end; cursor[0] = ++row) {
    let out = written;
    for (let at = first; at; at = changetype<CellColumn>(at).next) {
      const column = changetype<CellColumn>(at);
      out = column.numbers ? writeNumberCell(column, row, out) : writeTextCell(column, row, out, end);
      if (!out) return written;
    }
    written = out;
  }
  return written;
}

/** Strings together the texts that `count` indexes name, and overwrites each index with where its text ends. */
export function gatherTexts(texts: TextList, indexes: Ints, count: i32, start: usize): usize {
  let out = start;
  for (let i = 0; i < count; i++) {
    out = texts.write(indexes[i], out);
    indexes[i] = i32(out - start);
  }
  return out;
}

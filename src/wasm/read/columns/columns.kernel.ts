// One column of a batch of rows, whatever format it came from. See ../columns.ts for what its parts mean.
import { Ints, newStruct } from '../../common/memory.kernel';

/** The two bytes `\N`, which database dumps write for a missing value. */
const NULL_MARK = 0x4e5c;

@unmanaged
export class Column {
  spans: Ints;
  codes: Ints;
  offsets: Ints;
  lists: usize;

  /** Whether each row has one value. */
  @inline
  get isDense(): bool {
    return changetype<usize>(this.offsets) === 0;
  }

  /** The values of a row are those from its first up to the next row's. */
  @inline
  firstValue(row: i32): i32 {
    return this.isDense ? row : this.offsets[row];
  }

  @inline
  isList(row: i32): bool {
    return this.lists !== 0 && load<u8>(this.lists + row) !== 0;
  }

  @inline
  get hasCodes(): bool {
    return changetype<usize>(this.codes) !== 0;
  }

  /** The start and the end of a value's text. */
  @inline
  spanOf(value: i32): Ints {
    return this.spans.from(2 * (this.hasCodes ? this.codes[value] : value));
  }
}

export function newColumn(): Column {
  return newStruct<Column>();
}

export function setColumn(column: Column, spans: Ints, codes: Ints, offsets: Ints, lists: usize): Column {
  column.spans = spans;
  column.codes = codes;
  column.offsets = offsets;
  column.lists = lists;
  return column;
}

export function isNullMark(start: usize, end: usize): bool {
  return end - start === 2 && load<u16>(start) === NULL_MARK;
}

/** Writes `first` and the numbers after it. It may write 3 more. */
export function countFrom(first: i32, numbers: Ints, count: i32): void {
  let four = i32x4.add(i32x4.splat(first), i32x4(0, 1, 2, 3));
  for (let i = 0; i < count; i += 4) {
    v128.store(numbers.address(i), four);
    four = i32x4.add(four, i32x4.splat(4));
  }
}

/** Replaces each number by the entry of `table` that it is the index of. */
export function translate(numbers: Ints, count: i32, table: Ints): void {
  for (let i = 0; i < count; i++) numbers[i] = table[numbers[i]];
}

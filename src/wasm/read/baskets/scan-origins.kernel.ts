// The scans of scan.kernel.ts a row at a time, so as to note in `origins` which row each basket of the output came from.
import { Ints } from '../../common/memory.kernel';
import { outputRows, Scanner, scanHandles, scanRecords } from './scan.kernel';

export function traceRecords(
  scanner: Scanner,
  origins: Ints,
  text: usize,
  end: usize,
  allAscii: bool,
  lowercaseCopy: usize,
  bounds: Ints,
  records: Ints,
  rows: Ints,
  count: i32,
): void {
  for (let i = 0; i < count; i++) {
    origins[outputRows(scanner)] = i;
    // The first call makes the copy in lower case of all the text.
    scanRecords(scanner, text, i === 0 ? end : text, allAscii, lowercaseCopy, bounds, records, rows.from(i), 1);
  }
}

export function traceHandles(
  scanner: Scanner,
  origins: Ints,
  offsets: Ints,
  handles: Ints,
  copies: usize,
  first: i32,
  rows: i32,
  full: i32,
  longest: i32,
): i32 {
  for (let row = first; row < rows; row++) {
    let basket = outputRows(scanner);
    const next = scanHandles(scanner, offsets, handles, copies, row, row + 1, full, longest);
    while (basket < outputRows(scanner)) origins[basket++] = row;
    if (next === row) return row;
  }
  return rows;
}

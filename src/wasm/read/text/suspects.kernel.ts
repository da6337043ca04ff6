// Finds the records that may be no data, by their first filled cell. The host looks closer at those.
import { sameBytes, skipSpaces, skipSpacesBack } from '../../common/bytes.kernel';
import { Ints } from '../../common/memory.kernel';
import { RECORD_CELLS, RECORD_FIRST_CELL, RECORD_INTS } from './split.kernel';

const TOTAL: u64 = 0x6c61746f74;
const TOTAL_BYTES = 5;
const LOWER_CASE: u64 = 0x2020202020;
const BYTE_ORDER_MARK = 0xbfbbef;

function saysTotal(at: usize): bool {
  return ((load<u64>(at) | LOWER_CASE) & 0xffffffffff) === TOTAL;
}

function isSuspect(start: usize, end: usize, name: usize, nameLength: i32): bool {
  const length = i32(end - start);
  if (length === nameLength && load<u8>(start) === load<u8>(name) && sameBytes(start, name, length)) return true;
  // Files that were joined end to end each bring their mark.
  if ((load<u32>(start) & 0xffffff) === BYTE_ORDER_MARK) return true;
  return length >= TOTAL_BYTES && (saysTotal(start) || saysTotal(end - TOTAL_BYTES));
}

/** The first record from `first` on that starts with the header's first name or speaks of a total, or `count`. */
export function nextSuspect(bounds: Ints, records: Ints, first: i32, count: i32, name: usize, nameLength: i32): i32 {
  for (let i = first; i < count; i++) {
    const cells = bounds.from(records[RECORD_INTS * i + RECORD_FIRST_CELL]);
    for (let cell = 0; cell < records[RECORD_INTS * i + RECORD_CELLS]; cell++) {
      const end = usize(cells[cell + 1] - 1);
      const start = skipSpaces(cells[cell], end);
      if (start === end) continue;
      if (isSuspect(start, skipSpacesBack(start, end), name, nameLength)) return i;
      break;
    }
  }
  return count;
}

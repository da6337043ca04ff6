// The key of each row: its cleaned cells in the key columns, with a byte between them that UTF-8 never has.

import { BACKSLASH, SPACE, skipSpaces, skipSpacesBack } from '../../common/bytes.kernel';
import { Pool } from '../../common/growable.kernel';
import { isAscii } from '../../common/hash.kernel';
import { copyVectors, Ints } from '../../common/memory.kernel';
import { ByteTable, EMPTY, findSlot, memberLength, memberStart, numberOf } from '../columns/byte-table.kernel';
import { addWhole, Coder } from '../columns/coder.kernel';
import { Column, isNullMark } from '../columns/columns.kernel';

export const NEXT_COLUMN = 0xfe;

// `keys` has the start and the end of a key for each row of the batch, and `rows` lists the rows in use.

/** Trims a key, and has the coder clean it if it is not ASCII. */
function cleanKey(key: Ints, coder: Coder): void {
  const end = isNullMark(key[0], key[1]) ? key[0] : key[1];
  key[0] = i32(skipSpaces(key[0], end));
  key[1] = i32(skipSpacesBack(key[0], end));
  if (isAscii(key[0], key[1] - key[0])) return;
  coder.ids.length = 0;
  addWhole(coder, key[0], key[1]);
  const id = coder.ids.length > 0 ? coder.ids.ints[0] : -1;
  if (id >= 0) key[0] = i32(memberStart(coder.items, id));
  key[1] = key[0] + (id >= 0 ? memberLength(coder.items, id) : 0);
}

/** Makes one column's cells the keys. */
export function readKeys(keys: Ints, column: Column, rows: Ints, count: i32, coder: Coder): void {
  const isDense = column.isDense;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    const key = keys.from(2 * row);
    if (!isDense && column.offsets[row] === column.offsets[row + 1]) {
      key[0] = key[1] = 0;
      continue;
    }
    const span = column.spanOf(column.firstValue(row));
    const start = span[0];
    const end = span[1];
    key[0] = start;
    key[1] = end;
    const first = i32(load<u8>(start));
    const isTrimmed = min(first, i32(load<u8>(end - 1))) > SPACE && first !== BACKSLASH;
    if (!isTrimmed || !isAscii(start, end - start)) cleanKey(key, coder);
  }
}

/** Lengthens each key by that of `more`, in a copy that `pool` holds. */
export function appendKeys(keys: Ints, more: Ints, rows: Ints, count: i32, pool: Pool): void {
  for (let i = 0; i < count; i++) {
    const at = 2 * rows[i];
    const length = keys[at + 1] - keys[at];
    const added = more[at + 1] - more[at];
    const copy = pool.take(length + 1 + added);
    copyVectors(copy, keys[at], length);
    store<u8>(copy + length, NEXT_COLUMN);
    copyVectors(copy + length + 1, more[at], added);
    keys[at] = i32(copy);
    keys[at + 1] = i32(copy) + length + 1 + added;
  }
}

/** Keeps the rows that have text in any of their key's `columns`, and returns their number. */
export function keepKeyed(keys: Ints, rows: Ints, count: i32, columns: i32): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    rows[kept] = row;
    kept += i32(keys[2 * row + 1] - keys[2 * row] >= columns);
  }
  return kept;
}

/** Keeps the rows whose key the table has, and returns their number. */
export function keepKeysIn(keys: Ints, rows: Ints, count: i32, table: ByteTable): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const row = rows[i];
    const length = keys[2 * row + 1] - keys[2 * row];
    if (findSlot(table, keys[2 * row], length).length !== EMPTY) rows[kept++] = row;
  }
  return kept;
}

/** Adds the rows' keys to the table until it has `most`. */
export function collectKeys(keys: Ints, rows: Ints, count: i32, table: ByteTable, most: i32): void {
  for (let i = 0; i < count && table.members.length < most; i++)
    numberOf(table, keys[2 * rows[i]], keys[2 * rows[i] + 1] - keys[2 * rows[i]]);
}

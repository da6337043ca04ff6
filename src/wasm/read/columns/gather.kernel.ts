// Gathers the items of a batch column by column, and hands them over row by row.
//
// `ids` has the items, column after column. `ends` starts with 0, and then has for each column and each row of the batch
// where that cell's items end.
import { IntList } from '../../common/growable.kernel';
import { Ints } from '../../common/memory.kernel';

/** In the place of an id. */
export const NO_ITEM = -1;

/**
 * Adds the cells of `count` listed rows. Without `offsets`, each has one number. With `meanings`, a number stands for
 * the id at that place of it.
 */
export function gatherColumn(
  ids: IntList,
  ends: IntList,
  batchRows: i32,
  rows: Ints,
  count: i32,
  offsets: usize,
  numbers: Ints,
  meanings: usize,
): void {
  if (ends.length === 0) ends.push(0);
  ends.makeRoom(batchRows);
  ids.makeRoom(offsets === 0 ? count : changetype<Ints>(offsets)[count]);
  const cellEnds = ends.ints.from(ends.length);
  const gathered = ids.ints;
  let length = ids.length;
  let row = 0;
  for (let index = 0, at = 0; index < count; index++) {
    while (row < rows[index]) cellEnds[row++] = length;
    for (const end = offsets === 0 ? index + 1 : changetype<Ints>(offsets)[index + 1]; at < end; at++) {
      const id = meanings === 0 ? numbers[at] : changetype<Ints>(meanings)[numbers[at]];
      gathered[length] = id;
      length += i32(id !== NO_ITEM);
    }
    cellEnds[row++] = length;
  }
  while (row < batchRows) cellEnds[row++] = length;
  ids.length = length;
  ends.length += batchRows;
}

/** Writes the items of `count` listed rows, and empties the two lists. */
export function gatheredRows(
  ids: IntList,
  ends: IntList,
  batchRows: i32,
  rows: Ints,
  count: i32,
  offsets: Ints,
  items: Ints,
): void {
  const gathered = ids.ints;
  const bounds = ends.ints;
  const cells = ends.length - 1;
  let length = 0;
  offsets[0] = 0;
  for (let index = 0; index < count; index++) {
    for (let cell = rows[index]; cell < cells; cell += batchRows)
      for (let at = bounds[cell], end = bounds[cell + 1]; at < end; at++) items[length++] = gathered[at];
    offsets[index + 1] = length;
  }
  ids.length = ends.length = 0;
}

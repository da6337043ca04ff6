// A sweep over the rows of a sparse level's candidate. The loop over a short row would end where it cannot be
// predicted, so rows are copied in whole vectors into one list, and the steps of the search loop over that.
import { Ints, newInts, newStruct } from '../../common/memory.kernel';

/** Ends a row, and is greater than every item. */
export const END = i32.MAX_VALUE;

const LISTED_AT_ONCE = 8192;

@unmanaged
export class Sweep {
  /** The items that `listRows` listed, and the number of each one's row. */
  items: Ints;
  rows: Ints;
  length: i32;
  firstRow: i32;
}

export function newSweep(itemCount: i32): Sweep {
  const sweep = newStruct<Sweep>();
  sweep.items = newInts(LISTED_AT_ONCE + itemCount + 16);
  sweep.rows = newInts(LISTED_AT_ONCE + itemCount + 16);
  return sweep;
}

/** Lists the items below `limit` of some of the `rows`, from `first` on. Returns the row at which it stopped. */
export function listRows(sweep: Sweep, rows: Ints, first: i32, count: i32, limit: i32): i32 {
  const items = sweep.items;
  const numbers = sweep.rows;
  const limits = i32x4.splat(limit);
  let length = 0;
  let row = first;
  for (; row < count && length < LISTED_AT_ONCE; row++) {
    const number = i32x4.splat(row);
    let taken = 8;
    for (let from = usize(rows[row]); taken === 8; from += 32) {
      const front = v128.load(from);
      const back = v128.load(from, 16);
      v128.store(items.address(length), front);
      v128.store(items.address(length), back, 16);
      v128.store(numbers.address(length), number);
      v128.store(numbers.address(length), number, 16);
      taken = ctz(~(i32x4.bitmask(i32x4.lt_s(front, limits)) | (i32x4.bitmask(i32x4.lt_s(back, limits)) << 4)));
      length += taken;
    }
  }
  sweep.length = length;
  sweep.firstRow = first;
  return row;
}

/** The same for a second sweep. If the first listed all the rows at once, they are still there. */
export function listAgain(sweep: Sweep, rows: Ints, first: i32, count: i32, limit: i32): i32 {
  return first === 0 && sweep.firstRow === 0 ? count : listRows(sweep, rows, first, count, limit);
}

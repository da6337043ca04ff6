// Itemsets as the kernels pass them to each other and to the host.
import { Ints, newStruct } from './memory.kernel';

@unmanaged
export class ItemsetTable {
  offsets: Ints;
  items: Ints;
  rows: i32;
  counts: Ints;
  /** How many of each row's last items may be there or not, without changing the count. 0 if the rows are no families. */
  optional: Ints;

  @inline
  itemsOf(row: i32): Ints {
    return this.items.from(this.offsets[row]);
  }

  @inline
  sizeOf(row: i32): i32 {
    return this.offsets[row + 1] - this.offsets[row];
  }

  /** Ends a row whose items have been written to `itemsOf(rows)`. */
  @inline
  endRow(size: i32, count: i32): void {
    const row = this.rows++;
    this.counts[row] = count;
    this.offsets[row + 1] = this.offsets[row] + size;
  }

  @inline
  get hasOptional(): bool {
    return changetype<usize>(this.optional) !== 0;
  }

  @inline
  get length(): i32 {
    return this.offsets[this.rows];
  }
}

export function newItemsetTable(offsets: Ints, items: Ints, rows: i32, counts: Ints, optional: Ints): ItemsetTable {
  const table = newStruct<ItemsetTable>();
  table.offsets = offsets;
  table.items = items;
  table.rows = rows;
  table.counts = counts;
  table.optional = optional;
  offsets[0] = 0;
  return table;
}

/** Returns how many rows the table has, and lets kernels write over them. */
export function takeTableRows(table: ItemsetTable): i32 {
  const rows = table.rows;
  table.rows = 0;
  return rows;
}

// Gathers the items of a batch column by column, and hands them over row by row, through gather.kernel.ts.

import { type ItemRows, KernelUser, Room, type RowList } from './columns.js';

export { NO_ITEM } from '../../kernels.generated.js';

/** A batch, and those of its rows that are still in use. */
interface BatchInUse {
  batch: { rows: number };
  list: RowList;
}

export class Gatherer extends KernelUser {
  private readonly ids = this.kernel.call.newIntList();
  private readonly ends = this.kernel.call.newIntList();
  private readonly offsets = new Room(this.kernel);
  private readonly items = new Room(this.kernel);

  /** `coded` has a row for each in the list. With `meanings`, an address, its numbers are places in that. */
  addColumn({ batch, list }: BatchInUse, { offsets, items }: Omit<ItemRows, 'rows'>, meanings = 0): void {
    this.kernel.call.gatherColumn(this.ids, this.ends, batch.rows, list.address, list.count, offsets, items, meanings);
  }

  /** `idAt` is given each row's place in the list, and must not allocate in the kernel. */
  addEach(rows: BatchInUse, idAt: (index: number) => number): void {
    const ids = this.items.ints(rows.list.count);
    for (let index = 0; index < ids.length; index++) ids[index] = idAt(index);
    this.addColumn(rows, { offsets: 0, items: this.items.address });
  }

  /** The items of the rows that are still in the list. */
  takeRows({ batch, list }: BatchInUse): ItemRows {
    const { call } = this.kernel;
    const offsets = this.offsets.fit(4 * (list.count + 1));
    const items = this.items.fit(4 * call.listLength(this.ids));
    call.gatheredRows(this.ids, this.ends, batch.rows, list.address, list.count, offsets, items);
    return { offsets, items, rows: list.count };
  }
}

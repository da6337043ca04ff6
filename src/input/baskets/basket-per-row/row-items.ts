// The items of each row, for the layouts that have a basket a row.

import { indexes } from '../../../model/arrays.js';
import type { Kernel } from '../../../wasm/kernel.js';
import type { Coder } from '../../../wasm/read/columns/coder.js';
import type { ItemRows } from '../../../wasm/read/columns/columns.js';
import { type Cleaning, layoutColumns } from '../../table.js';
import { CategoryItems } from '../categories/categories.js';
import type { BatchRows } from '../rows/batch-rows.js';
import { isOvergrown } from '../rows/coders.js';
import { ItemCoder } from '../rows/item-coder.js';
import { OneHotItems } from './one-hot.js';

export class RowItems {
  readonly coder: Coder;
  private readonly cells: ItemCoder;
  private oneHot: OneHotItems | undefined;
  private categories: CategoryItems | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly cleaning: Cleaning,
  ) {
    this.cells = new ItemCoder(kernel, cleaning, true);
    this.coder = this.cells.coder;
  }

  /** Has the coder number items from 0 again if it has grown too large. Returns whether it did. */
  forgetIfOvergrown(): boolean {
    if (!isOvergrown({ bytes: this.coder.bytes + (this.categories?.bytes ?? 0) })) return false;
    this.coder.empty();
    this.oneHot?.forget();
    this.categories?.forget();
    return true;
  }

  /** As the coder numbers them. Bad rows are rejected, and leave the list. */
  of(rows: BatchRows): ItemRows {
    const { kernel, cleaning, coder } = this;
    const { layout } = rows.table;
    if (layout.kind === 'one-hot') {
      this.oneHot ??= new OneHotItems(kernel, cleaning, coder);
      return this.oneHot.itemsIn(rows, layout.items);
    }
    if (layout.kind === 'categories') {
      this.categories ??= new CategoryItems(kernel, cleaning, coder);
      return this.categories.itemsIn(rows, layout.columns);
    }
    const { records } = rows.batch;
    // Lines of text may be longer than their header.
    const columns =
      layout.kind === 'cells' && records
        ? indexes(records.width).filter((column) => !layout.ignored.includes(column))
        : layoutColumns(rows.table);
    return this.cells.itemsIn(rows, columns);
  }
}

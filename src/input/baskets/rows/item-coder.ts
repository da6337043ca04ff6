// Numbers the cleaned items in some columns of rows.

import { option } from '../../../model/options/spelling.js';
import type { Kernel } from '../../../wasm/kernel.js';
import { MAX_ITEM_BYTES } from '../../../wasm/kernels.generated.js';
import { Coder } from '../../../wasm/read/columns/coder.js';
import { type ItemRows, KernelUser } from '../../../wasm/read/columns/columns.js';
import { Gatherer } from '../../../wasm/read/columns/gatherer.js';
import { BROKEN_LIST, cleanItem, cutCell, cutOf, cutToken, type Leftovers } from '../../item-text.js';
import { type Cleaning, isDelimited } from '../../table.js';
import type { BatchRows } from './batch-rows.js';

const LONG_ITEM = `an item is longer than 64 KiB. Check ${option('items')}, ${option('split')} or ${option('tokenize')}.`;

export const cutsCells = ({ split, tokenize }: Cleaning): boolean => split !== undefined || tokenize !== undefined;

export class ItemCoder {
  readonly coder: Coder;
  private found: Gatherer | undefined;
  /** Of the column that is being coded. */
  private leftovers: Leftovers | undefined;

  /** Unless it `cuts`, a cell is one item, or in a format that has lists of its own may be a JSON list. */
  constructor(
    private readonly kernel: Kernel,
    private readonly cleaning: Cleaning,
    private readonly cuts: boolean,
  ) {
    const { lowercase, split = ',' } = cleaning;
    this.coder = new Coder(kernel, {
      separator: split,
      lowercase,
      itemsOf: (text, isCell) => this.clean(text, isCell),
    });
  }

  /** Bad rows are rejected, and leave the list. */
  itemsIn(rows: BatchRows, columns: number[]): ItemRows {
    if (columns.length === 1) return this.itemsInOne(rows, columns[0]);
    this.found ??= new Gatherer(this.kernel);
    for (const column of columns) this.found.addColumn(rows, this.itemsInOne(rows, column));
    return this.found.takeRows(rows);
  }

  private itemsInOne(rows: BatchRows, column: number): ItemRows {
    this.leftovers = rows.leftoversOf(column);
    return this.coder.code(rows.column(column), rows.list, {
      cut: this.cuts && rows.table.layout.kind !== 'cells' ? cutOf(this.cleaning, this.leftovers) : 'whole',
      readsLists: rows.table.layout.kind === 'rows' && !isDelimited(rows.table),
      reject: rows.reject,
    });
  }

  private clean(text: string, isCell: boolean): string[] | string {
    const items = (isCell ? this.cut(text) : cutToken(text, this.cleaning))?.map((item) =>
      cleanItem(item, this.cleaning.lowercase),
    );
    if (!items) return BROKEN_LIST;
    return items.some((item) => Buffer.byteLength(item) > MAX_ITEM_BYTES) ? LONG_ITEM : items.filter(Boolean);
  }

  private cut(cell: string): string[] | undefined {
    if (this.cuts) return cutCell(cell, this.cleaning, this.leftovers);
    return (/^\s*\[("|\]\s*$)/.test(cell) && cutCell(cell, this.cleaning, this.leftovers)) || [cell];
  }
}

/** For a layout whose items are made of its columns' names. `coder` numbers them. */
export class ColumnItems extends KernelUser {
  protected readonly found = new Gatherer(this.kernel);

  constructor(
    kernel: Kernel,
    protected readonly cleaning: Cleaning,
    private readonly coder: Coder,
  ) {
    super(kernel);
  }

  protected numberOf(item: string): number {
    return this.coder.numberOf(cleanItem(item, this.cleaning.lowercase));
  }
}

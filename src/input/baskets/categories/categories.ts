// The items of a table of categories: `column=value` for each cell, or `column=[from,to)` in a column with bins.

import { sumOf } from '../../../model/arrays.js';
import type { ItemRows } from '../../../wasm/read/columns/columns.js';
import { NO_ITEM } from '../../../wasm/read/columns/gatherer.js';
import { cached } from '../../cached.js';
import { comparable } from '../../detect/columns.js';
import { nameOfColumn } from '../../table.js';
import type { BatchRows } from '../rows/batch-rows.js';
import { codedItems } from '../rows/coders.js';
import { ColumnItems, cutsCells, ItemCoder } from '../rows/item-coder.js';
import { NumberReader } from '../rows/numbers.js';
import { binNames, binOf } from './bin-names.js';

/** A column's values have numbers of their own, so that each is made an item once. */
interface Values {
  coder: ItemCoder;
  /** The address of a list with the item of each value. */
  items: number;
}

export class CategoryItems extends ColumnItems {
  private readonly numbers = new NumberReader(this.kernel);
  /** By the column's name. */
  private readonly values = new Map<string, Values>();
  private readonly binItems = new Map<string, Int32Array>();

  get bytes(): number {
    return sumOf(Array.from(this.values.values(), ({ coder }) => coder.coder.bytes));
  }

  /** For when the coder has been emptied. */
  forget(): void {
    this.binItems.clear();
    for (const values of this.values.values()) {
      values.coder.coder.empty();
      this.kernel.call.cutList(values.items, 0);
    }
  }

  itemsIn(rows: BatchRows, columns: number[]): ItemRows {
    for (const column of columns) {
      const name = nameOfColumn(rows.table, column) as string;
      const edges = this.cleaning.bins?.get(comparable(name));
      if (edges) this.addBins(rows, column, name, edges);
      else this.addValues(rows, column, name);
    }
    return this.found.takeRows(rows);
  }

  private addValues(rows: BatchRows, column: number, name: string): void {
    const { kernel, cleaning } = this;
    const values = cached(this.values, name, () => ({
      coder: new ItemCoder(kernel, cleaning, cutsCells(cleaning)),
      items: kernel.call.newIntList(),
    }));
    const coded = values.coder.itemsIn(rows, [column]);
    for (const value of codedItems(kernel, values.coder.coder, kernel.call.listLength(values.items)))
      kernel.call.addToList(values.items, this.numberOf(`${name}=${value}`));
    this.found.addColumn(rows, coded, kernel.call.listAddress(values.items));
  }

  private addBins(rows: BatchRows, column: number, name: string, edges: number[]): void {
    const items = cached(this.binItems, name, () =>
      Int32Array.from(binNames(edges), (bin) => this.numberOf(`${name}=${bin}`)),
    );
    const numbers = this.numbers.required(rows, column);
    // Bins from elsewhere may not cover every value, and none covers a missing one.
    const isCovered = (value: number): boolean => value >= edges[0] && value <= edges[edges.length - 1];
    this.found.addEach(rows, (index) => (isCovered(numbers[index]) ? items[binOf(numbers[index], edges)] : NO_ITEM));
  }
}

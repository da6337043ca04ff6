// The items of each row, for the layouts that have a basket a row.

import { indexes } from '../../../model/arrays.js';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import type { Kernel } from '../../../wasm/kernel.js';
import type { Coder } from '../../../wasm/read/columns/coder.js';
import type { ItemRows } from '../../../wasm/read/columns/columns.js';
import { NO_ITEM } from '../../../wasm/read/columns/gatherer.js';
import { cached } from '../../cached.js';
import { amountIn } from '../../cell-values.js';
import { type Cleaning, EVERY_CELL, hasDecimalCommas, layoutColumns } from '../../table.js';
import { CategoryItems } from '../categories/categories.js';
import type { BatchRows } from '../rows/batch-rows.js';
import { CellJudge, isOvergrown } from '../rows/coders.js';
import { ColumnItems, ItemCoder } from '../rows/item-coder.js';
import { AmountWatch, ONE_HOT_ROWS } from './amount-doubts.js';

/** For a table that has a column for each item. */
class OneHotItems extends ColumnItems {
  /** By whether a comma is decimal. */
  private readonly judges = new Map<boolean, CellJudge<number | undefined>>();
  private readonly watches = new Map<string, AmountWatch>();
  private numbered: { names: (string | null)[]; ids: number[] } | undefined;

  /** For when the coder has been emptied. */
  forget(): void {
    this.numbered = undefined;
  }

  itemsIn(rows: BatchRows, names: (string | null)[]): ItemRows {
    const idOf = (name: string | null): number => (name === null ? NO_ITEM : this.numberOf(name));
    if (this.numbered?.names !== names) this.numbered = { names, ids: names.map(idOf) };
    const commaIsDecimal = hasDecimalCommas(rows.table);
    const amountOf = (cell: string) => amountIn(cell, this.cleaning.atLeast, commaIsDecimal);
    const judge = cached(this.judges, commaIsDecimal, () => new CellJudge(this.kernel, amountOf));
    for (const [column, id] of this.numbered.ids.entries()) {
      if (id === NO_ITEM) continue;
      const amounts = rows.judge(column, judge, (cell, name) => {
        const cure = `Correct it, name it in ${option('missing')}, or name its column in ${option('ignore')}.`;
        return `"${cell.slice(0, 40)}" in column ${name} is not true, false or a plain number. ${cure}`;
      });
      const item = names[column] as string;
      if (rows.counters) cached(this.watches, item, () => new AmountWatch(item)).add(rows.counters, amounts);
      this.found.addEach(rows, (index) => (amounts[index] ? id : NO_ITEM));
    }
    rows.counters?.add(ONE_HOT_ROWS, rows.list.count);
    return this.found.takeRows(rows);
  }
}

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

  /** As `of`, but in their order and with their repeats. */
  inOrder(rows: BatchRows): ItemRows {
    const { table, list, batch } = rows;
    const { layout } = table;
    const isWholeArffRow = table.storage.format === 'arff' && layoutColumns(table).includes(table.columns.length - 1);
    if (layout.kind === 'one-hot' || isWholeArffRow)
      throw new UsageError(
        `${rows.range.file.name} has a column for each item, so it shows no order. Give a table with an item a row, or a sequence a line.`,
      );
    if (layout.kind !== 'cells' || !batch.records) return this.of(rows);
    rows.tidierOf(EVERY_CELL)?.tidyRecords(batch.records, undefined);
    for (const ignored of layout.ignored) batch.records.blank(ignored);
    const lists = batch.records.asLists();
    const [listed, starts] = [list.rows, this.kernel.uints(lists.offsets, batch.rows + 1)];
    // As among baskets, a line of nothing but separators is none.
    if (layout.ignored.length === 0 && !table.missing?.length)
      list.keep((place) => starts[listed[place] + 1] > starts[listed[place]]);
    return this.coder.code(lists, list, { reject: rows.reject });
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

// One batch, those of its rows that are still in use, and their cells.

import type { Counters } from '../../../engine/index.js';
import type { Kernel } from '../../../wasm/kernel.js';
import {
  type Cell,
  type Column,
  type Integers,
  KernelUser,
  plainColumn,
  Room,
  RowList,
} from '../../../wasm/read/columns/columns.js';
import { Tidier } from '../../../wasm/read/text/tidier.js';
import type { BadRows } from '../../bad-rows.js';
import { cached } from '../../cached.js';
import type { Batch, Reader } from '../../formats/format.js';
import { ColumnLoader, packCells } from '../../formats/packed-columns.js';
import { type Leftovers, textAt } from '../../item-text.js';
import { EVERY_CELL, nameOfColumn, placeOf, type Table, type TableRange, type TableStorage } from '../../table.js';
import type { CellJudge } from './coders.js';

type Fault = (cell: string, column: string) => string;

export class BatchRows extends KernelUser {
  range!: TableRange;
  batch!: Batch;
  readonly list = new RowList(this.kernel);
  /** How many baskets each row of the batch stands for, if the table has a --weight column. */
  weights: Int32Array | undefined;
  /** If the table has those of --by and --value. */
  groups: { tags: string[]; numbers: Room } | undefined;
  values: Room | undefined;
  /** By all that each takes out, and by the column. */
  private readonly tidiers = new Map<string, Tidier>();
  /** For the columns that are made here. */
  private readonly loaders = new Map<number, ColumnLoader>();
  private readonly zeros = new Room(this.kernel);

  constructor(
    kernel: Kernel,
    readonly badRows: BadRows,
    protected readonly reader: Reader<TableStorage>,
    /** For tallies, if this pass is the one that counts. */
    readonly counters?: Counters,
  ) {
    super(kernel);
  }

  get table(): Table {
    return this.range.table;
  }

  /** Less the missing cells and the leftovers. Its text lasts as long as the batch, the rest until the next call. */
  column(index: number): Column {
    const stored = this.stored(index);
    return this.tidierOf(index)?.tidyColumn(stored, this.batch.rows) ?? stored;
  }

  /** The same where one text is wanted of each row. That of a list is its JSON. */
  scalars(index: number): Column {
    return this.withoutLists(index, this.column(index));
  }

  /** The cells as they are stored, if that is as integers and they need no tidying. */
  integers(index: number): Integers | undefined {
    return index < 0 || this.tidierOf(index) ? undefined : this.batch.integers?.(index);
  }

  storedScalars(index: number): Column {
    return this.withoutLists(index, this.stored(index));
  }

  /** Nothing if a column's cells are to be read as they are. */
  tidierOf(index: number): Tidier | undefined {
    const { missing: named = [] } = this.table;
    const { missing = [], point } = this.leftoversOf(index) ?? {};
    if (named.length + missing.length === 0 && !point) return undefined;
    const key = JSON.stringify([named, missing, point, index]);
    return cached(this.tidiers, key, () => new Tidier(this.kernel, [...named, ...missing], point));
  }

  /** The verdict on the cell of each row that stays in the list. A cell that gets none makes a bad row. */
  judge<Verdict>(index: number, judge: CellJudge<Verdict | undefined>, fault: Fault): Verdict[] {
    const verdicts = judge.verdictsOn(this.scalars(index), this.list);
    if (!verdicts.includes(undefined)) return verdicts as Verdict[];
    this.rejectUnless(index, (place) => verdicts[place] !== undefined, fault);
    return verdicts.filter((verdict) => verdict !== undefined);
  }

  /** `isGood` is given each row's place in the list. The others are rejected for their cell in a column. */
  rejectUnless(index: number, isGood: (place: number) => boolean, fault: Fault): void {
    const cells = this.storedScalars(index);
    const name = nameOfColumn(this.table, index) ?? `${index + 1}`;
    for (let place = 0; place < this.list.count; place++) {
      const row = this.list.at(place);
      if (!isGood(place)) this.reject(row, fault(textAt(this.kernel, cells, row), name));
    }
    this.list.keep(isGood);
  }

  placeOf(row: number): string {
    return placeOf(this.range, this.batch.positionOf(row));
  }

  /** Refuses the row, or counts it if bad rows are skipped. */
  readonly reject = (row: number, fault: string): void => this.badRows.reject(() => this.placeOf(row), fault);

  private load(index: number, cells: Cell[]): Column {
    return cached(this.loaders, index, () => new ColumnLoader(this.kernel)).load(packCells(cells));
  }

  leftoversOf(index: number): Leftovers | undefined {
    const { leftovers, layout } = this.table;
    return leftovers?.[layout.kind === 'cells' && !layout.ignored.includes(index) ? EVERY_CELL : index];
  }

  private stored(index: number): Column {
    if (index >= 0) return this.batch.column(index);
    const { spans } = this.load(index, [this.table.constants[-1 - index][1]]);
    this.zeros.ints(this.batch.rows).fill(0);
    return { ...plainColumn(spans), codes: this.zeros.address, dictionary: { size: 1 } };
  }

  private withoutLists(index: number, column: Column): Column {
    const { kernel, batch } = this;
    if (column.lists === 0 || !kernel.bytes.subarray(column.lists, column.lists + batch.rows).includes(1))
      return column;
    return this.load(
      index,
      Array.from({ length: batch.rows }, (_, row) => textAt(kernel, column, row)),
    );
  }
}

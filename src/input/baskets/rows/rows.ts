// The rows of a task's ranges that pass --where, a batch at a time, whatever their format.

import type { Counters } from '../../../engine/index.js';
import { indexes } from '../../../model/arrays.js';
import { MAX_BASKETS } from '../../../model/limits.js';
import { Kernel } from '../../../wasm/kernel.js';
import { KernelUser } from '../../../wasm/read/columns/columns.js';
import { BadRows } from '../../bad-rows.js';
import { cached } from '../../cached.js';
import { loadReader } from '../../formats/index.js';
import { textAt } from '../../item-text.js';
import { EVERY_CELL, type TableRange } from '../../table.js';
import { leftOutCounter } from '../../tallies.js';
import type { RowNumberer } from '../with-keys/row-numbers.js';
import { BatchRows } from './batch-rows.js';
import { ValueSet } from './coders.js';
import { GroupReader } from './groups.js';
import { NumberReader } from './numbers.js';
import { filterMaker } from './row-filters.js';
import { ValueReader } from './values.js';

export interface RowOptions {
  skipBadRows: boolean;
  /** Whether the rows need not be all, nor be right. */
  isSample?: boolean;
  /** Only this much of the start of each range is read. */
  share?: number;
  /** For what the pass counts for the sake of warnings. */
  tallies?: Counters;
}

/** Counts the cells that give no item because of a guess, for the warning about them. */
function cellCounter(kernel: Kernel, counters: Counters): (rows: BatchRows) => void {
  const leaveOut = leftOutCounter(counters);
  const sets = new Map<string[], ValueSet>();
  return (rows) => {
    const { table, batch, list } = rows;
    const { layout, leftovers = {} } = table;
    const ignored = layout.kind === 'cells' ? layout.ignored : [];
    if (layout.kind === 'cells' && layout.isGuessed)
      leaveOut('leading', textAt(kernel, rows.storedScalars(0), list.at(0)), list.count * ignored.length);
    for (const [key, { missing }] of Object.entries(leftovers)) {
      if (missing.length === 0) continue;
      const words = cached(sets, missing, () => new ValueSet(kernel, missing));
      const columns =
        Number(key) === EVERY_CELL ? indexes(batch.records?.width ?? table.columns.length) : [Number(key)];
      for (const column of columns.filter((each) => !ignored.includes(each))) {
        const found = words.placesOf(rows.storedScalars(column), list).filter((place) => place >= 0);
        if (found.length > 0) leaveOut('absent', missing[found[0]], found.length);
      }
    }
  };
}

const notAWeight = (cell: string, name: string): string =>
  `the weight "${cell.slice(0, 40)}" in column ${name} is not a whole number from 0 to ${MAX_BASKETS}. Round or scale it.`;

/** Reads how many baskets each row stands for. */
class WeightReader extends KernelUser {
  /** It moves the odd baskets of a shared row on from partition to partition. */
  private rowsSeen = 0;
  private readonly numbers = new NumberReader(this.kernel);

  /** By the row of the batch. Those whose weight is bad are rejected. */
  read(rows: BatchRows, column: number): Int32Array {
    const { list, batch, range } = rows;
    const numbers = this.numbers.read(rows, column);
    const last = list.count - 1;
    if (last >= 0 && range.lastRow && range.lastRow[0] === batch.positionOf(list.at(last)))
      numbers[last] = range.lastRow[1];
    const [share, shares] = range.share ?? [0, 1];
    const weights = new Int32Array(batch.rows);
    for (let index = 0; index <= last; index++)
      weights[list.at(index)] = Math.floor((numbers[index] + ((share + this.rowsSeen++) % shares)) / shares);
    rows.rejectUnless(column, (index) => numbers[index] >= 0 && numbers[index] === (numbers[index] | 0), notAWeight);
    return weights;
  }
}

export class RowCursor extends BatchRows {
  /** Every row, whatever its weight and the filters. */
  *overAll(ranges: TableRange[]): Generator<BatchRows> {
    for (this.range of ranges) {
      for (this.batch of this.reader(this.range)) {
        this.list.selectAll(this.batch.rows);
        yield this;
      }
    }
  }

  /** It is the same object each time. */
  *over(ranges: TableRange[], numberer?: RowNumberer): Generator<BatchRows> {
    const filtersOf = filterMaker(this.kernel);
    const weights = new WeightReader(this.kernel);
    let groups: GroupReader | undefined;
    let values: ValueReader | undefined;
    const countCells = this.counters && cellCounter(this.kernel, this.counters);
    for (const range of ranges) {
      this.range = range;
      const { weight, group, value = [] } = range.table;
      if (group !== undefined) groups ??= new GroupReader(this.kernel);
      if (value.length > 0) values ??= new ValueReader(this.kernel);
      const filters = filtersOf(range.table);
      const batches = this.reader(range);
      for (this.batch of numberer?.follow(range, batches) ?? batches) {
        this.list.selectAll(this.batch.rows);
        for (const filter of filters) filter(this);
        this.groups = group === undefined ? undefined : groups?.read(this, group);
        this.values = value.length === 0 ? undefined : values?.read(this, value).values;
        this.weights = weight === undefined ? undefined : weights.read(this, weight);
        if (this.list.count === 0) continue;
        countCells?.(this);
        yield this;
      }
    }
  }
}

/** For a task: loads the formats of its ranges, and gives what `consume` makes of them with a kernel of its own. */
export async function readRows<T>(
  partition: Iterable<TableRange>,
  { skipBadRows, isSample = false, share = 1, tallies }: RowOptions,
  consume: (cursor: RowCursor, ranges: TableRange[]) => Iterable<T>,
): Promise<Iterable<T>> {
  const ranges = Array.from(partition, (range) => ({
    ...range,
    end: range.start + Math.ceil(share * (range.end - range.start)),
  }));
  const newReader = await loadReader(ranges);
  return Kernel.during((kernel) => {
    const badRows = new BadRows(skipBadRows);
    return consume(new RowCursor(kernel, badRows, newReader({ kernel, badRows, isSample, tallies }), tallies), ranges);
  });
}

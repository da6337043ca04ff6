// The rows of a task's ranges that pass --where, a batch at a time, whatever their format.

import type { Counters } from '../../../engine/index.js';
import { Kernel } from '../../../wasm/kernel.js';
import { BadRows } from '../../bad-rows.js';
import type { Reader } from '../../formats/format.js';
import { loadReader } from '../../formats/index.js';
import type { TableRange, TableStorage } from '../../table.js';
import { WeightReader } from '../basket-per-row/weights.js';
import type { RowNumberer } from '../with-keys/row-numbers.js';
import { BatchRows } from './batch-rows.js';
import { cellCounter } from './left-out-cells.js';
import { filterMaker } from './row-filters.js';

export interface RowOptions {
  skipBadRows: boolean;
  /** Whether the rows need not be all, nor be right. */
  isSample?: boolean;
  /** Only this much of the start of each range is read. */
  share?: number;
  /** For what the pass counts for the sake of warnings. */
  tallies?: Counters;
}

export class RowCursor extends BatchRows {
  constructor(
    kernel: Kernel,
    badRows: BadRows,
    private readonly reader: Reader<TableStorage>,
    counters?: Counters,
  ) {
    super(kernel, badRows, counters);
  }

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
    const countCells = this.counters && cellCounter(this.kernel, this.counters);
    for (const range of ranges) {
      this.range = range;
      const { weight } = range.table;
      const filters = filtersOf(range.table);
      const batches = this.reader(range);
      for (this.batch of numberer?.follow(range, batches) ?? batches) {
        this.list.selectAll(this.batch.rows);
        for (const filter of filters) filter(this);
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

// How many baskets each row stands for.

import { MAX_BASKETS } from '../../../model/limits.js';
import { KernelUser } from '../../../wasm/read/columns/columns.js';
import type { BatchRows } from '../rows/batch-rows.js';
import { NumberReader } from '../rows/numbers.js';

const notAWeight = (cell: string, name: string): string =>
  `the weight "${cell.slice(0, 40)}" in column ${name} is not a whole number from 0 to ${MAX_BASKETS}. Round or scale it.`;

export class WeightReader extends KernelUser {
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

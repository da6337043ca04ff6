// The cells of a column as numbers.

import { option } from '../../../model/options/spelling.js';
import { KernelUser } from '../../../wasm/read/columns/columns.js';
import { Decimals } from '../../../wasm/read/columns/decimals.js';
import { isNoValue, parseNumber } from '../../cell-values.js';
import { textAt } from '../../item-text.js';
import { hasDecimalCommas } from '../../table.js';
import type { BatchRows } from './batch-rows.js';

/** In the place of a number, for a cell that holds other text. One without a value gives NaN. */
export const NOT_A_NUMBER = Number.POSITIVE_INFINITY;

export class NumberReader extends KernelUser {
  private readonly decimals = new Decimals(this.kernel);

  /** One for each row in the list. */
  read(rows: BatchRows, column: number): Float64Array {
    const cells = rows.scalars(column);
    const numbers = this.decimals.read(cells, rows.list);
    for (let index = 0; index < numbers.length; index++) {
      if (numbers[index] !== NOT_A_NUMBER) continue;
      const cell = textAt(this.kernel, cells, rows.list.at(index));
      const number = parseNumber(cell, hasDecimalCommas(rows.table));
      // Adding 0 makes 0 of -0.
      if (Number.isFinite(number) || isNoValue(cell)) numbers[index] = number + 0;
    }
    return numbers;
  }

  /** The same, after the rows that hold other text have been rejected. */
  required(rows: BatchRows, column: number): Float64Array {
    const numbers = this.read(rows, column);
    if (!numbers.includes(NOT_A_NUMBER)) return numbers;
    rows.rejectUnless(
      column,
      (index) => numbers[index] !== NOT_A_NUMBER,
      (cell, name) =>
        `"${cell.slice(0, 40)}" in column ${name} is not a number, so it has no bin. Write it as a plain one, or name it in ${option('missing')}.`,
    );
    return numbers.filter((number) => number !== NOT_A_NUMBER);
  }
}

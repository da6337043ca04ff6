// Reads a column's plain decimal numbers and sorts numbers, through decimals.kernel.ts.

import { Kernel } from '../../kernel.js';
import { SORT_COUNT_BYTES } from '../../kernels.generated.js';
import { type Column, KernelUser, Room, type RowList } from './columns.js';

/** Several times as fast as the typed array's own sort. None may be NaN. */
export function sortedDoubles(numbers: Float64Array): Float64Array {
  using kernel = Kernel.acquire();
  const { allocate, sortDoubles } = kernel.call;
  const address = kernel.put(numbers);
  sortDoubles(address, numbers.length, allocate(numbers.byteLength), allocate(SORT_COUNT_BYTES));
  return kernel.floats(address, numbers.length).slice();
}

export class Decimals extends KernelUser {
  private readonly column = this.kernel.call.newColumn();
  private readonly numbers = new Room(this.kernel);

  /** One for each row in the list: NaN for an empty cell, and infinity for one that is left to the caller. */
  read(column: Column, rows: RowList): Float64Array {
    return this.kernel.floats(this.readInPlace(column, rows, false), rows.count).slice();
  }

  /** The address of the same. */
  readInPlace({ spans, codes, offsets, lists }: Column, { address, count }: RowList, commaIsDecimal: boolean): number {
    const { call } = this.kernel;
    const column = call.setColumn(this.column, spans, codes, offsets, lists);
    call.readDecimals(column, address, count, this.numbers.fit(8 * count), commaIsDecimal);
    return this.numbers.address;
  }
}

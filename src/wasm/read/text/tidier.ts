// Takes marks for missing values, and the way a program printed a number, out of cells, through tidy.kernel.ts.

import type { Kernel } from '../../kernel.js';
import { EVERY_COLUMN } from '../../kernels.generated.js';
import { type Column, KernelUser, Room } from '../columns/columns.js';
import type { Records } from './records.js';

export class Tidier extends KernelUser {
  private readonly missing = this.kernel.call.newByteTable();
  private readonly point: number;
  private readonly spans = new Room(this.kernel);
  /** The dictionary whose entries `spans` has. */
  private dictionary: Column['dictionary'];

  /** `point` is the decimal mark of printed numbers, if those are to be tidied. */
  constructor(kernel: Kernel, missing: string[], point: string | undefined) {
    super(kernel);
    this.point = point?.charCodeAt(0) ?? 0;
    for (const word of missing) {
      const length = this.spans.bytes(3 * word.length).write(word);
      kernel.call.numberOf(this.missing, this.spans.address, length);
    }
  }

  /** The column with spans of its own, which last until the next call. */
  tidyColumn(column: Column, rows: number): Column {
    const { dictionary, offsets } = column;
    if (!dictionary || dictionary !== this.dictionary) {
      const valueAt = (row: number): number => (offsets === 0 ? row : this.kernel.ints[(offsets >> 2) + row]);
      const [first, end] = dictionary ? [0, dictionary.size] : [valueAt(0), valueAt(rows)];
      this.kernel.call.tidySpans(this.missing, this.point, column.spans, first, end, this.spans.fit(8 * end));
    }
    this.dictionary = dictionary;
    return { ...column, spans: this.spans.address };
  }

  /** Changes the text itself. */
  tidyRecords({ bounds, records, count }: Records, column: number = EVERY_COLUMN): void {
    this.kernel.call.tidyRecords(this.missing, this.point, bounds, records, count, column);
  }
}

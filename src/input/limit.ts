// Finds where --limit cuts a table that has a basket a row.

import { Kernel } from '../wasm/kernel.js';
import { ItemScanner } from './item-scanner.js';
import { RecordReader } from './record-reader.js';
import type { Cleaning, TableRange } from './table.js';
import { recordBoundary, tableRecords } from './table-records.js';

export interface FirstRecords {
  ranges: TableRange[];
  /** Whether they hold as many as the limit. */
  areEnough: boolean;
}

/** The part of the ranges that holds the first `limit` records that pass the filters and are not skipped. */
export function firstRecords(ranges: Iterable<TableRange>, limit: number, cleaning: Cleaning): FirstRecords[] {
  return Kernel.use((kernel) => {
    const kept: TableRange[] = [];
    const reader = new RecordReader(kernel, true);
    let left = limit;
    // Some rows prove bad only when their items are read. No bucket is admitted, so the scan keeps nothing.
    const plan = { cleaning, share: 1, admitted: new Int32Array(2), keepsBaskets: false };
    const scanner = cleaning.skipBadRows ? new ItemScanner(kernel, plan, () => left++) : undefined;
    for (const range of ranges) {
      for (const batch of tableRecords(reader, [range])) {
        let taken = 0;
        while (left > 0 && taken < batch.count) {
          const part = batch.slice(taken, Math.min(batch.count, taken + left));
          taken += part.count;
          left -= part.count;
          for (const _ of scanner?.scan(part, range.table) ?? []);
        }
        if (left > 0) continue;
        // Bad rows between the last wanted record and the next are beyond the limit too.
        const last = batch.offsetOf(taken - 1);
        const end = recordBoundary({ ...range, start: last, end: last + 1 });
        return [{ ranges: [...kept, { ...range, end }], areEnough: true }];
      }
      kept.push(range);
    }
    return [{ ranges: kept, areEnough: false }];
  });
}

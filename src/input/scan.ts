// The tasks that turn a partition of the input into blocks of baskets, followed by its totals.
import { Kernel } from '../wasm/kernel.js';
import { groupedBatches } from './item-groups.js';
import type { Chunk } from './item-rows.js';
import { ItemScanner, type ScannedBlock, type ScanPlan, type ScanTotals } from './item-scanner.js';
import { RecordReader } from './record-reader.js';
import type { TableRange } from './table.js';
import { tableRecords } from './table-records.js';

export type Scanned = ScannedBlock | ScanTotals;

export function* scanRanges(ranges: Iterable<TableRange>, plan: ScanPlan): Generator<Scanned> {
  const kernel = Kernel.acquire();
  try {
    // A sample leaves bad rows for the full pass to report.
    const reader = new RecordReader(kernel, plan.cleaning.skipBadRows || plan.share < 1);
    const scanner = new ItemScanner(kernel, plan, (record, fault) => reader.reject(record, fault));
    for (const batch of tableRecords(reader, ranges, plan.share)) yield* scanner.scan(batch, batch.range?.table);
    yield* scanner.finish(reader.skippedRows);
  } finally {
    kernel.release();
  }
}

/** Keys are spread by hash, so any reducers are a fair sample of the baskets. */
export const isSampled = ([reducer]: Chunk, share: number): boolean => reducer % Math.round(1 / share) === 0;

export function* scanGroups(chunks: Iterable<Chunk>, plan: ScanPlan, needsJoin: boolean): Generator<Scanned> {
  const kernel = Kernel.acquire();
  try {
    const scanner = new ItemScanner(kernel, plan, () => {});
    for (const batch of groupedBatches(kernel, chunks, needsJoin)) yield* scanner.scan(batch);
    yield* scanner.finish(0);
  } finally {
    kernel.release();
  }
}

// The records of a task's ranges that pass --where, and the exact places at which a file can be cut.
import { currentTask } from '../engine/index.js';
import { UsageError } from '../model/errors.js';
import { Kernel } from '../wasm/kernel.js';
import { ByteIndex } from './byte-index.js';
import type { RecordBatch } from './record-batch.js';
import { RecordReader } from './record-reader.js';
import type { TableRange } from './table.js';

export const MISALIGNED = 'MISALIGNED';

/**
 * Ranges are first cut at any line break, which may lie inside quotes. The range before such a cut sees its last
 * record run over, and says so. If none does, every range began at a record, since the first one did.
 * With `share` below 1, only that much of the start of each range is read.
 */
export function* tableRecords(reader: RecordReader, ranges: Iterable<TableRange>, share = 1): Generator<RecordBatch> {
  const task = currentTask();
  for (const range of ranges) {
    const end = range.start + Math.ceil(share * (range.end - range.start));
    const filters = range.table.filters.map(({ column, values }) => ({ column, values: ByteIndex.of(values) }));
    for (const batch of reader.read({ ...range, end })) {
      task.countInput(batch.count, 0);
      for (const { column, values } of filters) {
        batch.keep((record) => {
          batch.select(record, column);
          return values.find(batch.cellBytes, batch.cellStart, batch.cellEnd) >= 0;
        });
      }
      yield batch;
    }
    task.countInput(0, reader.position - range.start);
    if (share === 1 && reader.position > range.end) {
      throw new UsageError(`${range.file.name} was cut inside a record.`, MISALIGNED);
    }
  }
}

/** Where the first record at or after the end of the range starts, given that one starts where the range does. */
export function recordBoundary(range: TableRange): number {
  return Kernel.use((kernel) => {
    const reader = new RecordReader(kernel, true);
    for (const _ of reader.read(range));
    return reader.position;
  });
}

// Delimited text. The splitter kernel cuts it, and ../../detect has worked out how.

import { type Context, currentTask } from '../../../engine/index.js';
import { Kernel } from '../../../wasm/kernel.js';
import { BadRows } from '../../bad-rows.js';
import { cutAtLine } from '../../sources/lines.js';
import { type DelimitedStorage, isDelimited, type TableRange } from '../../table.js';
import type { Format, Reader, Workspace } from '../format.js';
import { cutInsideRecord, RecordReader } from './record-reader.js';

export const DELIMITED: Format<DelimitedStorage> = {
  load: async () => newReader,
  cutAt: cutAtLine,
  endAfter: (range, position) => recordBoundary({ ...range, start: position, end: position + 1 }),
};

/**
 * Ranges are first cut at any line break, which may lie inside quotes. The range before such a cut sees its last
 * record run over, and says so. If none does, every range began at a record, since the first one did.
 */
function newReader({ kernel, badRows, isSample, tallies }: Workspace): Reader<DelimitedStorage> {
  const reader = new RecordReader(kernel, badRows, tallies);
  return function* (range) {
    yield* reader.read(range);
    currentTask().countInput(0, reader.position - range.start);
    if (!isSample && reader.position > range.end) throw cutInsideRecord(range.file);
  };
}

/** Where the first record at or after the end of the range starts, given that one starts where the range does. */
export function recordBoundary(range: TableRange<DelimitedStorage>): number {
  using kernel = Kernel.acquire();
  const reader = new RecordReader(kernel, new BadRows(true));
  for (const _ of reader.read(range));
  return reader.position;
}

/** Moves each cut that lies inside quotes to the next record. A wrong start soon corrects itself, so few rounds do. */
export async function alignToRecords(context: Context, partitions: TableRange[][]): Promise<void> {
  type Range = TableRange<DelimitedStorage>;
  const ranges = partitions.flat().filter((range): range is Range => isDelimited(range.table));
  const followerOf = new Map(ranges.slice(1).map((next, index) => [ranges[index], next]));
  let unsure = ranges.filter((range) => range.table.storage.quotes && followerOf.get(range)?.file === range.file);
  while (unsure.length > 0) {
    const ends = await context.parallelize(unsure, unsure.length).map(recordBoundary).named('find records').collect();
    const moved: Range[] = [];
    for (const [index, range] of unsure.entries()) {
      const next = followerOf.get(range) as Range;
      if (next.start !== ends[index] && followerOf.get(next)?.file === next.file) moved.push(next);
      next.start = ends[index];
    }
    unsure = moved;
  }
  for (const [range, next] of followerOf) if (next.file === range.file) range.end = next.start;
}

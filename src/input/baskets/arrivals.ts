// Has tasks work on the lines of a stream while the rest of it is still arriving.

import { isDeepStrictEqual } from 'node:util';
import type { Context, Dataset } from '../../engine/index.js';
import { UsageError } from '../../model/errors.js';
import { splitTables } from '../formats/index.js';
import { nextLineStart } from '../sources/lines.js';
import type { Spool } from '../sources/spool.js';
import type { TableRange } from '../table.js';
import { START_MISLED, type Tables } from './tables.js';

const LEAST_SEGMENT_BYTES = 4 << 20;

export interface Streaming {
  /** A stream is cut into segments of about one size, of which this many would make a partition of a file. */
  segmentsPerPartition: number;
  /** Says, once the stream is whole, whether what was planned on its start is good enough. */
  stillHolds?(): boolean;
}

/** Whatever whole segments have arrived since the last time, and at last the rest. */
async function* waves(
  context: Context,
  spool: Spool,
  first: TableRange,
  segmentsPerPartition: number,
): AsyncGenerator<TableRange[][]> {
  for (let { start } = first; ; ) {
    const { expectedBytes } = spool;
    const size = Math.max(
      LEAST_SEGMENT_BYTES,
      expectedBytes / context.partitionsFor(expectedBytes) / segmentsPerPartition,
    );
    // Half a segment stays behind, so that the last is no sliver.
    await spool.reach(start + 1.5 * size);
    const { file, isWhole } = spool;
    const count = isWhole
      ? Math.max(1, Math.round((file.size - start) / size))
      : Math.floor((file.size - start) / size - 0.5);
    if (count < 1) {
      await spool.reach(spool.bytes + 1);
      continue;
    }
    const end = isWhole ? file.size : nextLineStart(file, Math.floor(start + count * size));
    yield splitTables([{ ...first, file, start, end }], count);
    if (isWhole) return;
    start = end;
  }
}

/** The stream and its first range, once this much more than its header is there. Nothing if the input is then whole. */
async function awaitBytes(tables: Tables, length: number): Promise<[Spool, TableRange] | undefined> {
  const { arriving } = tables;
  const [first] = tables.ranges;
  arriving?.flow();
  if (first) await arriving?.reach(first.start + length);
  if (arriving && first && !arriving.isWhole) return [arriving, first];
  await tables.complete();
  return undefined;
}

/** The first `share` of what a stream is expected to hold. Nothing if the input is whole by then. */
export async function startOfStream(tables: Tables, share: number): Promise<Dataset<TableRange> | undefined> {
  const length = Math.ceil(share * tables.expectedBytes);
  const waiting = await awaitBytes(tables, length);
  if (!waiting) return undefined;
  const [{ file }, first] = waiting;
  return tables.partitions([{ ...first, file, end: Math.min(file.size, first.start + length) }]);
}

/** Runs `step` on all of a stream, a stage for each wave, and keeps its results. Nothing if the input is all there. */
export async function keepAsItArrives<T>(
  context: Context,
  tables: Tables,
  step: (ranges: Dataset<TableRange>) => Dataset<T>,
  { segmentsPerPartition, stillHolds = () => true }: Streaming,
): Promise<{ dataset: Dataset<T>; release(): void } | undefined> {
  const waiting = await awaitBytes(tables, 2 * LEAST_SEGMENT_BYTES);
  if (!waiting) return undefined;
  const [spool, first] = waiting;
  const kept: Dataset<T>[] = [];
  const release = (): void => {
    for (const wave of kept) wave.uncache();
  };
  try {
    for await (const partitions of waves(context, spool, first, segmentsPerPartition)) {
      kept.push(step(context.fromPartitions('input', partitions)).cache());
      await kept[kept.length - 1].mapPartitions(noRecords).named('read what has arrived').count();
    }
    await tables.complete();
    // A file's separator may be found only at its end.
    if (!isDeepStrictEqual(tables.opened[0].table, first.table) || !stillHolds())
      throw new UsageError(`The start of ${first.file.name} is not like the whole.`, START_MISLED);
  } catch (error) {
    release();
    throw error;
  }
  return { dataset: kept.reduce((all, wave) => all.union(wave)), release };
}

/** For an action that is only to have the stages before it run. */
export const noRecords = (): never[] => [];

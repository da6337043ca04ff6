// The formats. A new one needs a line in each of these two tables, and a test for its first bytes in ../detect/format.ts.

import { currentTask, expectReads } from '../../engine/index.js';
import type { FileRange } from '../sources/files.js';
import { splitRanges } from '../sources/lines.js';
import type { TableRange, TableStorage } from '../table.js';
import { ARFF, describeArff } from './arff/arff.js';
import { ARROW, describeArrow } from './arrow/arrow.js';
import { CHUNK_BYTES, DELIMITED } from './delimited/delimited.js';
import { blocksIn, type Describer, type Format, type Reader, type Workspace } from './format.js';
import { describeJsonLines, JSON_FORMAT } from './json/json.js';
import { describeJsonDocument } from './json/object/describe-object.js';
import { PACKED } from './packed-files.js';
import { describeParquet, PARQUET } from './parquet/parquet.js';
import { describeSpmf, SPMF } from './spmf.js';

const FORMATS = {
  delimited: DELIMITED,
  json: JSON_FORMAT,
  arff: ARFF,
  spmf: SPMF,
  parquet: PARQUET,
  arrow: ARROW,
  packed: PACKED,
} satisfies Record<TableStorage['format'], unknown>;

/** A format is only ever handed the tables that it has described. */
const formatNamed = (name: TableStorage['format']) => FORMATS[name] as unknown as Format<TableStorage>;

/** The files that name their own columns. Those of delimited text and of workbooks are found by ../detect. */
export const DESCRIBERS = {
  json: describeJsonDocument,
  jsonl: describeJsonLines,
  arff: describeArff,
  spmf: describeSpmf,
  parquet: describeParquet,
  arrow: describeArrow,
} satisfies Record<string, Describer>;

/** Loads the formats of these ranges, and gives a reader for them all. It may be wanted for the first rows only. */
export async function loadReader(
  ranges: TableRange[],
  mayStopSoon = false,
): Promise<(workspace: Workspace) => Reader<TableStorage>> {
  const readsOf = (range: TableRange): FileRange[][] =>
    formatNamed(range.table.storage.format).readsOf?.(range) ?? [[{ ...range, end: range.end + CHUNK_BYTES }]];
  expectReads(ranges.flatMap(readsOf), mayStopSoon);
  const makers = new Map<string, (workspace: Workspace) => Reader<TableStorage>>();
  const storages = ranges.map(({ table }) => table.storage);
  for (const format of new Set(storages.map((storage) => storage.format)))
    makers.set(format, await formatNamed(format).load(storages.filter((storage) => storage.format === format)));
  return (workspace) => {
    const readers = new Map(Array.from(makers, ([format, make]) => [format, make(workspace)]));
    return function* (range) {
      for (const batch of (readers.get(range.table.storage.format) as Reader<TableStorage>)(range)) {
        currentTask().countInput(batch.rows, 0);
        yield batch;
      }
    };
  };
}

export const endAfterRecord = (range: TableRange, position: number): number =>
  formatNamed(range.table.storage.format).endAfter?.(range, position) ?? position + 1;

/** A task is sent only the blocks that it reads. */
function withOwnBlocks(range: TableRange): TableRange {
  const { storage } = range.table;
  if (!storage.blocks) return range;
  const blocks = Array.from(blocksIn(storage.blocks, range), ([block]) => block);
  return { ...range, table: { ...range.table, storage: { ...storage, blocks } } };
}

/** Deals ranges out into partitions of about equal work. */
export function splitTables(ranges: TableRange[], partitions: number): TableRange[][] {
  const cutAt = (range: TableRange, position: number): number =>
    formatNamed(range.table.storage.format).cutAt?.(range, position) ?? position;
  const split = splitRanges(ranges, partitions, cutAt, ({ table }) => table.storage.rowBytes ?? 1);
  return split.map((partition) => partition.map(withOwnBlocks));
}

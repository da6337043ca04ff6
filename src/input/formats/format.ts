// What a format is. It says which columns a file has, and reads ranges of it as batches of those columns.

import type { Counters } from '../../engine/index.js';
import type { Kernel } from '../../wasm/kernel.js';
import type { Column, Integers } from '../../wasm/read/columns/columns.js';
import type { Records } from '../../wasm/read/text/records.js';
import type { BadRows } from '../bad-rows.js';
import type { FileRange, InputFile } from '../sources/files.js';
import type { Block, TableRange, TableStorage } from '../table.js';
import type { ColumnPlan, ColumnRequest } from './fields.js';

/** Some rows. All of it is overwritten by the next batch. */
export interface Batch {
  rows: number;
  /** The values' text lasts as long as the batch. The column's other parts last until the next call. */
  column(index: number): Column;
  /** A column as it is stored, if that is as an integer in every row. */
  integers?(index: number): Integers | undefined;
  /** Where a row starts, as its range counts. */
  positionOf(row: number): number;
  /** Delimited text has its cells side by side too, which is the faster way to a basket a line. */
  records?: Records;
}

/** What a task gives its readers. */
export interface Workspace {
  kernel: Kernel;
  badRows: BadRows;
  /** Whether ranges may start and end anywhere, because their rows need not be all nor be right. */
  isSample: boolean;
  /** For the rows that are left out because they are no data, under a name that says why. */
  tallies?: Counters;
}

/** Supplies the `columnsInUse` of the range's table. One reader serves all of a task's ranges, so it reuses its memory. */
export type Reader<S extends TableStorage> = (range: TableRange<S>) => Iterable<Batch>;

export interface Format<S extends TableStorage> {
  /** Loads whatever library these tables need. */
  load(storages: S[]): Promise<(workspace: Workspace) => Reader<S>>;
  /** The bytes that reading a range takes, in groups that are read side by side. By default, those of text. */
  readsOf?(range: TableRange<S>): FileRange[][];
  /** The first place from `position` on at which a range may be cut. By default, any. */
  cutAt?(range: TableRange<S>, position: number): number;
  /** The end of a range whose last record is to be the one at `position`. By default, the next position. */
  endAfter?(range: TableRange<S>, position: number): number;
}

export interface Description<S extends TableStorage = TableStorage> extends ColumnPlan {
  storage: S;
  /** The positions of its records. */
  start: number;
  end: number;
  /** The parts of that which may hold a wanted row, if they are not all of it, and a line for `--explain`. */
  wanted?: { spans: [start: number, end: number][]; note: string };
  /** The mean size of a record, as `bytesOf` counts. */
  recordBytes: number;
  /** A source without records has no columns to check the flags against. */
  isEmpty?: boolean;
  /** Columns that exist only if some row has a value in them. */
  unconfirmed?: number[];
  /** The rows that it has left out already. */
  skippedRows?: number;
  /** What it took for granted about the file, and what it doubts, a sentence each. They do not name the file. */
  assumed?: string[];
  doubts?: string[];
}

/** Runs in a task. */
export type Describer = (file: InputFile, request: ColumnRequest) => Description | Promise<Description>;

/** Each block that a range has rows of, and those rows as the block counts them. */
export function* blocksIn<B extends Block>(
  blocks: B[],
  { start, end }: FileRange,
): Generator<[B, from: number, to: number]> {
  for (const block of blocks) {
    const [from, to] = [Math.max(0, start - block.firstRow), Math.min(block.rows, end - block.firstRow)];
    if (from < to) yield [block, from, to];
  }
}

/** Gives blocks that follow one another their first rows. */
export function inSequence<B extends Omit<Block, 'firstRow'>>(blocks: B[]): { blocks: (B & Block)[]; rows: number } {
  let rows = 0;
  const numbered = blocks.map((block) => {
    rows += block.rows;
    return { ...block, firstRow: rows - block.rows };
  });
  return { blocks: numbered, rows };
}

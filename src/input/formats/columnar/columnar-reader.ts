// Makes batches of a file whose columns are stored apart, each cut into segments at places of its own.

import { UsageError } from '../../../model/errors.js';
import type { Kernel } from '../../../wasm/kernel.js';
import { type Column, withoutRows } from '../../../wasm/read/columns/columns.js';
import { type InputFile, isNotTheFilesFault } from '../../sources/files.js';
import { type Block, columnsInUse, placeOf, type TableRange, type TableStorage } from '../../table.js';
import { type Batch, blocksIn, type Reader } from '../format.js';
import { ColumnLoader } from '../packed-columns.js';
import type { LeafChoice, LeafPlan } from './leaves.js';
import { lookUp, rowsWithin, type Segment } from './segments.js';

/** Reads one leaf at a time, with memory of its own. */
export interface LeafReader<S extends TableStorage, B extends Block> {
  /** The rows from `from` up to `to` of a block, as the block counts them. */
  rows(range: TableRange<S>, block: B, leaf: number, from: number, to: number): Iterable<Segment>;
  /** The whole block, with the entries of the leaf's outermost map in the place of rows. */
  entries(range: TableRange<S>, block: B, leaf: number): Iterable<Segment>;
}

export interface ColumnarStorage<B extends Block> extends TableStorage {
  rowBytes: number;
  blocks: B[];
  choices: LeafPlan['choices'];
}

/** About what an item takes as text, which is the measure of work even where a dictionary makes it smaller. */
export const VALUE_BYTES = 5;
const BATCH_BYTES = 1 << 19;
const MOST_BATCH_ROWS = 1 << 13;
/** Each column of a batch has a cost of its own, which a table of thousands must spread over many rows. */
const WIDE_BATCH_ROWS = 512;

/** Batches of `rows` rows in all, cut wherever any column's segment ends. */
function* zip(
  columns: Map<number, Iterable<Segment>>,
  rows: number,
  mostRows: number,
  firstRow: number,
): Generator<Batch> {
  const sources = Array.from(columns, ([index, segments]) => ({
    index,
    segments: segments[Symbol.iterator](),
    rest: undefined as Segment | undefined,
  }));
  try {
    for (let done = 0; done < rows; ) {
      let size = Math.min(mostRows, rows - done);
      for (const source of sources) {
        if (!source.rest?.rows) source.rest = source.segments.next().value;
        if (!source.rest) throw new Error('a column has too few rows');
        size = Math.min(size, source.rest.rows);
      }
      const taken = new Map<number, Column>();
      for (const source of sources) {
        const { column, rows: left } = source.rest as Segment;
        taken.set(source.index, column);
        source.rest = { column: withoutRows(column, size), rows: left - size };
      }
      const first = firstRow + done;
      yield { rows: size, column: (index) => taken.get(index) as Column, positionOf: (row) => first + row };
      done += size;
    }
  } finally {
    for (const { segments } of sources) segments.return?.();
  }
}

export function explainDamage(error: unknown, file: InputFile, format: string): unknown {
  if (isNotTheFilesFault(error)) return error;
  const cure = 'Check that the file is whole and not encrypted, or export it again.';
  return new UsageError(`Cannot read ${file.name} as ${format} (${(error as Error).message}). ${cure}`);
}

export function columnarReader<B extends Block, S extends ColumnarStorage<B>>(
  format: string,
  kernel: Kernel,
  newLeafReader: () => LeafReader<S, B>,
): Reader<S> {
  const slots: { values: LeafReader<S, B>; keys: LeafReader<S, B>; found: ColumnLoader }[] = [];
  const segmentsOf = (
    range: TableRange<S>,
    block: B,
    column: number,
    slot: number,
    from: number,
    to: number,
  ): Iterable<Segment> => {
    slots[slot] ??= { values: newLeafReader(), keys: newLeafReader(), found: new ColumnLoader(kernel) };
    const { values, keys, found } = slots[slot];
    const { leaf, lookUp: wanted } = range.table.storage.choices[column] as LeafChoice;
    if (!wanted) return values.rows(range, block, leaf, from, to);
    const all = lookUp(
      kernel,
      keys.rows(range, block, wanted.keyLeaf, 0, to),
      values.entries(range, block, leaf),
      wanted.key,
      found,
      (row) => placeOf(range, block.firstRow + row),
    );
    return rowsWithin(all, from, to);
  };
  return function* (range) {
    const { blocks, rowBytes } = range.table.storage;
    const inUse = columnsInUse(range.table);
    const fitting = Math.ceil(BATCH_BYTES / rowBytes);
    const mostRows = Math.min(MOST_BATCH_ROWS, Math.max(fitting, Math.min(WIDE_BATCH_ROWS, fitting * inUse.length)));
    try {
      for (const [block, from, to] of blocksIn(blocks, range)) {
        const columns = new Map(
          inUse.map((column, slot) => [column, segmentsOf(range, block, column, slot, from, to)]),
        );
        yield* zip(columns, to - from, mostRows, block.firstRow + from);
      }
    } catch (error) {
      throw explainDamage(error, range.file, format);
    }
  };
}

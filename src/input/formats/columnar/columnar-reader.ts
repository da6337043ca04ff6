// Makes batches of a file whose columns are stored apart, each cut into segments at places of its own.

import { UsageError } from '../../../model/errors.js';
import type { Kernel } from '../../../wasm/kernel.js';
import {
  type Cell,
  type Column,
  cellAt,
  type Integers,
  plainColumn,
  withoutRows,
} from '../../../wasm/read/columns/columns.js';
import { cached } from '../../cached.js';
import { type InputFile, isNotTheFilesFault } from '../../sources/files.js';
import { type Block, columnsInUse, placeOf, type TableStorage } from '../../table.js';
import { foldCase } from '../fields.js';
import { type Batch, blocksIn, type Reader } from '../format.js';
import { ColumnLoader, packCells } from '../packed-columns.js';
import type { Leaf, LeafChoice, LeafPlan } from './leaves.js';
import { ValueText } from './value-text.js';

export interface ColumnarStorage<B extends Block = Block, L extends Leaf = Leaf> extends TableStorage {
  rowBytes: number;
  blocks: B[];
  choices: LeafPlan['choices'];
  /** By number, those in use. */
  leaves: Map<number, L>;
}

/** One leaf of one block. */
export interface LeafPlace<S extends ColumnarStorage> {
  file: InputFile;
  storage: S;
  block: S['blocks'][number];
  leaf: number;
}

/** Reads one leaf at a time, with memory of its own. */
export interface LeafReader<S extends ColumnarStorage> {
  /** The rows from `from` up to `to`, as the block counts them. */
  rows(place: LeafPlace<S>, from: number, to: number): Iterable<Segment>;
  /** The whole block, with the entries of the leaf's outermost list or map in the place of rows. */
  entries(place: LeafPlace<S>): Iterable<Segment>;
}

/** About what an item takes as text, which is the measure of work even where a dictionary makes it smaller. */
export const VALUE_BYTES = 5;
const BATCH_BYTES = 1 << 19;
const MOST_BATCH_ROWS = 1 << 13;
/** Each column of a batch has a cost of its own, which a table of thousands must spread over many rows. */
const WIDE_BATCH_ROWS = 512;

/** Some rows of one column. It is overwritten by the column's next. */
export interface Segment {
  column: Column;
  rows: number;
  /** For a leaf outside any list, these may stand in for the column. They get their text only if it is wanted. */
  integers?: Integers;
}

function integersOf({ integers, column: { dictionary, codes, offsets } }: Segment): Integers | undefined {
  return dictionary?.integers && offsets === 0 ? { ...dictionary.integers, codes } : integers;
}

/** The rows from `first` up to `end`. */
function partOf({ column, integers }: Segment, first: number, end: number): Segment {
  if (!integers) return { column: withoutRows(column, first), rows: end - first };
  return { column, rows: end - first, integers: { ...integers, address: integers.address + integers.width * first } };
}

/** The rows from `from` up to `to` of all the segments. */
export function* rowsWithin(segments: Iterable<Segment>, from: number, to: number): Generator<Segment> {
  let passed = 0;
  for (const segment of segments) {
    const [first, end] = [Math.max(0, from - passed), Math.min(segment.rows, to - passed)];
    if (first < end) yield partOf(segment, first, end);
    passed += segment.rows;
    if (passed >= to) return;
  }
}

const MOST_FOUND_ROWS = 1 << 12;

function* cellsOf(kernel: Kernel, segments: Iterable<Segment>): Generator<Cell> {
  for (const { column, rows } of segments) for (let row = 0; row < rows; row++) yield cellAt(kernel, column, row);
}

/** For each row of a map's keys, the value under `key`. */
function* lookUp(
  kernel: Kernel,
  keys: Iterable<Segment>,
  entries: Iterable<Segment>,
  key: string,
  loader: ColumnLoader,
  placeOf: (row: number) => string,
): Generator<Segment> {
  const values = cellsOf(kernel, entries);
  const found: Cell[] = [];
  let row = 0;
  const take = (): Segment => ({ rows: found.length, column: loader.load(packCells(found.splice(0))) });
  try {
    for (const own of cellsOf(kernel, keys)) {
      const entries = ((own ?? []) as string[]).map((name): [string, Cell] => [name, values.next().value]);
      const alike = entries.filter(([name]) => foldCase(name) === foldCase(key));
      // Where a row has several spellings, the one that the user typed is meant.
      const matches = alike.length > 1 ? alike.filter(([name]) => name === key) : alike;
      if (alike.length > 1 && matches.length !== 1)
        throw new UsageError(`${placeOf(row)}: two keys of a map answer to the name ${key}. Rename one.`);
      row++;
      if (found.push(matches[0]?.[1]) === MOST_FOUND_ROWS) yield take();
    }
    yield take();
  } finally {
    values.return(undefined);
  }
}

/** Batches of `rows` rows in all, cut wherever any column's segment ends. */
function* zip(
  columns: [number, Iterable<Segment>][],
  rows: number,
  mostRows: number,
  firstRow: number,
  textOf: (index: number) => ValueText,
): Generator<Batch> {
  const sources = columns.map(([index, segments]) => ({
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
      const taken = new Map<number, Segment>();
      for (const source of sources) {
        const segment = source.rest as Segment;
        taken.set(source.index, segment);
        source.rest = partOf(segment, size, segment.rows);
      }
      const column = (index: number): Column => {
        const segment = taken.get(index) as Segment;
        if (segment.integers && segment.column.spans === 0)
          segment.column = plainColumn(textOf(index).ofIntegers(segment.integers, size));
        return segment.column;
      };
      const first = firstRow + done;
      yield {
        rows: size,
        column,
        integers: (index) => integersOf(taken.get(index) as Segment),
        positionOf: (row) => first + row,
      };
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

export function columnarReader<S extends ColumnarStorage>(
  format: string,
  kernel: Kernel,
  newLeafReader: () => LeafReader<S>,
): Reader<S> {
  const slots: { values: LeafReader<S>; keys: LeafReader<S>; found: ColumnLoader }[] = [];
  const texts = new Map<number, ValueText>();
  const textOf = (column: number): ValueText => cached(texts, column, () => new ValueText(kernel));
  return function* (range) {
    const { file, table } = range;
    const { storage } = table;
    const inUse = columnsInUse(table);
    const fitting = Math.ceil(BATCH_BYTES / storage.rowBytes);
    const mostRows = Math.min(MOST_BATCH_ROWS, Math.max(fitting, Math.min(WIDE_BATCH_ROWS, fitting * inUse.length)));
    try {
      for (const [block, from, to] of blocksIn(storage.blocks, range)) {
        const columns = inUse.map((column, slot): [number, Iterable<Segment>] => {
          slots[slot] ??= { values: newLeafReader(), keys: newLeafReader(), found: new ColumnLoader(kernel) };
          const { values, keys, found } = slots[slot];
          const { leaf, lookUp: wanted } = storage.choices[column] as LeafChoice;
          const place = { file, storage, block, leaf };
          if (!wanted) return [column, values.rows(place, from, to)];
          const keyRows = keys.rows({ ...place, leaf: wanted.keyLeaf }, 0, to);
          const placeOfRow = (row: number): string => placeOf(range, block.firstRow + row);
          const all = lookUp(kernel, keyRows, values.entries(place), wanted.key, found, placeOfRow);
          return [column, rowsWithin(all, from, to)];
        });
        yield* zip(columns, to - from, mostRows, block.firstRow + from, textOf);
      }
    } catch (error) {
      throw explainDamage(error, file, format);
    }
  };
}

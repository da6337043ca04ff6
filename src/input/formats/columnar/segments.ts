// One column of a file that stores its columns apart, as a run of segments.

import { UsageError } from '../../../model/errors.js';
import type { Kernel } from '../../../wasm/kernel.js';
import { type Cell, type Column, cellAt, withoutRows } from '../../../wasm/read/columns/columns.js';
import { foldCase } from '../fields.js';
import { type ColumnLoader, packCells } from '../packed-columns.js';

/** Some rows of one column. It is overwritten by the column's next. */
export interface Segment {
  column: Column;
  rows: number;
}

/** The rows from `from` up to `to` of all the segments. */
export function* rowsWithin(segments: Iterable<Segment>, from: number, to: number): Generator<Segment> {
  let passed = 0;
  for (const { column, rows } of segments) {
    const [first, end] = [Math.max(0, from - passed), Math.min(rows, to - passed)];
    if (first < end) yield { column: withoutRows(column, first), rows: end - first };
    passed += rows;
    if (passed >= to) return;
  }
}

const MOST_FOUND_ROWS = 1 << 12;

function* cellsOf(kernel: Kernel, segments: Iterable<Segment>): Generator<Cell> {
  for (const { column, rows } of segments) for (let row = 0; row < rows; row++) yield cellAt(kernel, column, row);
}

/** For each row of a map's keys, the value under `key`. */
export function* lookUp(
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

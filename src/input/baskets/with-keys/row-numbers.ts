// Numbers the rows of a table as a spreadsheet would. Readers pass over blank lines, comments and bad rows without a
// trace, so the rows of text are counted apart from them, by their line breaks.

import { openFile } from '../../../engine/index.js';
import { KernelUser } from '../../../wasm/read/columns/columns.js';
import { LineEnds } from '../../../wasm/read/text/records.js';
import type { Batch } from '../../formats/format.js';
import type { JsonDocument, JsonStorage } from '../../formats/json/json-records.js';
import { JsonScanner } from '../../formats/json/json-scanner.js';
import type { OpenedTable } from '../../formats/open-tables.js';
import { lineNumberAt } from '../../sources/lines.js';
import { isDelimited, type TableRange } from '../../table.js';

/** A range that a task has read. Its rows' numbers lack those of the ranges before it, which only the driver knows. */
export interface RowSpan {
  path: string;
  start: number;
  /** What it adds to the numbers of the file's later rows. */
  rows: number;
}

const CHUNK_BYTES = 1 << 18;

/** Runs of the positions in a range at which rows start, each counted from the run's `origin`. */
type Starts = Generator<{ origin: number; places: ArrayLike<number> }>;

function* lineStarts({ file, start, end }: TableRange, lineEnds: LineEnds): Starts {
  if (start === 0) yield { origin: 0, places: [0] };
  using reader = openFile(file);
  for (let at = Math.max(0, start - 1); at < end - 1; at += CHUNK_BYTES) {
    const places = lineEnds.find(Math.min(CHUNK_BYTES, end - 1 - at), (into) => reader.read(into, at));
    yield { origin: at + 1, places };
  }
}

function* recordStarts({ file, start, end }: TableRange, document: JsonDocument): Starts {
  if (start >= document.end) return;
  for (const { offset } of new JsonScanner(file, start, document.inArray, document.end).records()) {
    if (offset >= end) return;
    yield { origin: offset, places: [0] };
  }
}

class StartCounter {
  private count = 0;
  private origin = 0;
  private places: ArrayLike<number> = [];
  private next = 0;

  constructor(private readonly starts: Starts) {}

  /** How many rows start at or before a position, which must not be before the last one asked for. */
  upTo(position: number): number {
    for (;;) {
      for (; this.next < this.places.length; this.next++, this.count++)
        if (this.origin + this.places[this.next] > position) return this.count;
      const { done, value } = this.starts.next();
      if (done) return this.count;
      ({ origin: this.origin, places: this.places } = value);
      this.next = 0;
    }
  }
}

export class RowNumberer extends KernelUser {
  /** Of the ranges that have been read to their end. */
  readonly spans: RowSpan[] = [];
  /** For each row of the current batch. */
  numbers: Float64Array = new Float64Array(0);
  private readonly lineEnds = new LineEnds(this.kernel);

  *follow(range: TableRange, batches: Iterable<Batch>): Generator<Batch> {
    const rows = yield* range.table.storage.rowBytes === undefined ? this.inText(range, batches) : this.stored(batches);
    this.spans.push({ path: range.file.path, start: range.start, rows });
  }

  /** Such a format counts rows itself. */
  private *stored(batches: Iterable<Batch>): Generator<Batch, number> {
    for (const batch of batches) {
      this.numbers = new Float64Array(batch.rows).map((_, row) => batch.positionOf(row) + 1);
      yield batch;
    }
    return 0;
  }

  private *inText(range: TableRange, batches: Iterable<Batch>): Generator<Batch, number> {
    const { document } = range.table.storage as JsonStorage;
    const starts = document ? recordStarts(range, document) : lineStarts(range, this.lineEnds);
    const counter = new StartCounter(starts);
    let linesInCells = 0;
    try {
      for (const batch of batches) {
        this.numbers = new Float64Array(batch.rows);
        linesInCells = numberBatch(batch, counter, linesInCells, this.numbers);
        yield batch;
      }
      return counter.upTo(range.end) - linesInCells;
    } finally {
      starts.return(undefined);
    }
  }
}

/** Returns `linesInCells` with those of this batch. */
function numberBatch(batch: Batch, counter: StartCounter, linesInCells: number, numbers: Float64Array): number {
  const { records } = batch;
  let extra = linesInCells;
  for (let row = 0; row < numbers.length; row++) {
    const position = batch.positionOf(row);
    const line = counter.upTo(position);
    numbers[row] = line - extra;
    if (records) extra += counter.upTo(position + records.endOf(row) - records.startOf(row) - 1) - line;
  }
  return extra;
}

/** Rows are counted from below the header, and without one from the top of the file. */
function rowsAbove(opened: OpenedTable | undefined): number {
  if (!opened || !isDelimited(opened.table) || !opened.table.storage.isHeaderless) return 0;
  const { start } = opened.ranges[0];
  return start > 0 ? lineNumberAt(opened.file, start - 1) : 0;
}

/** For each of all the spans in their order, what its rows' numbers lack. */
export function rowsBeforeSpans(spans: RowSpan[], tables: OpenedTable[]): number[] {
  const byPath = new Map(tables.map((table) => [table.file.path, table]));
  let rows = 0;
  return spans.map((span, index) => {
    const last = spans[index - 1];
    if (last?.path !== span.path || last.start >= span.start) rows = rowsAbove(byPath.get(span.path));
    rows += span.rows;
    return rows - span.rows;
  });
}

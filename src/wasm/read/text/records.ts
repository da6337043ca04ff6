// Delimited text in a kernel's memory, cut into records and cells through split.kernel.ts.

import {
  ANY_COMMENTS,
  BACKSLASH_BEFORE_QUOTE,
  DOUBLED,
  ESCAPED,
  NEEDS_MORE_TEXT,
  NO_COMMENTS,
  OPEN_QUOTE,
  PLAIN_COMMENTS,
  RECORD_CELLS,
  RECORD_FIRST_CELL,
  RECORD_INTS,
  RECORD_START,
  TEXT_AFTER_QUOTE,
  TOO_FEW_CELLS,
  TOO_MANY_CELLS,
  UNDECIDED,
} from '../../kernels.generated.js';
import { type Column, KernelUser, plainColumn, Room } from '../columns/columns.js';

const STOPS = {
  [NEEDS_MORE_TEXT]: 'needs more text',
  [OPEN_QUOTE]: 'open quote',
  [TEXT_AFTER_QUOTE]: 'text after quote',
  [TOO_FEW_CELLS]: 'too few cells',
  [TOO_MANY_CELLS]: 'too many cells',
  [BACKSLASH_BEFORE_QUOTE]: 'backslash before quote',
} as const;
export type StopReason = (typeof STOPS)[keyof typeof STOPS];

const PADDING = 128;
const LETTER = 0x61;
const LINE_FEED = 0x0a;
const SPACE = 0x20;

const ESCAPES = { doubled: DOUBLED, backslash: ESCAPED, undecided: UNDECIDED };
const COMMENTS = { none: NO_COMMENTS, plain: PLAIN_COMMENTS, any: ANY_COMMENTS };

/** For a file of one column. As a byte, it never occurs in UTF-8. */
export const NO_SEPARATOR = '\xff';

export interface Dialect {
  /** Up to four bytes of UTF-8. */
  separator: string;
  quotes: boolean;
  /** How a quoted cell holds a quote. While that is undecided, splitting stops at a backslash before one. */
  escapes?: keyof typeof ESCAPES;
  comments?: keyof typeof COMMENTS;
}

export interface SplitDialect extends Dialect {
  leastCells: number;
  /** 0 unless the text is a table. */
  mostCells: number;
}

export interface Split {
  reason: StopReason;
  /** Where in the text the record that stopped it ends, if that has too few or too many cells. */
  rowEnd: number;
  /** How many comments were skipped, and where in the text the last starts. */
  comments: number;
  lastComment: number;
}

export class Records extends KernelUser {
  // The addresses of the text, of its cells' bounds and of its records.
  text = 0;
  bounds = 0;
  records = 0;
  count = 0;
  /** The bytes of text that the records take. */
  length = 0;
  /** Whoever fills the text may promise this. */
  isAscii = false;
  private capacity = -1;
  private readonly splitter = this.kernel.call.newSplitter();
  private readonly spans = new Room(this.kernel);

  /** Room to write this much text to, in which every byte could end a cell. It may discard the contents. */
  reserve(bytes: number): Buffer {
    if (bytes > this.capacity) {
      const { reserve } = this.kernel.call;
      this.capacity = bytes;
      this.text = reserve(bytes + PADDING);
      this.bounds = reserve(4 * (bytes + PADDING));
      this.records = reserve(4 * RECORD_INTS * (bytes / 2 + PADDING));
    }
    return this.kernel.bytes.subarray(this.text, this.text + bytes);
  }

  /** Takes the whole records of `length` bytes that start before `stopAt`. With `isLast`, the last needs no break. */
  split(length: number, isLast: boolean, stopAt: number, dialect: SplitDialect): Split {
    const { splitter, text } = this;
    const { call, bytes } = this.kernel;
    const end = text + length + Number(isLast);
    bytes.fill(LETTER, text + length, end + 64);
    if (isLast) bytes[end - 1] = LINE_FEED;
    const { separator, quotes, escapes = 'doubled', comments = 'none' } = dialect;
    const mark = Buffer.from(separator, separator === NO_SEPARATOR ? 'latin1' : 'utf8');
    call.setDialect(
      splitter,
      mark.readUIntLE(0, mark.length),
      mark.length,
      quotes,
      ESCAPES[escapes],
      COMMENTS[comments],
    );
    call.setWidth(splitter, dialect.leastCells, dialect.mostCells);
    this.count = call.splitRecords(splitter, text, end, Math.min(end, text + stopAt), this.bounds, this.records);
    this.length = call.stoppedAt(splitter) - text;
    return {
      reason: STOPS[call.stopReason(splitter) as keyof typeof STOPS],
      rowEnd: call.stoppedRowEnd(splitter) - text,
      comments: call.commentCount(splitter),
      lastComment: call.lastComment(splitter) - text,
    };
  }

  /** Where in the text a record starts. */
  startOf(record: number): number {
    return this.field(record, RECORD_START) - this.text;
  }

  endOf(record: number): number {
    const after = this.field(record, RECORD_FIRST_CELL) + this.field(record, RECORD_CELLS);
    return this.kernel.ints[(this.bounds >> 2) + after] - this.text;
  }

  /** The record that holds the byte at `address`. */
  recordAt(address: number): number {
    let record = 0;
    while (record + 1 < this.count && this.field(record + 1, RECORD_START) <= address) record++;
    return record;
  }

  /** A record's cells, with the spaces that pad them. */
  cells(record: number): string[] {
    const first = (this.bounds >> 2) + this.field(record, RECORD_FIRST_CELL);
    const bounds = this.kernel.ints.subarray(first, first + this.field(record, RECORD_CELLS) + 1);
    const { bytes } = this.kernel;
    const [start, end] = [bounds[0], bounds[bounds.length - 1]];
    // Cutting one string is several times faster than making one for each cell.
    const line = bytes.toString('utf8', start, end);
    const isAscii = line.length === end - start;
    const cells: string[] = [];
    for (let cell = 1; cell < bounds.length; cell++) {
      const from = bounds[cell - 1];
      const to = bounds[cell] - 1;
      cells.push(isAscii ? line.slice(from - start, to - start) : bytes.toString('utf8', from, to));
    }
    return cells;
  }

  /** The most cells that a record has. */
  get width(): number {
    let most = 0;
    for (let record = 0; record < this.count; record++) most = Math.max(most, this.field(record, RECORD_CELLS));
    return most;
  }

  column(index: number): Column {
    const spans = this.spans.fit(8 * this.count);
    this.kernel.call.cellSpans(this.bounds, this.records, this.count, index, spans);
    return plainColumn(spans);
  }

  /** A list for each record, of its cells that have any text. */
  asLists(): Column {
    // A cell takes a byte and its separator.
    const offsets = this.spans.fit(5 * (this.count + 1) + 4 * (this.length + 4));
    const spans = offsets + 4 * (this.count + 1);
    const lists = spans + 4 * (this.length + 4);
    this.kernel.call.filledCells(this.bounds, this.records, this.count, offsets, spans);
    this.kernel.bytes.fill(1, lists, lists + this.count);
    return { spans, codes: 0, offsets, lists };
  }

  /** Drops the records that `isOther` picks. It is shown those that start with `name` or speak of a total. */
  dropSuspects(name: string, isOther: (cells: string[]) => boolean): void {
    const nameLength = this.spans.bytes(3 * name.length).write(name);
    const first = this.records >> 2;
    let kept = 0;
    for (let record = 0; record < this.count; ) {
      const suspect = this.kernel.call.nextSuspect(
        this.bounds,
        this.records,
        record,
        this.count,
        this.spans.address,
        nameLength,
      );
      const end = suspect < this.count && !isOther(this.cells(suspect)) ? suspect + 1 : suspect;
      if (kept < record)
        this.kernel.ints.copyWithin(
          first + RECORD_INTS * kept,
          first + RECORD_INTS * record,
          first + RECORD_INTS * end,
        );
      kept += end - record;
      record = suspect + 1;
    }
    this.count = kept;
  }

  /** Overwrites a column's cells with spaces. */
  blank(index: number): void {
    const first = this.column(index).spans >> 2;
    const { bytes, ints } = this.kernel;
    for (let span = first; span < first + 2 * this.count; span += 2) bytes.fill(SPACE, ints[span], ints[span + 1]);
  }

  private field(record: number, field: number): number {
    return this.kernel.ints[(this.records >> 2) + RECORD_INTS * record + field];
  }
}

/** Finds the line breaks of one piece of text at a time. */
export class LineEnds extends KernelUser {
  private readonly text = new Room(this.kernel);
  private readonly ends = new Room(this.kernel);

  /** The index of each break's last byte among `length` bytes. `read` supplies them, and the next if there is one. */
  find(length: number, read: (into: Buffer) => void): Int32Array {
    const { kernel } = this;
    const ends = this.ends.fit(4 * length);
    const text = this.text.bytes(length + 1);
    text[length] = 0;
    read(text);
    return kernel.ints.slice(ends >> 2, (ends >> 2) + kernel.call.findLineEnds(this.text.address, length, ends));
  }
}

import { isAscii } from 'node:buffer';
import type { Kernel } from '../wasm/kernel.js';
import { RECORD_CELLS, RECORD_FIRST_CELL, RECORD_INTS, RECORD_START } from '../wasm/kernels.generated.js';
import { placeOf, type TableRange } from './table.js';

const PADDING = 128;

const isSpace = (byte: number): boolean => byte === 0x20 || (byte >= 9 && byte <= 13);

/** Records in a kernel's memory: their text, the bounds of their cells, and the first cell of each. */
export class RecordBatch {
  text = 0;
  bounds = 0;
  records = 0;
  /** The bytes of text that the records take. */
  length = 0;
  count = 0;
  ascii = true;
  /** Where the text came from. */
  range: TableRange | undefined;
  offset = 0;
  /** What `select` found: the cell is in `cellBytes`, from `cellStart` up to `cellEnd`. */
  cellBytes: Buffer = Buffer.alloc(0);
  cellStart = 0;
  cellEnd = 0;
  private capacity = 0;

  constructor(private readonly kernel: Kernel) {}

  /** Makes room for this much text, in which every byte could end a cell. It may discard the contents. */
  reserve(bytes: number): void {
    if (bytes <= this.capacity) return;
    const { reserve } = this.kernel.call;
    this.capacity = bytes;
    this.text = reserve(bytes + PADDING);
    this.bounds = reserve(4 * (bytes + PADDING));
    this.records = reserve(4 * RECORD_INTS * (bytes / 2 + PADDING));
  }

  /** Takes records that are cut already. In `text`, each cell is followed by one byte. */
  load(text: Uint8Array, cellBytes: Uint32Array, recordCells: Uint32Array): void {
    if (text.length > this.capacity) this.reserve(2 * text.length);
    const { bytes, ints } = this.kernel;
    bytes.set(text, this.text);
    let at = this.text;
    let cell = 0;
    ints[this.bounds >> 2] = at;
    for (let record = 0; record < recordCells.length; record++) {
      const entry = (this.records >> 2) + RECORD_INTS * record;
      ints[entry + RECORD_FIRST_CELL] = cell;
      ints[entry + RECORD_CELLS] = recordCells[record];
      ints[entry + RECORD_START] = at;
      for (const end = cell + recordCells[record]; cell < end; cell++) {
        at += cellBytes[cell] + 1;
        ints[(this.bounds >> 2) + cell + 1] = at;
      }
    }
    this.count = recordCells.length;
    this.length = at - this.text;
    this.ascii = isAscii(text);
  }

  cellCount(record: number): number {
    return this.kernel.ints[this.records / 4 + RECORD_INTS * record + RECORD_CELLS];
  }

  offsetOf(record: number): number {
    return this.offset + this.kernel.ints[this.records / 4 + RECORD_INTS * record + RECORD_START] - this.text;
  }

  /** Finds a cell's bytes, trimmed and in NFC. */
  select(record: number, column: number): void {
    const { ints, bytes } = this.kernel;
    const bound = (this.bounds >> 2) + ints[(this.records >> 2) + RECORD_INTS * record + RECORD_FIRST_CELL] + column;
    let start = ints[bound];
    let end = ints[bound + 1] - 1;
    while (start < end && isSpace(bytes[start])) start++;
    while (start < end && isSpace(bytes[end - 1])) end--;
    this.cellBytes = bytes;
    this.cellStart = start;
    this.cellEnd = end;
    if (this.ascii) return;
    while (start < end && bytes[start] < 0x80) start++;
    if (start === end) return;
    this.cellBytes = Buffer.from(bytes.toString('utf8', this.cellStart, end).trim().normalize());
    this.cellStart = 0;
    this.cellEnd = this.cellBytes.length;
  }

  cell(record: number, column: number): string {
    this.select(record, column);
    return this.cellBytes.toString('utf8', this.cellStart, this.cellEnd);
  }

  /** A view of the records from `start` up to `end`. */
  slice(start: number, end: number): RecordBatch {
    const records = this.records + 4 * RECORD_INTS * start;
    return Object.assign(new RecordBatch(this.kernel), this, { records, count: end - start });
  }

  /** Drops the records that fail the test. */
  keep(passes: (record: number) => boolean): void {
    const { ints } = this.kernel;
    const first = this.records >> 2;
    let kept = 0;
    for (let record = 0; record < this.count; record++) {
      if (!passes(record)) continue;
      for (let i = 0; i < RECORD_INTS; i++)
        ints[first + RECORD_INTS * kept + i] = ints[first + RECORD_INTS * record + i];
      kept++;
    }
    this.count = kept;
  }

  /** The record that holds the byte at `address`. */
  recordAt(address: number): number {
    let record = 0;
    while (record + 1 < this.count && this.offsetOf(record + 1) - this.offset + this.text <= address) record++;
    return record;
  }

  placeOf(record: number): string {
    return this.range ? placeOf(this.range, this.offsetOf(record), this.cell(record, 0)) : 'The input';
  }
}

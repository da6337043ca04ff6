// Reads a range of a delimited file, a chunk at a time, through the splitter kernel.
import { isAscii, isUtf8 } from 'node:buffer';
import { UsageError } from '../model/errors.js';
import type { Kernel } from '../wasm/kernel.js';
import { type Split, Splitter, type StopReason } from '../wasm/splitter.js';
import { FileReader, LINE_FEED, lineNumberAt, MAX_RECORD_BYTES, nextLineStart } from './files.js';
import { firstInvalidUtf8 } from './legacy-text.js';
import { RecordBatch } from './record-batch.js';
import { badRow, placeOf, type TableRange } from './table.js';

/** Small enough to stay in the processor's cache from the read to the last item. */
export const CHUNK_BYTES = 1 << 18;
const LETTER = 0x61;

export const NOT_UTF8 = 'NOT_UTF8:';

export class RecordReader {
  /** The offset of the next record. At the end it is past the range if the last record crossed its end. */
  position = 0;
  skippedRows = 0;
  private readonly batch: RecordBatch;
  private readonly splitter: Splitter;
  /** Whether the last chunk reached the end of the file. */
  private atEnd = false;

  constructor(
    private readonly kernel: Kernel,
    private readonly skipBadRows: boolean,
  ) {
    this.batch = new RecordBatch(kernel);
    this.splitter = new Splitter(kernel);
  }

  /** The records that start in the range. The batch is the same object each time. */
  *read(range: TableRange): Generator<RecordBatch> {
    const reader = new FileReader(range.file);
    this.batch.range = range;
    this.position = range.start;
    try {
      for (let wanted = CHUNK_BYTES; this.position < range.end; ) {
        const split = this.split(range, this.load(reader, wanted));
        this.checkEncoding(range);
        if (this.batch.count > 0) yield this.batch;
        wanted = this.nextChunkBytes(range, split, wanted);
      }
    } finally {
      reader.close();
    }
  }

  /** Refuses the row, or counts it if bad rows are skipped. */
  reject(record: number, fault: string): void {
    if (!this.skipBadRows) throw badRow(this.batch.placeOf(record), fault);
    this.skippedRows++;
  }

  /** Reads a chunk into the batch, ends it as the splitter needs, and returns the address of its end. */
  private load(reader: FileReader, wanted: number): number {
    const { batch, kernel, position } = this;
    batch.reserve(wanted);
    const length = reader.read(kernel.bytes.subarray(batch.text, batch.text + wanted), position);
    this.atEnd = position + length === reader.file.size;
    const end = batch.text + length + Number(this.atEnd);
    kernel.bytes.fill(LETTER, batch.text + length, end + 64);
    if (this.atEnd) kernel.bytes[end - 1] = LINE_FEED;
    return end;
  }

  private split({ file, table, end: rangeEnd }: TableRange, end: number): Split {
    const { batch, position } = this;
    const stopAt = Math.min(end, batch.text + rangeEnd - position);
    const split = this.splitter.split(batch, end, stopAt, { ...table, mostCells: table.columns.length });
    batch.count = split.records;
    batch.offset = position;
    batch.length = split.stoppedAt - batch.text;
    this.position = Math.min(file.size, position + batch.length);
    return split;
  }

  /** Deals with what stopped the splitter: a record that needs a larger chunk, or a bad row. */
  private nextChunkBytes(range: TableRange, split: Split, wanted: number): number {
    const { reason } = split;
    const incomplete = reason === 'needs more text' || (reason === 'open quote' && !this.atEnd);
    if (incomplete && this.batch.length > 0) return CHUNK_BYTES;
    if (incomplete && wanted <= MAX_RECORD_BYTES) return Math.min(4 * wanted, MAX_RECORD_BYTES + 1);
    this.skipBadRow(range, split);
    return CHUNK_BYTES;
  }

  private skipBadRow(range: TableRange, { reason, rowEnd }: Split): void {
    if (!this.skipBadRows) throw badRow(placeOf(range, this.position, '?'), describeFault(reason, range, this.atEnd));
    const { batch } = this;
    // Where a row with broken quotes ends is unknown, so reading goes on at its next line.
    const next =
      reason === 'too few cells' || reason === 'too many cells'
        ? batch.offset + rowEnd - batch.text
        : nextLineStart(range.file, this.position + 1);
    this.position = Math.min(range.file.size, next);
    this.skippedRows++;
  }

  private checkEncoding({ file }: TableRange): void {
    const { batch } = this;
    const text = this.kernel.bytes.subarray(batch.text, batch.text + batch.length);
    batch.ascii = isAscii(text);
    if (batch.ascii || isUtf8(text)) return;
    const line = lineNumberAt(file, batch.offset + firstInvalidUtf8(text));
    const cure = 'Save the file as UTF-8, or name its encoding with --encoding.';
    throw new UsageError(`${file.name}, line ${line}: the text is not UTF-8. ${cure}`, NOT_UTF8 + file.path);
  }
}

function describeFault(reason: StopReason, { table }: TableRange, atEnd: boolean): string {
  const literal = 'pass --no-quotes if quotes are plain text in this file';
  if (reason === 'needs more text') return 'the row is longer than 16 MiB. Check that the file has line breaks.';
  if (reason === 'open quote') {
    return `a quote opens and ${atEnd ? 'the file ends inside it' : 'does not close within 16 MiB'}. Close it, or ${literal}.`;
  }
  if (reason === 'text after quote')
    return `text follows a closing quote. Double the quotes inside a cell, or ${literal}.`;
  const header = `the header has ${table.columns.length}`;
  return reason === 'too few cells'
    ? `the row has too few cells (${header}). Complete it.`
    : `the row has too many cells (${header}). Put quotes round a cell that holds a separator.`;
}

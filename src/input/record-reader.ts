// Reads a range of a delimited file, a chunk at a time, through the splitter in kernels/split.ts.
import { isAscii, isUtf8 } from 'node:buffer';
import { UsageError } from '../engine/errors.js';
import { FileReader, LINE_FEED, lineNumberAt, MAX_RECORD_BYTES, nextLineStart } from '../engine/files.js';
import { firstInvalidUtf8 } from '../engine/text-lines.js';
import type { Kernel } from '../mining/kernel.js';
import { RecordBatch } from './record-batch.js';
import { badRow, placeOf, type TableRange } from './table.js';

/** Small enough to stay in the processor's cache from the read to the last item. */
export const CHUNK_BYTES = 1 << 18;
const LETTER = 0x61;

// Why the splitter stopped.
const NEEDS_MORE_TEXT = 0;
const OPEN_QUOTE = 1;
const TEXT_AFTER_QUOTE = 2;
const TOO_FEW_CELLS = 3;

export const NOT_UTF8 = 'NOT_UTF8:';

export class RecordReader {
  /** The offset of the next record. At the end it is past the range if the last record crossed its end. */
  position = 0;
  skippedRows = 0;
  private readonly batch: RecordBatch;

  constructor(
    private readonly kernel: Kernel,
    private readonly skipBadRows: boolean,
  ) {
    this.batch = new RecordBatch(kernel);
  }

  /** The records that start in the range. The batch is the same object each time. */
  *read(range: TableRange): Generator<RecordBatch> {
    const { batch, kernel } = this;
    const { file, table } = range;
    const reader = new FileReader(file);
    let wanted = CHUNK_BYTES;
    batch.range = range;
    try {
      for (this.position = range.start; this.position < range.end; ) {
        const { position } = this;
        batch.reserve(wanted);
        const length = reader.read(kernel.bytes.subarray(batch.text, batch.text + wanted), position);
        const atEnd = position + length === file.size;
        const end = batch.text + length + Number(atEnd);
        kernel.bytes.fill(LETTER, batch.text + length, end + 64);
        if (atEnd) kernel.bytes[end - 1] = LINE_FEED;

        kernel.call.startSplitting(table.separator.charCodeAt(0), table.quotes, table.leastCells, table.columns.length);
        const stopAt = Math.min(end, batch.text + range.end - position);
        batch.count = kernel.call.splitRecords(batch.text, end, stopAt, batch.bounds, batch.records);
        const [reason, stoppedAt] = kernel.uints(kernel.call.splitStatus(), 2);
        batch.offset = position;
        batch.length = stoppedAt - batch.text;
        this.position = Math.min(file.size, position + batch.length);
        this.checkEncoding(range);
        if (batch.count > 0) yield batch;

        const incomplete = reason === NEEDS_MORE_TEXT || (reason === OPEN_QUOTE && !atEnd);
        if (incomplete && (batch.length > 0 || wanted <= MAX_RECORD_BYTES)) {
          wanted = batch.length > 0 ? CHUNK_BYTES : Math.min(4 * wanted, MAX_RECORD_BYTES + 1);
          continue;
        }
        if (!this.skipBadRows) throw badRow(placeOf(range, this.position, '?'), describeFault(reason, range, atEnd));
        // Where a row with broken quotes ends is unknown, so reading goes on at its next line.
        const rowEnd =
          reason >= TOO_FEW_CELLS ? position + kernel.ints[kernel.call.splitStatus() / 4 + 2] - batch.text : 0;
        this.position = Math.min(file.size, rowEnd || nextLineStart(file, this.position + 1));
        this.skippedRows++;
        wanted = CHUNK_BYTES;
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

function describeFault(reason: number, { table }: TableRange, atEnd: boolean): string {
  const literal = 'pass --no-quotes if quotes are plain text in this file';
  if (reason === NEEDS_MORE_TEXT) return 'the row is longer than 16 MiB. Check that the file has line breaks.';
  if (reason === OPEN_QUOTE) {
    return `a quote opens and ${atEnd ? 'the file ends inside it' : 'does not close within 16 MiB'}. Close it, or ${literal}.`;
  }
  if (reason === TEXT_AFTER_QUOTE)
    return `text follows a closing quote. Double the quotes inside a cell, or ${literal}.`;
  const header = `the header has ${table.columns.length}`;
  return reason === TOO_FEW_CELLS
    ? `the row has too few cells (${header}). Complete it.`
    : `the row has too many cells (${header}). Put quotes round a cell that holds a separator.`;
}

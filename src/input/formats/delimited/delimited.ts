// Reads ranges of delimited text, a chunk at a time. The splitter kernel cuts it, and ../../detect has worked out how.

import { isAscii, isUtf8 } from 'node:buffer';
import { type Context, type Counters, currentTask, openFile } from '../../../engine/index.js';
import { UsageError } from '../../../model/errors.js';
import { option } from '../../../model/options/spelling.js';
import { Kernel } from '../../../wasm/kernel.js';
import type { Column } from '../../../wasm/read/columns/columns.js';
import { Records, type Split, type StopReason } from '../../../wasm/read/text/records.js';
import { BadRows } from '../../bad-rows.js';
import { kindOfOtherRow } from '../../detect/text/other-rows.js';
import { QUOTED_WORDS } from '../../detect/text/quoting.js';
import { notUtf8Error } from '../../sources/encodings/encodings.js';
import { type InputFile, MAX_RECORD_BYTES, ROW_TOO_LONG } from '../../sources/files.js';
import { cutAtLine, nextLineStart } from '../../sources/lines.js';
import { type DelimitedStorage, isDelimited, placeOf, type TableRange } from '../../table.js';
import { leftOutCounter } from '../../tallies.js';
import type { Batch, Format, Reader, Workspace } from '../format.js';

/** Small enough to stay in the processor's cache from the read to the last item. */
export const CHUNK_BYTES = 1 << 18;

/** After it come the offset of the row, a colon and the file's path. */
export const SURPRISE = 'SURPRISE:';
export const MISALIGNED = 'MISALIGNED';

const cutInsideRecord = ({ name }: InputFile): UsageError =>
  new UsageError(`${name} was cut inside a record.`, MISALIGNED);

/** The driver looks at the file again, with the lines from `offset` on in its sample. */
const surprise = (range: Range, offset: number, what: string): UsageError =>
  new UsageError(
    `${placeOf(range, offset)}: the line has ${what}, unlike those before it.`,
    `${SURPRISE}${offset}:${range.file.path}`,
  );

type Range = TableRange<DelimitedStorage>;

export class RecordReader {
  /** The offset of the next record. At the end it is past the range if the last record crossed its end. */
  position = 0;
  private readonly records: Records;
  /** The offset of the last chunk, and whether it reached the end of the file. */
  private offset = 0;
  private atEnd = false;
  private readonly leaveOut: ReturnType<typeof leftOutCounter>;

  constructor(
    private readonly kernel: Kernel,
    private readonly badRows: BadRows,
    tallies?: Counters,
  ) {
    this.leaveOut = leftOutCounter(tallies);
    this.records = new Records(kernel);
  }

  /** The records that start in the range. */
  *read(range: Range): Generator<Batch> {
    const { records } = this;
    using reader = openFile(range.file);
    const column = (index: number): Column => records.column(index);
    const positionOf = (row: number): number => this.offset + records.startOf(row);
    this.position = range.start;
    for (let wanted = CHUNK_BYTES; this.position < range.end; ) {
      const split = this.split(range, reader.read(records.reserve(wanted), this.position));
      this.checkEncoding(range);
      this.checkGuesses(range, split);
      this.dropOtherRows(range);
      if (records.count > 0) yield { rows: records.count, column, positionOf, records };
      wanted = this.nextChunkBytes(range, split, wanted);
    }
  }

  private split({ file, table, end }: Range, length: number): Split {
    const { records, position } = this;
    this.offset = position;
    this.atEnd = position + length === file.size;
    const split = records.split(length, this.atEnd, end - position, {
      ...table.storage,
      mostCells: table.columns.length,
    });
    this.position = Math.min(file.size, position + records.length);
    return split;
  }

  /** Deals with what stopped the splitter: a record that needs a larger chunk, or a bad row. */
  private nextChunkBytes(range: Range, split: Split, wanted: number): number {
    const { reason } = split;
    if (reason === 'backslash before quote') throw surprise(range, this.position, 'a backslash before a quote');
    const incomplete = reason === 'needs more text' || (reason === 'open quote' && !this.atEnd);
    if (incomplete && this.records.length > 0) return CHUNK_BYTES;
    if (incomplete && wanted <= MAX_RECORD_BYTES) return Math.min(4 * wanted, MAX_RECORD_BYTES + 1);
    // The quote may close in what has yet to arrive.
    if (reason === 'open quote' && this.atEnd && range.file.isPartial) throw cutInsideRecord(range.file);
    this.skipBadRow(range, split);
    return CHUNK_BYTES;
  }

  private skipBadRow(range: Range, { reason, rowEnd }: Split): void {
    this.badRows.reject(() => placeOf(range, this.position), describeFault(reason, range, this.atEnd));
    // Where a row with broken quotes ends is unknown, so reading goes on at its next line.
    const next =
      reason === 'too few cells' || reason === 'too many cells'
        ? this.offset + rowEnd
        : nextLineStart(range.file, this.position + 1, range.end - this.position);
    this.position = Math.min(range.file.size, next);
  }

  private checkGuesses(range: Range, { comments, lastComment }: Split): void {
    const { watched = [], comment } = range.table.storage;
    if (comments > 0 && comment === undefined) throw surprise(range, this.offset + lastComment, 'a comment');
    if (comments > 0) this.leaveOut('comments', comment as string, comments);
    const text = this.kernel.bytes.subarray(this.records.text, this.records.text + this.records.length);
    for (const mark of watched.filter((each) => text.includes(each))) {
      const at = mark === '"' ? text.toString('latin1').search(QUOTED_WORDS) : text.indexOf(mark);
      if (at >= 0)
        throw surprise(
          range,
          this.offset + this.records.startOf(this.records.recordAt(this.records.text + at)),
          `"${mark}"`,
        );
    }
  }

  private dropOtherRows({ table }: Range): void {
    const { header } = table.storage;
    if (!header) return;
    this.records.dropSuspects(header.find(Boolean) ?? '', (cells) => {
      const kind = kindOfOtherRow(
        cells.map((cell) => cell.trim()),
        header,
        table.layout,
      );
      if (kind) this.leaveOut(kind, cells.join(' ').replace(/\s+/g, ' ').trim());
      return kind !== undefined;
    });
  }

  private checkEncoding({ file }: Range): void {
    const { records } = this;
    const text = this.kernel.bytes.subarray(records.text, records.text + records.length);
    records.isAscii = isAscii(text);
    if (!records.isAscii && !isUtf8(text)) throw notUtf8Error(file, this.offset, text);
  }
}

function describeFault(reason: StopReason, { table }: Range, atEnd: boolean): string {
  const literal = `pass ${option('quotes', false)} if quotes are plain text in this file`;
  if (reason === 'needs more text') return ROW_TOO_LONG;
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

export const DELIMITED: Format<DelimitedStorage> = {
  load: async () => newReader,
  cutAt: cutAtLine,
  endAfter: (range, position) => recordBoundary({ ...range, start: position, end: position + 1 }),
};

/**
 * Ranges are first cut at any line break, which may lie inside quotes. The range before such a cut sees its last
 * record run over, and says so. If none does, every range began at a record, since the first one did.
 */
function newReader({ kernel, badRows, isSample, tallies }: Workspace): Reader<DelimitedStorage> {
  const reader = new RecordReader(kernel, badRows, tallies);
  return function* (range) {
    yield* reader.read(range);
    currentTask().countInput(0, reader.position - range.start);
    if (!isSample && reader.position > range.end) throw cutInsideRecord(range.file);
  };
}

/** Where the first record at or after the end of the range starts, given that one starts where the range does. */
export function recordBoundary(range: Range): number {
  using kernel = Kernel.acquire();
  const reader = new RecordReader(kernel, new BadRows(true));
  for (const _ of reader.read(range));
  return reader.position;
}

/** Moves each cut that lies inside quotes to the next record. A wrong start soon corrects itself, so few rounds do. */
export async function alignToRecords(context: Context, partitions: TableRange[][]): Promise<void> {
  const ranges = partitions.flat().filter((range): range is Range => isDelimited(range.table));
  const followerOf = new Map(ranges.slice(1).map((next, index) => [ranges[index], next]));
  let unsure = ranges.filter((range) => range.table.storage.quotes && followerOf.get(range)?.file === range.file);
  while (unsure.length > 0) {
    const ends = await context.parallelize(unsure, unsure.length).map(recordBoundary).named('find records').collect();
    const moved: Range[] = [];
    for (const [index, range] of unsure.entries()) {
      const next = followerOf.get(range) as Range;
      if (next.start !== ends[index] && followerOf.get(next)?.file === next.file) moved.push(next);
      next.start = ends[index];
    }
    unsure = moved;
  }
  for (const [range, next] of followerOf) if (next.file === range.file) range.end = next.start;
}

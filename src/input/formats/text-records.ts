// The records of a text file that are parsed in JavaScript, each with its offset, so that a broken one can be named.

import { isUtf8 } from 'node:buffer';
import { currentTask, openFile } from '../../engine/index.js';
import { option } from '../../model/options/spelling.js';
import type { Cell } from '../../wasm/read/columns/columns.js';
import { BadRecord, type BadRows } from '../bad-rows.js';
import { type FileRange, MAX_RECORD_BYTES, RECORD_TOO_LONG } from '../sources/files.js';
import { cutAtLine, lastLineBreak, nextLineBreak, nextLineStart, placeInText } from '../sources/lines.js';
import { columnsInUse, type TableRange, type TableStorage } from '../table.js';
import type { Batch, Format, Reader, Workspace } from './format.js';
import { RowLoader, RowPacker } from './packed-columns.js';

export interface TextRecord {
  offset: number;
  /** Absent when the record is over the limit. */
  bytes: Buffer | undefined;
}

const BLOCK_BYTES = 1 << 18;

export function textOf({ offset, bytes }: TextRecord): string {
  if (!bytes) throw new BadRecord(RECORD_TOO_LONG, 'Split it');
  const text = bytes.toString();
  if (text.includes('\uFFFD') && !isUtf8(bytes))
    throw new BadRecord(
      'the text is not UTF-8',
      `Save the file as UTF-8, or name its encoding with ${option('encoding')}`,
    );
  return offset === 0 && text.startsWith('\uFEFF') ? text.slice(1) : text;
}

/** The lines that start in a range, in blocks of whole ones. Each is overwritten by the next. */
export function* lineBlocks({ file, start, end }: FileRange): Generator<TextRecord> {
  using reader = openFile(file);
  let buffer = Buffer.allocUnsafe(Math.min(BLOCK_BYTES, file.size + 1));
  for (let offset = start; offset < end; ) {
    const bytes = buffer.subarray(0, reader.read(buffer, offset));
    let length = nextLineBreak(bytes, end - offset - 1) + 1;
    if (length > bytes.length) length = offset + bytes.length === file.size ? bytes.length : lastLineBreak(bytes) + 1;
    if (length === 0 && buffer.length <= MAX_RECORD_BYTES) {
      buffer = Buffer.allocUnsafe(Math.min(4 * buffer.length, MAX_RECORD_BYTES + 1));
      continue;
    }
    currentTask().countInput(0, length);
    yield { offset, bytes: length === 0 ? undefined : bytes.subarray(0, length) };
    offset = length === 0 ? nextLineStart(file, offset + 1, end - offset) : offset + length;
  }
}

/** Empty lines are left out, which also makes one break of a CRLF. */
export function* linesIn({ offset, bytes }: TextRecord): Generator<TextRecord> {
  if (!bytes) yield { offset, bytes };
  for (let start = 0, end = 0; bytes && start < bytes.length; start = end + 1) {
    end = nextLineBreak(bytes, start);
    if (end > start) yield { offset: offset + start, bytes: bytes.subarray(start, end) };
  }
}

export function* linesOf(range: FileRange): Generator<TextRecord> {
  for (const block of lineBlocks(range)) yield* linesIn(block);
}

/** By the first of them. */
export function meanLineBytes(range: FileRange): number {
  const [block] = lineBlocks(range);
  return block?.bytes ? block.bytes.length / Math.max(1, [...linesIn(block)].length) : 1;
}

/** Parses the records of one range of a text file, and gathers those that are sound into batches. */
export class RecordGatherer {
  private readonly packer: RowPacker;
  private positions: number[] = [];

  constructor(
    private readonly range: TableRange,
    private readonly badRows: BadRows,
    private readonly loader: RowLoader,
  ) {
    this.packer = new RowPacker(columnsInUse(range.table));
  }

  get isFull(): boolean {
    return this.packer.isFull;
  }

  /** `parse` gives nothing for a record that is no row. */
  add(record: TextRecord, parse: (text: string) => Cell[] | undefined): void {
    const placeOf = (offset: number): string => placeInText(this.range.file, record.offset + offset);
    const cells = this.badRows.attempt(() => parse(textOf(record)), placeOf);
    if (!cells) return;
    this.packer.add(cells);
    this.positions.push(record.offset);
  }

  *flush(): Generator<Batch> {
    const { positions } = this;
    if (positions.length === 0) return;
    this.positions = [];
    yield this.loader.load(this.packer.take(), (row) => positions[row]);
  }
}

/** A format with a record a line. */
export function lineFormat<S extends TableStorage>(
  cellsOf: (line: string, storage: S) => Cell[] | undefined,
): Format<S> {
  const newReader = ({ kernel, badRows }: Workspace): Reader<S> => {
    const loader = new RowLoader(kernel);
    return function* (range) {
      const gatherer = new RecordGatherer(range, badRows, loader);
      for (const line of linesOf(range)) {
        gatherer.add(line, (text) => cellsOf(text, range.table.storage));
        if (gatherer.isFull) yield* gatherer.flush();
      }
      yield* gatherer.flush();
    };
  };
  return { load: async () => newReader, cutAt: cutAtLine };
}

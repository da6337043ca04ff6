// Reads JSON records into columns. One that has anything new is parsed here, and then taught to the kernel.

import { isUtf8 } from 'node:buffer';
import { type Cell, Room } from '../../../wasm/read/columns/columns.js';
import { JsonReader } from '../../../wasm/read/text/json-reader.js';
import { BadRecord } from '../../bad-rows.js';
import { type Document, JsonParser, type Value } from '../../json-parser.js';
import type { FileRange } from '../../sources/files.js';
import { LINE_FEED, nextLineBreak } from '../../sources/lines.js';
import type { TableRange, TableStorage } from '../../table.js';
import { CellPicker } from '../cell-picker.js';
import {
  type ColumnRequest,
  columnsRead,
  type Field,
  FieldSurvey,
  ITEMS_COLUMN,
  type PlannedColumn,
} from '../fields.js';
import type { Batch, Workspace } from '../format.js';
import { RowLoader } from '../packed-columns.js';
import { lineBlocks, RecordGatherer, type TextRecord } from '../text-records.js';
import { JsonScanner } from './json-scanner.js';
import { type RecordForm, shapeRecord } from './record-form.js';

/** An array of records, or a run of objects. */
export interface JsonDocument {
  /** Some places at which records start. */
  cuts: number[];
  inArray: boolean;
  end: number;
}

export interface JsonStorage extends TableStorage {
  /** Absent for JSON Lines. */
  document?: JsonDocument;
  form?: RecordForm;
  columns: PlannedColumn[];
  /** Set while the columns are a guess from the first records: the fields that those had, and what was made of them. */
  guess?: { fields: Field[]; request: ColumnRequest; basketColumn: string | undefined };
}

/** Whole records, as the kernel reads them. */
interface JsonBlock {
  /** Absent for a single record that is over the limit. */
  bytes: Buffer | undefined;
  /** The record that starts at an index of `bytes`. One byte lies between it and the next. */
  recordAt(index: number): TextRecord;
}

const BLOCK_BYTES = 1 << 18;
const BETWEEN_RECORDS = Buffer.of(0);

function* blocksOfDocument(range: FileRange, { inArray, end }: JsonDocument): Generator<JsonBlock> {
  let records = new Map<number, TextRecord>();
  let length = 0;
  if (range.start >= end) return;
  function* flush(): Generator<JsonBlock> {
    const held = records;
    const pieces = [...held.values()].flatMap(({ bytes }) => [bytes as Buffer, BETWEEN_RECORDS]);
    [records, length] = [new Map(), 0];
    if (held.size > 0)
      yield { bytes: Buffer.concat(pieces.slice(0, -1)), recordAt: (index) => held.get(index) as TextRecord };
  }
  for (const record of new JsonScanner(range.file, range.start, inArray, end).records()) {
    if (record.offset >= range.end) break;
    if (!record.bytes || length >= BLOCK_BYTES) yield* flush();
    if (!record.bytes) yield { bytes: undefined, recordAt: () => record };
    else {
      records.set(length, record);
      length += record.bytes.length + 1;
    }
  }
  yield* flush();
}

function* jsonBlocks(range: FileRange, document: JsonDocument | undefined): Generator<JsonBlock> {
  if (document) return yield* blocksOfDocument(range, document);
  for (const { offset, bytes } of lineBlocks(range)) {
    yield {
      bytes,
      recordAt: (index) => ({ offset: offset + index, bytes: bytes?.subarray(index, nextLineBreak(bytes, index)) }),
    };
  }
}

/** Past these, records are left to the parser: the keys of such a file are data. */
const MOST_KERNEL_COLUMNS = 256;
const MOST_KERNEL_FIELDS = 50_000;

function parseRecord(text: string, form: RecordForm | undefined): Document | undefined {
  if (text.trim() === '') return undefined;
  const value = new JsonParser(text).whole();
  if (value instanceof Map || Array.isArray(value)) return shapeRecord(value, form);
  throw new BadRecord('the record is a single value', 'Make it an object or a list of items');
}

export class JsonRecords {
  /** The fields of all the records so far. */
  readonly survey: FieldSurvey;
  private readonly picker: CellPicker;
  private readonly reader: JsonReader | undefined;
  private readonly loader: RowLoader;
  private readonly text: Room;

  /** `wanted` are the names that the survey is to keep however many fields there are. */
  constructor(
    private readonly workspace: Workspace,
    columns: PlannedColumn[],
    private readonly form: RecordForm | undefined,
    wanted: string[] = [],
  ) {
    const { kernel } = workspace;
    const inUse = columnsRead(columns);
    this.survey = new FieldSurvey(wanted);
    this.picker = new CellPicker(columns);
    // The kernel reads records only as they are written.
    this.reader = !form && inUse.length <= MOST_KERNEL_COLUMNS ? new JsonReader(kernel, inUse) : undefined;
    this.loader = new RowLoader(kernel);
    this.text = new Room(kernel);
  }

  *read(range: TableRange<JsonStorage>): Generator<Batch> {
    const { document } = range.table.storage;
    const parsed = new RecordGatherer(range, this.workspace.badRows, this.loader);
    for (const { bytes, recordAt } of jsonBlocks(range, document)) {
      const length = bytes?.length ?? 1;
      const reader = bytes && isUtf8(bytes) ? this.reader : undefined;
      const start = reader ? this.load(bytes as Buffer, document ? 0 : LINE_FEED) : 0;
      for (let index = 0; index < length; ) {
        if (reader) index = reader.read(start + index, start + length, document !== undefined) - start;
        if (reader?.rows) {
          yield* parsed.flush();
          const positionOf = (row: number): number => recordAt(reader.startOf(row) - start).offset;
          yield { rows: reader.rows, column: (column) => reader.column(column), positionOf };
        }
        if (index >= length) break;
        const record = recordAt(index);
        parsed.add(record, (text) => this.parse(text));
        if (parsed.isFull) yield* parsed.flush();
        index += (record.bytes?.length ?? 0) + 1;
      }
    }
    yield* parsed.flush();
  }

  private load(bytes: Buffer, lastByte: number): number {
    const room = this.text.bytes(bytes.length + 1);
    room[bytes.copy(room)] = lastByte;
    return this.text.address;
  }

  private parse(text: string): Cell[] | undefined {
    const document = parseRecord(text, this.form);
    if (!document) return undefined;
    this.survey.add(document);
    const cells = this.picker.cellsOf(document);
    if (this.reader && this.reader.fieldCount < MOST_KERNEL_FIELDS)
      this.teachObject(this.reader, document, undefined, '', false);
    return cells;
  }

  private teachObject(
    reader: JsonReader,
    object: Document,
    parent: number | undefined,
    prefix: string,
    inList: boolean,
  ): void {
    for (const [key, value] of object) {
      const field = reader.defineField(parent, key, this.picker.columnOf(prefix + key));
      if (parent === undefined && key === ITEMS_COLUMN) reader.setListField(field);
      this.teachValue(reader, value, field, prefix + key, inList);
    }
  }

  private teachValue(reader: JsonReader, value: Value, field: number, path: string, inList: boolean): void {
    if (value === null) return;
    reader.allow(field, typeof value === 'string' ? 'scalar' : Array.isArray(value) ? 'list' : 'object', inList);
    if (Array.isArray(value)) for (const element of value) this.teachValue(reader, element, field, path, true);
    if (value instanceof Map) this.teachObject(reader, value, field, `${path}.`, inList);
  }
}

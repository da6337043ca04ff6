// Reads JSON records into columns. One that has anything new is parsed here, and then taught to the kernel.

import { isUtf8 } from 'node:buffer';
import { type Cell, Room } from '../../../wasm/read/columns/columns.js';
import { JsonReader } from '../../../wasm/read/text/json-reader.js';
import { BadRecord } from '../../bad-rows.js';
import { type Document, JsonParser, type Value } from '../../json-parser.js';
import { LINE_FEED } from '../../sources/lines.js';
import type { TableRange } from '../../table.js';
import { CellPicker } from '../cell-picker.js';
import { columnsRead, FieldSurvey, ITEMS_COLUMN, type PlannedColumn } from '../fields.js';
import type { Batch, Workspace } from '../format.js';
import { RowLoader } from '../packed-columns.js';
import { RecordGatherer } from '../parsed-records.js';
import { type JsonStorage, jsonBlocks } from './json-blocks.js';
import { type RecordForm, shapeRecord } from './record-form.js';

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

// Reads JSON records that are like those it has been shown into columns, through json.kernel.ts.

import type { Kernel } from '../../kernel.js';
import { IN_LIST, JSON_LIST, JSON_OBJECT, JSON_SCALAR } from '../../kernels.generated.js';
import { type Column, KernelUser, Room } from '../columns/columns.js';

const KINDS = { scalar: JSON_SCALAR, list: JSON_LIST, object: JSON_OBJECT };

export class JsonReader extends KernelUser {
  private readonly address = this.kernel.call.newJsonReader();
  private readonly columns: Map<number, number>;
  private readonly key = new Room(this.kernel);

  /** `columns` are the numbers of those that it fills. */
  constructor(kernel: Kernel, columns: number[]) {
    super(kernel);
    this.columns = new Map(columns.map((column) => [column, kernel.call.addJsonColumn(this.address)]));
  }

  get fieldCount(): number {
    return this.kernel.call.jsonFieldCount(this.address);
  }

  /** How many records the last `read` took. */
  get rows(): number {
    return this.kernel.call.jsonRows(this.address);
  }

  /** Makes a key known in a record, or under a field, and returns its field. */
  defineField(parent: number | undefined, key: string, column: number | undefined): number {
    const length = this.key.bytes(3 * key.length).write(key);
    const filled = column === undefined ? 0 : (this.columns.get(column) as number);
    return this.kernel.call.defineField(this.address, parent ?? 0, this.key.address, length, filled);
  }

  allow(field: number, kind: keyof typeof KINDS, inList: boolean): void {
    this.kernel.call.allowKinds(field, KINDS[kind] << (inList ? IN_LIST : 0));
  }

  /** A record that is a list counts as the value of this field. */
  setListField(field: number): void {
    this.kernel.call.setListField(this.address, field);
  }

  /**
   * Starts the columns afresh, and returns the address of the first record that it did not take. Each record must be
   * followed by a line break, or with `isMultiline` by the byte 0.
   */
  read(start: number, end: number, isMultiline: boolean): number {
    return this.kernel.call.readJsonRecords(this.address, start, end, isMultiline);
  }

  startOf(row: number): number {
    return this.kernel.call.jsonRowStart(this.address, row);
  }

  column(index: number): Column {
    const { call } = this.kernel;
    const column = this.columns.get(index) as number;
    return {
      spans: call.jsonSpans(column),
      codes: 0,
      offsets: call.jsonOffsets(column),
      lists: call.jsonLists(column),
    };
  }
}

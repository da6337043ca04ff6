// Gives stored values their text, many at a time. A string is made only for a rare type, and once for each distinct value.

import { isUtf8 } from 'node:buffer';
import { sumOf } from '../../../model/arrays.js';
import { INTEGER_BYTES, TIMESTAMP_BYTES, UUID_BYTES } from '../../../wasm/kernels.generated.js';
import { type Integers, KernelUser, Room, type Texts } from '../../../wasm/read/columns/columns.js';
import { ColumnLoader, packCells } from '../packed-columns.js';
import { textOfValue, type ValueType } from './value-types.js';

const TRUTH_VALUES = ['false', 'true'];

/** Each call overwrites what the last one returned. */
export class ValueText extends KernelUser {
  private readonly text = new Room(this.kernel);
  private readonly spans = new Room(this.kernel);
  private readonly numbers = new Room(this.kernel);
  private readonly loader = new ColumnLoader(this.kernel);
  private distinct: number | undefined;

  /** Room for the spans that `ofSpans` takes. */
  spansFor(count: number): Int32Array {
    return this.spans.ints(2 * count);
  }

  /** The values that lie side by side at `address`, if their text is that of integers. */
  asIntegers(type: ValueType, address: number, count: number): Integers | undefined {
    const { width } = type;
    if (width !== 4 && width !== 8) return undefined;
    if (type.kind === 'integer') return { address, width, signed: type.signed };
    // pandas makes floats of a column of ids as soon as one is missing.
    if (type.kind === 'float' && this.kernel.call.floatsAsIntegers(address, width, count, this.numbers.fit(8 * count)))
      return { address: this.numbers.address, width: 8, signed: true };
    return undefined;
  }

  ofIntegers({ address, width, signed }: Integers, count: number): number {
    const spans = this.spans.fit(8 * count);
    this.kernel.call.writeIntegers(address, width, signed, count, spans, this.text.fit(INTEGER_BYTES * count));
    return spans;
  }

  /** The spans of the text of values that lie side by side at `values`. */
  ofFixed(type: ValueType, values: number, count: number): number {
    const { call } = this.kernel;
    const width = type.width as number;
    const integers = this.asIntegers(type, values, count);
    if (integers) return this.ofIntegers(integers, count);
    const spans = this.spans.fit(8 * count);
    const isTicks = type.kind === 'timestamp' && width === 8;
    if (isTicks && call.writeTimestamps(values, type.digits, count, spans, this.text.fit(TIMESTAMP_BYTES * count)))
      return spans;
    if (type.kind === 'uuid') call.writeUuids(values, count, spans, this.text.fit(UUID_BYTES * count));
    else {
      call.fixedSpans(values, width, count, spans);
      this.rewrite(type, count);
    }
    return spans;
  }

  /** The same for values whose spans are in `spansFor`. They are text already if `bytes`, which holds them all, is. */
  ofSpans(type: ValueType, count: number, bytes: Buffer | undefined): number {
    const isText = type.kind === 'bytes' && bytes && isUtf8(bytes) && !bytes.includes(0);
    if (!isText) this.rewrite(type, count);
    return this.spans.address;
  }

  /** The same for values that a library has taken apart. */
  ofArrays(type: ValueType, values: Uint8Array[]): number {
    const length = sumOf(values.map((value) => value.length + 1));
    const start = this.text.fit(length);
    const spans = this.spansFor(values.length);
    const bytes = this.text.bytes(length).fill(' ');
    for (let index = 0, at = 0; index < values.length; at += values[index++].length + 1) {
      bytes.set(values[index], at);
      spans[2 * index] = start + at;
      spans[2 * index + 1] = start + at + values[index].length;
    }
    return this.ofSpans(type, values.length, bytes);
  }

  /** `codes` is the address of a 0 or a 1 for each value. */
  ofTruths(codes: number): Texts {
    return { spans: this.ofStrings(TRUTH_VALUES), codes, dictionary: { size: TRUTH_VALUES.length } };
  }

  ofStrings(texts: string[]): number {
    return this.loader.load(packCells(texts)).spans;
  }

  /** Points the spans, which are over the stored bytes, at the text. */
  private rewrite(type: ValueType, count: number): void {
    const { kernel } = this;
    this.distinct ??= kernel.call.newByteTable();
    const { distinct } = this;
    kernel.call.emptyTable(distinct);
    kernel.call.numberSpans(distinct, this.spans.address, count, this.numbers.fit(4 * count));
    const texts = Array.from({ length: kernel.call.tableSize(distinct) }, (_, id) => {
      const start = kernel.call.memberStart(distinct, id);
      return textOfValue(type, kernel.bytes.subarray(start, start + kernel.call.memberLength(distinct, id))) ?? '';
    });
    const first = this.ofStrings(texts) >> 2;
    const [codes, spans, { ints }] = [this.numbers.ints(count), this.spansFor(count), kernel];
    for (let value = 0; value < count; value++) {
      spans[2 * value] = ints[first + 2 * codes[value]];
      spans[2 * value + 1] = ints[first + 2 * codes[value] + 1];
    }
  }
}

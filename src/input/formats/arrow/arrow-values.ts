// The scalars of an Arrow array, as text in a kernel's memory.

import { sumOf } from '../../../model/arrays.js';
import type { Kernel } from '../../../wasm/kernel.js';
import { KernelUser, plainColumn, Room, type Texts, valuesOf } from '../../../wasm/read/columns/columns.js';
import { ValueText } from '../columnar/value-text.js';
import type { ValueType } from '../columnar/value-types.js';
import type { ArrowNode, RecordBatches } from './record-batches.js';

/** Offsets of 64 bits are read by their low halves. A record batch of 2 GiB is refused, so the high ones are 0. */
export function offsetsOf(batches: RecordBatches, node: ArrowNode): { offsets: Int32Array; step: number } {
  const { buffer, byteOffset, byteLength, BYTES_PER_ELEMENT } = batches.filled(node.offsets as Int32Array);
  return { offsets: new Int32Array(buffer, byteOffset, byteLength / 4), step: BYTES_PER_ELEMENT / 4 };
}

/** Fills `indexes` with the numbers from `first` on. */
export function countFrom(first: number, indexes: Int32Array): Int32Array {
  for (let i = 0; i < indexes.length; i++) indexes[i] = first + i;
  return indexes;
}

export const upTo = (end: number): Int32Array => countFrom(0, new Int32Array(end));

export const outOfBounds = (): Error => new Error('an array points outside its buffer');

const VIEW_BYTES = 16;
const LONGEST_INLINE = 12;

export class ArrayDecoder extends KernelUser {
  constructor(
    kernel: Kernel,
    protected readonly batches: RecordBatches,
  ) {
    super(kernel);
  }
}

/** Each call overwrites what the last one returned. */
export class ArrowValues extends ArrayDecoder {
  private readonly text = new ValueText(this.kernel);
  private readonly raw = new Room(this.kernel);
  private readonly codes = new Room(this.kernel);
  private entries: { values: ArrowValues; key: unknown[]; texts: Texts } | undefined;

  /** The values at `indexes`, which ascend and are not null. */
  textsAt(node: ArrowNode, type: ValueType, indexes: Int32Array): Texts {
    if (indexes.length === 0) return plainColumn(0);
    const [first, end] = [indexes[0], indexes[indexes.length - 1] + 1];
    if (first < 0 || end > node.length) throw outOfBounds();
    if (node.dictionary) return this.coded(node, node.dictionary.data, type, indexes);
    if (type.kind === 'boolean') return this.text.ofTruths(this.bits(node, indexes));
    if (node.data) return plainColumn(this.views(node, node.data, type, indexes));
    const spans = type.width === undefined ? this.strings(node, type, first, end) : this.fixed(node, type, first, end);
    if (end - first === indexes.length) return plainColumn(spans);
    const codes = this.codes.ints(indexes.length);
    for (let i = 0; i < indexes.length; i++) codes[i] = indexes[i] - first;
    return { spans, codes: this.codes.address, dictionary: { size: end - first } };
  }

  private bytesOf(view: ArrayBufferView, start: number, end: number): Uint8Array {
    if (!(start >= 0 && start <= end && end <= view.byteLength)) throw outOfBounds();
    return new Uint8Array(this.batches.filled(view).buffer, view.byteOffset + start, end - start);
  }

  private fixed(node: ArrowNode, type: ValueType, first: number, end: number): number {
    const width = type.width as number;
    // flechette wraps the array of a date in another.
    const { values } = (Reflect.get(node, 'source') ?? node) as ArrowNode;
    return this.text.ofFixed(
      type,
      this.raw.put(this.bytesOf(values as Uint8Array, first * width, end * width)),
      end - first,
    );
  }

  private strings(node: ArrowNode, type: ValueType, first: number, end: number): number {
    const { offsets, step } = offsetsOf(this.batches, node);
    const stored = this.bytesOf(node.values as Uint8Array, offsets[step * first], offsets[step * end]);
    const shift = this.raw.put(stored) - offsets[step * first];
    const spans = this.text.spansFor(end - first);
    const { bytes } = this.kernel;
    let cutsCharacter = false;
    for (let index = first, span = 0; index < end; index++, span += 2) {
      spans[span] = offsets[step * index] + shift;
      spans[span + 1] = offsets[step * (index + 1)] + shift;
      if (spans[span + 1] < spans[span]) throw outOfBounds();
      cutsCharacter ||= spans[span] < spans[span + 1] && bytes[spans[span]] >> 6 === 2;
    }
    return this.text.ofSpans(type, end - first, cutsCharacter ? undefined : this.raw.bytes(stored.length));
  }

  /** A view has a length, and then the bytes themselves or where they are. They are copied out, with spaces between. */
  private views(node: ArrowNode, data: Uint8Array[], type: ValueType, indexes: Int32Array): number {
    const inline = this.batches.filled(node.values as Uint8Array);
    const views = new Int32Array(inline.buffer, inline.byteOffset, inline.length / 4);
    const buffers = data.map((buffer) => this.batches.filled(buffer));
    let total = 0;
    for (const index of indexes) total += (views[4 * index] >>> 0) + 1;
    let at = this.raw.fit(total);
    const spans = this.text.spansFor(indexes.length);
    const { bytes } = this.kernel;
    for (let i = 0; i < indexes.length; i++) {
      const view = 4 * indexes[i];
      const isInline = views[view] <= LONGEST_INLINE;
      const source = isInline ? inline : buffers[views[view + 2]];
      const start = isInline ? VIEW_BYTES * indexes[i] + 4 : views[view + 3];
      const end = start + views[view];
      if (!(start >= 0 && end <= source.length)) throw outOfBounds();
      spans[2 * i] = at;
      for (let from = start; from < end; from++) bytes[at++] = source[from];
      spans[2 * i + 1] = at;
      bytes[at++] = 0x20;
    }
    return this.text.ofSpans(type, indexes.length, this.raw.bytes(total));
  }

  private bits(node: ArrowNode, indexes: Int32Array): number {
    const bits = this.bytesOf(node.values as Uint8Array, 0, Math.ceil(node.length / 8));
    const codes = this.codes.ints(indexes.length);
    for (let i = 0; i < indexes.length; i++) codes[i] = (bits[indexes[i] >> 3] >> (indexes[i] & 7)) & 1;
    return this.codes.address;
  }

  private coded(node: ArrowNode, parts: ArrowNode[], type: ValueType, indexes: Int32Array): Texts {
    const texts = this.dictionaryOf(parts, type);
    const size = texts.dictionary?.size as number;
    const stored = this.batches.filled(node.values as Int32Array | BigInt64Array);
    const codes = this.codes.ints(indexes.length);
    const [first, end] = [indexes[0], indexes[indexes.length - 1] + 1];
    if (end > stored.length) throw outOfBounds();
    if (stored instanceof Int32Array && end - first === indexes.length) codes.set(stored.subarray(first, end));
    else for (let i = 0; i < indexes.length; i++) codes[i] = Math.max(-1, Math.min(Number(stored[indexes[i]]), size));
    if (!areBelow(codes, size)) throw outOfBounds();
    return { ...texts, codes: this.codes.address };
  }

  /** A dictionary comes in parts, and usually serves all batches. Its buffers stay the same for as long as it does. */
  private dictionaryOf(parts: ArrowNode[], type: ValueType): Texts {
    const key = parts.flatMap(({ values }) => [values?.buffer, values?.byteOffset]);
    const { entries } = this;
    if (entries?.key.length === key.length && entries.key.every((part, index) => part === key[index]))
      return entries.texts;
    const values = entries?.values ?? new ArrowValues(this.kernel, this.batches);
    const size = sumOf(parts.map(({ length }) => length));
    const isPlain = parts.length === 1 && parts[0].nullCount === 0 && type.kind !== 'boolean';
    const spans = isPlain ? values.textsAt(parts[0], type, upTo(size)).spans : values.joined(parts, type);
    this.entries = { values, key, texts: { spans, codes: 0, dictionary: { size } } };
    return this.entries.texts;
  }

  /** The spans of all the parts' values, where a null is empty. */
  private joined(parts: ArrowNode[], type: ValueType): number {
    const strings = parts.flatMap((part) => {
      const present = upTo(part.length).filter((index) => !isNull(this.batches, part, index));
      const found = valuesOf(this.kernel, this.textsAt(part, type, present), 0, present.length);
      const all: string[] = new Array(part.length).fill('');
      for (let i = 0; i < present.length; i++) all[present[i]] = found[i];
      return all;
    });
    return this.text.ofStrings(strings);
  }
}

function areBelow(codes: Int32Array, size: number): boolean {
  for (let i = 0; i < codes.length; i++) if (codes[i] >>> 0 >= size) return false;
  return true;
}

function isNull(batches: RecordBatches, { nullCount, validity }: ArrowNode, index: number): boolean {
  return nullCount > 0 && !((batches.filled(validity as Uint8Array)[index >> 3] >> (index & 7)) & 1);
}

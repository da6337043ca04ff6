// The values of a Parquet page. Kernels decode the plain and the dictionary encodings, and hyparquet the others.

import type { CompressionCodec, Encoding } from 'hyparquet';
import { type Integers, plainColumn, Room, type Texts } from '../../../wasm/read/columns/columns.js';
import { ValueText } from '../columnar/value-text.js';
import { damagedPage, type Extent, type Page, PageDecoder } from './pages.js';
import type { ParquetLeaf } from './parquet-schema.js';

/** Each call overwrites what the last one returned. */
export class PageValues extends PageDecoder {
  private readonly text = new ValueText(this.kernel);
  private readonly numbers = new Room(this.kernel);

  decode(leaf: ParquetLeaf, encoding: Encoding, page: Extent, count: number, dictionary: Texts | undefined): Texts {
    if (count === 0) return plainColumn(0);
    if (leaf.physical === 'BOOLEAN') return this.text.ofTruths(this.truths(encoding, page, count));
    if (!encoding.endsWith('_DICTIONARY'))
      return plainColumn(
        encoding === 'PLAIN' ? this.plain(leaf, page, count) : this.byLibrary(leaf, encoding, page, count),
      );
    if (!dictionary?.dictionary) throw damagedPage();
    const [start, end] = page;
    return {
      ...dictionary,
      codes: this.hybrid([start + 1, end], this.kernel.bytes[start], count, dictionary.dictionary.size),
    };
  }

  /** In the place of `decode`, for a page of plain integers. */
  integers({ type }: ParquetLeaf, encoding: Encoding, [start, end]: Extent, count: number): Integers | undefined {
    const isWhole = encoding === 'PLAIN' && count * (type.width ?? 0) <= end - start;
    return isWhole ? this.text.asIntegers(type, start, count) : undefined;
  }

  readDictionary(page: Page, codec: CompressionCodec, leaf: ParquetLeaf, size: number): Texts {
    const plain = this.decompress(codec, page.readInto(this.packed), page.header.uncompressed_page_size);
    const spans = this.plain(leaf, plain, size);
    return { spans, codes: 0, dictionary: { size, integers: this.text.asIntegers(leaf.type, plain[0], size) } };
  }

  /** The spans of plain values. */
  private plain({ type }: ParquetLeaf, [start, end]: Extent, count: number): number {
    if (!(count >= 0 && count * (type.width ?? 4) <= end - start)) throw damagedPage();
    if (type.width !== undefined) return this.text.ofFixed(type, start, count);
    const valuesEnd = this.kernel.call.readByteArrays(start, end, count, this.text.spansFor(count).byteOffset);
    if (valuesEnd === 0) throw damagedPage();
    return this.text.ofSpans(type, count, this.kernel.bytes.subarray(start, valuesEnd));
  }

  private hybrid([start, end]: Extent, width: number, count: number, limit: number): number {
    const codes = this.numbers.fit(4 * count);
    if (start > end || width > 32 || !this.kernel.call.readHybrid(start, end, width, count, limit, codes))
      throw damagedPage();
    return codes;
  }

  private truths(encoding: Encoding, [start, end]: Extent, count: number): number {
    // The runs follow their length.
    if (encoding === 'RLE') return this.hybrid([start + 4, end], 1, count, 2);
    if (encoding !== 'PLAIN' || count > 8 * (end - start)) throw damagedPage();
    const codes = this.numbers.ints(count);
    const { bytes } = this.kernel;
    for (let value = 0; value < count; value++) codes[value] = (bytes[start + (value >> 3)] >> (value & 7)) & 1;
    return this.numbers.address;
  }

  private deltas(view: DataView, count: number, areNarrow: boolean): Int32Array | BigInt64Array {
    const unpack = <T extends Int32Array | BigInt64Array>(values: T): T => {
      this.library.delta.deltaBinaryUnpack({ view, offset: 0 }, values.length, values);
      return values;
    };
    if (!areNarrow) return unpack(new BigInt64Array(count));
    // DuckDB writes an unsigned first value in 33 bits. The library drops one of them, and so shifts every value.
    const values = unpack(new Int32Array(count));
    const shift = Number(BigInt.asIntN(32, unpack(new BigInt64Array(1))[0])) - values[0];
    return shift === 0 ? values : values.map((value) => value + shift);
  }

  private byLibrary({ type, physical }: ParquetLeaf, encoding: Encoding, [start, end]: Extent, count: number): number {
    const { delta, byteStreamSplit, alpDecode } = this.library;
    const cursor = { view: new DataView(this.kernel.call.memory.buffer.slice(start, end)), offset: 0 };
    let values: unknown;
    if (encoding === 'BYTE_STREAM_SPLIT') values = byteStreamSplit(cursor, count, physical, type.width);
    else if (encoding === 'ALP') values = alpDecode(cursor, count, physical);
    else if (encoding === 'DELTA_BINARY_PACKED') values = this.deltas(cursor.view, count, physical === 'INT32');
    else if (encoding === 'DELTA_BYTE_ARRAY' || encoding === 'DELTA_LENGTH_BYTE_ARRAY') {
      values = new Array(count);
      (encoding === 'DELTA_BYTE_ARRAY' ? delta.deltaByteArray : delta.deltaLengthByteArray)(
        cursor,
        count,
        values as [],
      );
    } else throw new Error(`its encoding ${encoding} is not supported`);
    if (ArrayBuffer.isView(values)) return this.text.ofFixed(type, this.numbers.put(values), count);
    const arrays = values as Uint8Array[];
    return type.width === undefined
      ? this.text.ofArrays(type, arrays)
      : this.text.ofFixed(type, this.numbers.put(Buffer.concat(arrays, count * type.width)), count);
  }
}

// One leaf of an Arrow record batch as segments. It follows some rows down through structs and lists to their values.

import { plainColumn, Room } from '../../../wasm/read/columns/columns.js';
import type { Block } from '../../table.js';
import type { ColumnarStorage, LeafPlace, LeafReader, Segment } from '../columnar/columnar-reader.js';
import type { ValueType } from '../columnar/value-types.js';
import type { ArrowLeaf } from './arrow-schema.js';
import { ArrayDecoder, ArrowValues, countFrom, offsetsOf, outOfBounds, upTo } from './arrow-values.js';
import type { ArrowIndex, RecordBatchPlace } from './messages.js';
import type { ArrowNode } from './record-batches.js';

export type ArrowStorage = ColumnarStorage<RecordBatchPlace & Block, ArrowLeaf> &
  Pick<ArrowIndex, 'schema' | 'usesZstd'>;

/** The places that some rows have reached in an array. Without `offsets`, each row has one. */
interface Reach {
  indexes: Int32Array;
  offsets?: Int32Array;
}

const SEGMENT_ROWS = 1 << 13;

function withoutNulls({ indexes, offsets }: Reach, rows: number, validity: Uint8Array): Reach {
  const kept = { indexes: new Int32Array(indexes.length), offsets: new Int32Array(rows + 1) };
  let count = 0;
  for (let row = 0, at = 0; row < rows; row++) {
    for (const end = offsets ? offsets[row + 1] : row + 1; at < end; at++) {
      kept.indexes[count] = indexes[at];
      count += (validity[indexes[at] >> 3] >> (indexes[at] & 7)) & 1;
    }
    kept.offsets[row + 1] = count;
  }
  return { ...kept, indexes: kept.indexes.subarray(0, count) };
}

/** The elements of the lists that were reached. Those of list `i` start at `startOf(i)`, and there are `most` in all. */
function intoLists({ indexes, offsets }: Reach, rows: number, startOf: (list: number) => number, most: number): Reach {
  const bound = indexes.length === 0 ? 0 : startOf(indexes[indexes.length - 1] + 1) - startOf(indexes[0]);
  if (!(bound >= 0 && bound <= most)) throw outOfBounds();
  const elements = { indexes: new Int32Array(bound), offsets: new Int32Array(rows + 1) };
  let count = 0;
  for (let row = 0, at = 0; row < rows; row++) {
    for (const end = offsets ? offsets[row + 1] : row + 1; at < end; at++) {
      const [first, last] = [startOf(indexes[at]), startOf(indexes[at] + 1)];
      if (!(first <= last && count + last - first <= bound)) throw outOfBounds();
      for (let element = first; element < last; element++) elements.indexes[count++] = element;
    }
    elements.offsets[row + 1] = count;
  }
  return { ...elements, indexes: elements.indexes.subarray(0, count) };
}

export class ArrowRows extends ArrayDecoder implements LeafReader<ArrowStorage> {
  private readonly values = new ArrowValues(this.kernel, this.batches);
  private readonly offsets = new Room(this.kernel);
  private readonly lists = new Room(this.kernel);
  private indexes = new Int32Array(0);

  *rows({ file, storage, block, leaf }: LeafPlace<ArrowStorage>, from: number, to: number): Generator<Segment> {
    const columns = this.batches.columnsOf(file, storage.schema, block);
    const { route, type } = storage.leaves.get(leaf) as ArrowLeaf;
    // No longer than is needed, since a table may have thousands of columns.
    const most = Math.min(SEGMENT_ROWS, to - from);
    if (this.indexes.length < most) this.indexes = new Int32Array(most);
    for (let first = from; first < to; first += SEGMENT_ROWS) {
      const indexes = countFrom(first, this.indexes.subarray(0, to - first));
      yield this.segment(columns[route[0]], route.slice(1), type, indexes);
    }
  }

  *entries({ file, storage, block, leaf }: LeafPlace<ArrowStorage>): Generator<Segment> {
    const { route, type } = storage.leaves.get(leaf) as ArrowLeaf;
    let [node, level] = [this.batches.columnsOf(file, storage.schema, block)[route[0]], 1];
    let reach: Reach = { indexes: upTo(block.rows) };
    for (let isFound = false; !isFound; node = node.children?.[route[level++]] as ArrowNode) {
      isFound = this.startsOf(node) !== undefined;
      reach = this.descend(node, this.present(node, reach, block.rows), block.rows);
    }
    for (let first = 0; first < reach.indexes.length; first += SEGMENT_ROWS)
      yield this.segment(node, route.slice(level), type, reach.indexes.subarray(first, first + SEGMENT_ROWS));
  }

  private segment(top: ArrowNode, route: number[], type: ValueType | undefined, indexes: Int32Array): Segment {
    const rows = indexes.length;
    let node = top;
    let reach = this.present(node, { indexes }, rows);
    let lists = 0;
    for (const child of route) {
      if (lists === 0 && this.startsOf(node)) lists = this.markLists(reach, rows);
      reach = this.descend(node, reach, rows);
      node = node.children?.[child] as ArrowNode;
      reach = this.present(node, reach, rows);
    }
    const texts = type ? this.values.textsAt(node, type, reach.indexes) : plainColumn(0);
    return { rows, column: { ...texts, offsets: reach.offsets ? this.offsets.put(reach.offsets) : 0, lists } };
  }

  private markLists({ offsets }: Reach, rows: number): number {
    const lists = this.lists.bytes(rows).fill(1);
    if (offsets) for (let row = 0; row < rows; row++) lists[row] = offsets[row + 1] - offsets[row];
    return this.lists.address;
  }

  private present({ nullCount, validity }: ArrowNode, reach: Reach, rows: number): Reach {
    // An array of the null type has no buffers.
    return nullCount > 0
      ? withoutNulls(reach, rows, validity ? this.batches.filled(validity) : new Uint8Array(0))
      : reach;
  }

  private descend(node: ArrowNode, reach: Reach, rows: number): Reach {
    const startOf = this.startsOf(node);
    return startOf ? intoLists(reach, rows, startOf, node.children?.[0].length ?? 0) : reach;
  }

  /** Where each list's elements start. Nothing for a struct. */
  private startsOf(node: ArrowNode): ((list: number) => number) | undefined {
    const { type } = node;
    if ('stride' in type) return (list) => list * type.stride;
    if (!node.offsets) return undefined;
    const { offsets, step } = offsetsOf(this.batches, node);
    return (list) => offsets[step * list];
  }
}

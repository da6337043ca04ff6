// Arrow IPC: Feather files, and streams.

import { sumOf } from '../../../model/arrays.js';
import { UsageError } from '../../../model/errors.js';
import { Kernel } from '../../../wasm/kernel.js';
import { loadZstd } from '../../sources/compression/zstd.js';
import type { InputFile } from '../../sources/files.js';
import { columnarReader, explainDamage, VALUE_BYTES } from '../columnar/columnar-reader.js';
import { planLeaves } from '../columnar/leaves.js';
import type { ColumnRequest } from '../fields.js';
import { blocksIn, type Description, type Format, inSequence } from '../format.js';
import { ArrowRows, type ArrowStorage } from './arrow-rows.js';
import { type ArrowLeaf, arrowLeaves } from './arrow-schema.js';
import { indexArrow, type RecordBatchPlace } from './messages.js';
import { type ArrowNode, type Flechette, RecordBatches } from './record-batches.js';

const MAX_BATCH_BYTES = 2 ** 31 - 1;

let loading: Promise<Flechette> | undefined;

/** In the bundle, every import copies all of its exports. */
function loadFlechette(): Promise<Flechette> {
  loading ??= import('@uwdata/flechette');
  return loading;
}

export const ARROW: Format<ArrowStorage> = {
  async load(storages) {
    const flechette = await loadFlechette();
    const zstd = storages.some(({ usesZstd }) => usesZstd) ? await loadZstd() : undefined;
    return ({ kernel }) => {
      const batches = new RecordBatches(kernel, flechette, zstd);
      return columnarReader('Arrow', kernel, () => new ArrowRows(kernel, batches));
    };
  },
  readsOf: (range) =>
    Array.from(blocksIn(range.table.storage.blocks, range), ([{ start, length }]) => [
      { file: range.file, start, end: start + length },
    ]),
};

/** The work of a leaf, in bytes of text. The sizes of buffers are known without decompressing them. */
function bytesOfLeaf(columns: ArrowNode[], { route: [column, ...below], type }: ArrowLeaf): number {
  const node = below.reduce((above, child) => above.children?.[child] as ArrowNode, columns[column]);
  const stored = type?.width === undefined ? [node.values, ...(node.data ?? [])] : [];
  return Math.max(VALUE_BYTES * node.length, sumOf(stored.map((buffer) => buffer?.byteLength ?? 0)));
}

export async function describeArrow(file: InputFile, request: ColumnRequest): Promise<Description<ArrowStorage>> {
  const flechette = await loadFlechette();
  try {
    const { batches, schema, usesZstd } = indexArrow(file);
    if (batches.some(({ length }) => length > MAX_BATCH_BYTES))
      throw new UsageError(`${file.name} has a record batch of more than 2 GiB. Save it in smaller batches.`);
    const leaves = arrowLeaves(flechette, flechette.tableFromIPC(schema).schema.fields);
    const { choices, leavesInUse, ...columns } = planLeaves(file.name, leaves, request);
    const { blocks, rows } = inSequence(batches.filter((batch) => batch.rows > 0));
    const inUse = new Map(leavesInUse.map((leaf) => [leaf, leaves[leaf]]));
    const bytesOfRow = (batch: RecordBatchPlace): number => {
      using kernel = Kernel.acquire();
      const nodes = new RecordBatches(kernel, flechette, undefined).columnsOf(file, schema, batch);
      return sumOf(Array.from(inUse.values(), (leaf) => bytesOfLeaf(nodes, leaf))) / batch.rows;
    };
    const rowBytes = Math.max(1, rows === 0 ? 0 : Math.round(bytesOfRow(blocks[0])));
    return {
      ...columns,
      storage: { format: 'arrow', rowBytes, blocks, choices, schema, usesZstd, leaves: inUse },
      ...{ start: 0, end: rows, recordBytes: rowBytes, isEmpty: rows === 0 },
    };
  } catch (error) {
    throw explainDamage(error, file, 'Arrow');
  }
}

// Parquet. hyparquet reads the metadata, and tasks read only the pages of the columns and the rows in use.

import type { AsyncBuffer, ColumnChunk, FileMetaData } from 'hyparquet';
import { currentTask } from '../../../engine/index.js';
import { sumOf } from '../../../model/arrays.js';
import { option } from '../../../model/options/spelling.js';
import { plural } from '../../../model/text.js';
import { indexOfColumn } from '../../detect/columns.js';
import { type InputFile, readBytes } from '../../sources/files.js';
import { columnarReader, explainDamage, VALUE_BYTES } from '../columnar/columnar-reader.js';
import { type LeafPlan, planLeaves } from '../columnar/leaves.js';
import type { ColumnRequest } from '../fields.js';
import { blocksIn, type Description, type Format, inSequence } from '../format.js';
import { ChunkReader, type ParquetStorage } from './chunk-reader.js';
import { type Chunk, loadPageLibrary, USUAL_HEADER_BYTES } from './pages.js';
import { type ParquetLeaf, parquetLeaves } from './parquet-schema.js';
import { BOUND_PARSERS, mayPass } from './statistics.js';

export const PARQUET: Format<ParquetStorage> = {
  async load(storages) {
    const chunks = storages.flatMap(({ blocks }) => blocks.flatMap((group) => [...group.chunks.values()]));
    const library = await loadPageLibrary(new Set(chunks.map(({ codec }) => codec)));
    return ({ kernel }) => columnarReader('Parquet', kernel, () => new ChunkReader(kernel, library));
  },
  readsOf: (range) =>
    Array.from(blocksIn(range.table.storage.blocks, range), ([{ chunks }]) =>
      Array.from(chunks.values(), ({ start, end }) => ({ file: range.file, start, end: end + USUAL_HEADER_BYTES })),
    ),
};

function chunkOf({ meta_data: about, file_path: otherFile }: ColumnChunk, leaf: ParquetLeaf, rows: number): Chunk {
  if (!about || otherFile) throw new Error('a column is encrypted, or is in another file');
  const start = Number(about.dictionary_page_offset || about.data_page_offset);
  const values = Number(about.num_values);
  const plainBytes = Math.max(Number(about.total_uncompressed_size), VALUE_BYTES * values);
  const isSound = Number.isFinite(plainBytes) && rows > 0 && (leaf.repetition > 0 ? values >= rows : values === rows);
  if (!isSound) throw new Error('the sizes of a row group do not agree');
  return { start, end: start + Number(about.total_compressed_size), codec: about.codec, values, plainBytes };
}

/** The row groups that --where does not rule out. */
function wantedGroups(
  { row_groups: groups }: FileMetaData,
  leaves: ParquetLeaf[],
  plan: LeafPlan,
  { where }: ColumnRequest,
): boolean[] {
  const names = plan.columns.map(({ name }) => name);
  const filters = where.flatMap(([name, conditions]) => {
    const choice = plan.choices[indexOfColumn(names, name)];
    return choice ? [{ leaf: choice.leaf, conditions }] : [];
  });
  return groups.map(({ columns }) =>
    filters.every(({ leaf, conditions }) =>
      conditions.every((condition) => mayPass(leaves[leaf], columns[leaf].meta_data?.statistics, condition)),
    ),
  );
}

export async function describeParquet(file: InputFile, request: ColumnRequest): Promise<Description<ParquetStorage>> {
  const { parquetMetadataAsync, parquetSchema } = await import('hyparquet/src/metadata.js');
  const buffer: AsyncBuffer = {
    byteLength: file.size,
    slice(start: number, end = file.size): ArrayBuffer {
      if (!(start >= 0 && start <= end && end <= file.size)) throw new Error('it points outside itself');
      currentTask().countInput(0, end - start);
      return new Uint8Array(readBytes(file, start, end - start)).buffer;
    },
  };
  try {
    const metadata = await parquetMetadataAsync(buffer, { initialFetchSize: 1 << 16, parsers: BOUND_PARSERS as never });
    const leaves = parquetLeaves(parquetSchema(metadata));
    const plan = planLeaves(file.name, leaves, request);
    const { choices, leavesInUse, ...columns } = plan;
    const { blocks, rows } = inSequence(
      metadata.row_groups.map((group) => {
        const rows = Number(group.num_rows);
        const chunks =
          rows === 0
            ? []
            : leavesInUse.map((leaf) => [leaf, chunkOf(group.columns[leaf], leaves[leaf], rows)] as const);
        return { rows, chunks: new Map(chunks) };
      }),
    );
    const bytes = sumOf(blocks.flatMap(({ chunks }) => Array.from(chunks.values(), ({ plainBytes }) => plainBytes)));
    const rowBytes = Math.max(1, Math.round(bytes / Math.max(1, rows)));
    const inUse = new Map(leavesInUse.map((leaf) => [leaf, leaves[leaf]]));
    const isWanted = wantedGroups(metadata, leaves, plan, request);
    const spans = blocks.flatMap(({ firstRow, rows }, index): [number, number][] =>
      isWanted[index] ? [[firstRow, firstRow + rows]] : [],
    );
    const note = `${option('where')} rules out ${blocks.length - spans.length} of ${plural(blocks.length, 'row group')} in ${file.name}.`;
    return {
      ...columns,
      storage: { format: 'parquet', rowBytes, blocks, choices, leaves: inUse },
      ...{ start: 0, end: rows, recordBytes: rowBytes, isEmpty: rows === 0 },
      wanted: spans.length < blocks.length ? { spans, note } : undefined,
    };
  } catch (error) {
    throw explainDamage(error, file, 'Parquet');
  }
}

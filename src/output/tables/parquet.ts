// A table as a Parquet file. Tasks make the row groups, and the driver lists them in the foot.
import type { Output } from '../../engine/index.js';
import { encodeTexts } from '../../wasm/write/format.js';
import { type Container, type Writing, writePieces } from '../files/pieces.js';
import { type ChunkFigures, FIGURES_PER_CHUNK, rowGroups } from './parquet-groups.js';
import type { Column, Table } from './table.js';

type Metadata = Parameters<typeof import('hyparquet-writer/src/metadata.js').writeMetadata>[1];
type SchemaElement = Metadata['schema'][number];
type RowGroup = Metadata['row_groups'][number];
type ColumnChunk = RowGroup['columns'][number];

const MAGIC = 'PAR1';
const WRITER = 'basketmill';
const STORED_TYPES = {
  text: 'BYTE_ARRAY',
  items: 'BYTE_ARRAY',
  events: 'BYTE_ARRAY',
  integer: 'INT64',
  double: 'DOUBLE',
  boolean: 'BOOLEAN',
} as const;

/** The elements from a column down to its values. */
function schemaOf({ name, type }: Column): SchemaElement[] {
  const stored = STORED_TYPES[type];
  const leaf: SchemaElement = { name, type: stored, repetition_type: 'REQUIRED' };
  if (stored === 'BYTE_ARRAY') Object.assign(leaf, { converted_type: 'UTF8', logical_type: { type: 'STRING' } });
  if (type !== 'items' && type !== 'events') return [leaf];
  return [
    { name, repetition_type: 'REQUIRED', num_children: 1, converted_type: 'LIST', logical_type: { type: 'LIST' } },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    ...schemaOf({ name: 'element', type: type === 'events' ? 'items' : 'text' }),
  ];
}

function describeChunk(column: Column, start: number, [values, bytes, stored, dictionary]: ChunkFigures): ColumnChunk {
  return {
    file_offset: 0n,
    meta_data: {
      type: STORED_TYPES[column.type],
      encodings: dictionary > 0 ? ['PLAIN', 'RLE', 'RLE_DICTIONARY'] : ['PLAIN'],
      path_in_schema: schemaOf(column).map(({ name }) => name),
      codec: 'SNAPPY',
      num_values: BigInt(values),
      total_uncompressed_size: BigInt(bytes),
      total_compressed_size: BigInt(stored),
      data_page_offset: BigInt(start + dictionary),
      dictionary_page_offset: dictionary > 0 ? BigInt(start) : undefined,
    },
  };
}

function describeGroup(columns: Column[], start: number, [rows, ...figures]: number[]): RowGroup {
  let [position, bytes] = [start, 0];
  const chunks = columns.map((column, index) => {
    const own = figures.slice(FIGURES_PER_CHUNK * index) as ChunkFigures;
    const chunk = describeChunk(column, position, own);
    const [, ownBytes, storedBytes] = own;
    bytes += ownBytes;
    position += storedBytes;
    return chunk;
  });
  return {
    columns: chunks,
    num_rows: BigInt(rows),
    total_byte_size: BigInt(bytes),
    file_offset: BigInt(start),
    total_compressed_size: BigInt(position - start),
  };
}

/** The library gives an empty list of row groups no type of element, and arrow-rs refuses that. */
function withTypedEmptyList(metadata: Uint8Array): Uint8Array {
  const [nextFieldIsList, untyped, ofStructs] = [0x19, 0x00, 0x0c];
  const bytes = Buffer.from(metadata);
  const at = bytes.lastIndexOf(Uint8Array.of(nextFieldIsList, untyped), bytes.lastIndexOf(WRITER));
  if (at >= 0) bytes[at + 1] = ofStructs;
  return bytes;
}

async function parquetContainer(columns: Column[]): Promise<Container> {
  const [{ ByteWriter }, { writeMetadata }] = await Promise.all([
    import('hyparquet-writer/src/bytewriter.js'),
    import('hyparquet-writer/src/metadata.js'),
  ]);
  const groups: RowGroup[] = [];
  let position = MAGIC.length;
  return {
    head: () => [MAGIC],
    add({ bytes, figures }) {
      groups.push(describeGroup(columns, position, figures));
      position += bytes.length;
      return [bytes];
    },
    foot() {
      const writer = new ByteWriter();
      writeMetadata(writer, {
        version: 1,
        schema: [{ name: 'schema', num_children: columns.length }, ...columns.flatMap(schemaOf)],
        num_rows: groups.reduce((sum, group) => sum + group.num_rows, 0n),
        row_groups: groups,
        created_by: WRITER,
        metadata_length: 0,
      });
      return [groups.length > 0 ? writer.getBytes() : withTypedEmptyList(writer.getBytes()), MAGIC];
    },
  };
}

export async function writeParquet({ batches, columns, names }: Table, output: Output, how: Writing): Promise<void> {
  const pieces = batches.mapPartitions(rowGroups, columns, await batches.context.broadcast(encodeTexts(names)));
  await writePieces(pieces, output, await parquetContainer(columns), how);
}

// What the format allows, or writers do, and no current library can be made to write. So pages are put together here.
import { readFileSync } from 'node:fs';
import { ByteWriter } from 'hyparquet-writer/src/bytewriter.js';
import { writePageHeader } from 'hyparquet-writer/src/datapage.js';
import { writeMetadata } from 'hyparquet-writer/src/metadata.js';
import { describe, expect, test } from 'vitest';
import { formatReader } from './formats-helpers.js';

const { read } = await formatReader();

const group = (repetition_type, name, converted_type?) => ({ name, repetition_type, converted_type, num_children: 1 });
const text = (repetition_type, name) => ({ name, repetition_type, type: 'BYTE_ARRAY', converted_type: 'UTF8' });
const withLength = (bytes) => Buffer.concat([new Uint8Array(Uint32Array.of(bytes.length).buffer), bytes]);

/** A file of one leaf, all of whose values are there. `nodes` lead down to it, and a page holds `pageValues`. */
function fileOf(nodes, rows, { version = 1, pageValues = 100 } = {}) {
  const definition = nodes.filter((node) => node.repetition_type !== 'REQUIRED').length;
  const repetition = nodes.filter((node) => node.repetition_type === 'REPEATED').length;
  const slots = rows.flatMap((row) => row.map((value, index) => ({ value, level: index && repetition })));
  const writer = new ByteWriter();
  writer.appendBytes(Buffer.from('PAR1'));
  for (let first = 0; first < slots.length; first += pageValues) {
    const page = slots.slice(first, first + pageValues);
    const runs = [page.flatMap(({ level }) => [2, level]), page.flatMap(() => [2, definition])].map(Buffer.from);
    const values = page.map(({ value }) => withLength(Buffer.from(value)));
    const body = Buffer.concat([...(version === 1 ? runs.map(withLength) : runs), ...values]);
    const about = {
      ...{ num_values: page.length, num_nulls: 0, num_rows: page.filter(({ level }) => level === 0).length },
      ...{ encoding: 'PLAIN', repetition_level_encoding: 'RLE', definition_level_encoding: 'RLE' },
      ...{ repetition_levels_byte_length: runs[0].length, definition_levels_byte_length: runs[1].length },
    };
    const kind =
      version === 1
        ? { type: 'DATA_PAGE', data_page_header: about }
        : { type: 'DATA_PAGE_V2', data_page_header_v2: about };
    writePageHeader(writer, { ...kind, uncompressed_page_size: body.length, compressed_page_size: body.length });
    writer.appendBytes(body);
  }
  const [size, num_rows] = [BigInt(writer.offset - 4), BigInt(rows.length)];
  const meta_data = {
    ...{ type: 'BYTE_ARRAY', encodings: ['PLAIN'], codec: 'UNCOMPRESSED', num_values: BigInt(slots.length) },
    ...{ total_uncompressed_size: size, total_compressed_size: size, data_page_offset: 4n },
    path_in_schema: nodes.map(({ name }) => name),
  };
  const row_groups = [{ columns: [{ file_offset: 0n, meta_data }], num_rows, total_byte_size: size }];
  writeMetadata(writer, { version, schema: [{ name: 'root', num_children: 1 }, ...nodes], num_rows, row_groups });
  writer.appendBytes(Buffer.from('PAR1'));
  return writer.getBytes();
}

const ROWS = [['a', 'b', 'c'], ['d'], [...'efghijkl'], ['m', 'n'], ['o'], [...'pqrst']];
const LIST = group('OPTIONAL', 'lines', 'LIST');

describe.each([1, 2])('a row that crosses pages of version %i', (version) => {
  test.each([1, 2, 3, 7])('is whole, at %i values a page', async (pageValues) => {
    const nodes = [LIST, group('REPEATED', 'list'), text('OPTIONAL', 'element')];
    const file = fileOf(nodes, ROWS, { version, pageValues });
    for (const partitions of [1, 2, 6]) expect((await read('parquet', file, { partitions })).lists()).toEqual(ROWS);
  });
});

const SKU = text('REQUIRED', 'sku');
test.each([
  ['lines', [text('REPEATED', 'lines')]],
  ['lines.sku', [group('REPEATED', 'lines'), SKU]],
  ['lines', [LIST, text('REPEATED', 'array')]],
  ['lines', [LIST, group('REPEATED', 'bag'), text('OPTIONAL', 'array_element')]],
  ['lines', [LIST, group('REPEATED', 'other_tuple'), SKU]],
  ['lines.sku', [LIST, group('REPEATED', 'array'), SKU]],
  ['lines.sku', [LIST, group('REPEATED', 'lines_tuple'), SKU]],
  ['lines.sku', [LIST, group('REPEATED', 'bag'), group('OPTIONAL', 'array'), SKU]],
  ['lines.sku', [LIST, group('REPEATED', 'element'), text('REPEATED', 'sku')]],
  ['lines.product.sku', [LIST, group('REPEATED', 'array'), group('OPTIONAL', 'product'), SKU]],
  ['lines', [LIST, group('REPEATED', 'array', 'LIST'), text('REPEATED', 'array')]],
  ['lines.sku', [LIST, group('REPEATED', 'array', 'LIST'), group('REPEATED', 'array'), SKU]],
])('an older list is the column %s (%#)', async (column, nodes) => {
  const table = await read('parquet', fileOf(nodes, ROWS), { columns: [column] });
  expect([table.columns.at(-1), table.lists(column)]).toEqual([column, ROWS]);
});

test('an older list of structs of one field also stands for that field', async () => {
  const file = fileOf([LIST, group('REPEATED', 'array'), SKU], ROWS);
  expect((await read('parquet', file)).lists()).toEqual(ROWS);
  expect((await read('parquet', file, { columns: ['lines'] })).lists('lines')).toEqual(ROWS);
});

test("DuckDB's deltas keep the highest bit", async () => {
  const table = await read('parquet', readFileSync(new URL('files/duckdb-deltas.parquet', import.meta.url)));
  const expected = {
    high: (row) => 3e9 + row,
    jumping: (row) => ((row + 1) % 2) * 4294967000 + row,
    wide: (row) => 2n ** 64n - 1n - BigInt(row),
    signed: (row) => (row % 2) * 4294967000 - 2 ** 31 + row,
  };
  for (const [column, cellOf] of Object.entries(expected))
    expect(table.cells(column), column).toEqual(Array.from({ length: 200 }, (_, row) => `${cellOf(row)}`));
});

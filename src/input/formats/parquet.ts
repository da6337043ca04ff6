// Parquet: each task converts a run of row groups, one at a time, and reads only the columns in use.
import type { AsyncBuffer, FileMetaData } from 'hyparquet';
import { type Context, currentTask } from '../../engine/index.js';
import { errorCode, UsageError } from '../../model/errors.js';
import { FileReader, type InputFile } from '../files.js';
import { CellPicker } from './cell-picker.js';
import type { ConversionRequest, ConvertedTable } from './converted.js';
import { type Column, type ColumnPlan, foldCase, planColumns } from './fields.js';
import { describeColumn, EXACT_PARSERS, type ParquetColumn } from './parquet-schema.js';
import { joinParts, type Part, type PartOptions, PartWriter } from './part-writer.js';

interface RowGroup {
  rowStart: number;
  rowEnd: number;
}

interface OpenParquet {
  buffer: AsyncBuffer;
  metadata: FileMetaData;
  columns: ParquetColumn[];
}

/** Where pandas saves an index that has no name. */
const PANDAS_INDEX = /^__index_level_\d+__$/;

export async function convertParquet(
  context: Context,
  file: InputFile,
  request: ConversionRequest,
): Promise<ConvertedTable> {
  const [{ columns, basketColumn, groups }] = await context
    .fromPartitions(file.name, [[file]])
    .mapPartitions(planParquet, request)
    .named(`read the schema of ${file.name}`)
    .collect();
  const partitions = Math.max(1, Math.min(groups.length, context.partitionsFor(file.size)));
  const options = { folder: context.scratchFolder(), skipBadRows: request.skipBadRows };
  const parts = await context
    .parallelize(groups, partitions)
    .mapPartitions(convertRowGroups, file, columns, options)
    .named(`convert ${file.name}`)
    .collect();
  return { columns: columns.map(({ name }) => name), basketColumn, ...joinParts(parts) };
}

export function planParquet(
  [file]: Iterable<InputFile>,
  request: ConversionRequest,
): Promise<(ColumnPlan & { groups: RowGroup[] })[]> {
  return withParquet(file, async ({ metadata, columns }) => {
    const wanted = request.columns?.map(foldCase) ?? [];
    for (const path of columns.flatMap(({ unreadable }) => unreadable)) {
      if (!wanted.some((name) => `${name}.`.startsWith(`${foldCase(path)}.`))) continue;
      throw new UsageError(`${file.name}: ${path} is a map or a variant. Save its keys or values as a list column.`);
    }
    const fields = columns
      .flatMap((column) => column.fields)
      .filter(({ name }) => !PANDAS_INDEX.test(name) || wanted.includes(name));
    let rowEnd = 0;
    const groups = metadata.row_groups
      .filter((group) => group.num_rows > 0)
      .map((group) => {
        const rowStart = rowEnd;
        rowEnd += Number(group.num_rows);
        return { rowStart, rowEnd };
      });
    return [{ ...planColumns(file.name, fields, request), groups }];
  });
}

export function convertRowGroups(
  groups: Iterable<RowGroup>,
  file: InputFile,
  planned: Column[],
  options: PartOptions,
): Promise<Part[]> {
  return withParquet(file, async ({ buffer, metadata, columns }) => {
    const [{ parquetScan }, { compressors }] = await Promise.all([
      import('hyparquet'),
      import('hyparquet-compressors'),
    ]);
    const picker = new CellPicker(planned);
    const needed = columns.filter(({ name }) => picker.needs(name));
    const scan = await parquetScan({
      file: buffer,
      metadata,
      columns: needed.map(({ name }) => name),
      compressors,
      parsers: EXACT_PARSERS,
      utf8: false,
    });
    const part = await new PartWriter(options, (row) => `${file.name}, row ${row}`).fill(async (writer) => {
      for (const group of groups) {
        const rows = group.rowEnd - group.rowStart;
        const values: ArrayLike<unknown>[] = [];
        for (const { name } of needed) values.push(await scan.readColumn({ column: name, ...group }));
        if (values.some(({ length }) => length !== rows)) throw new Error('a column is shorter than its row group');
        for (let row = 0; row < rows; row++) {
          const document = new Map(needed.map(({ name, decode }, index) => [name, decode(values[index][row])]));
          writer.addRecord(group.rowStart + row + 1, () => picker.cellsOf(document));
        }
      }
    });
    return [part];
  });
}

async function withParquet<T>(file: InputFile, use: (parquet: OpenParquet) => Promise<T>): Promise<T> {
  const { parquetMetadataAsync, parquetSchema } = await import('hyparquet');
  const task = currentTask();
  const reader = new FileReader(file);
  const buffer: AsyncBuffer = {
    byteLength: file.size,
    slice(start: number, end = file.size): ArrayBuffer {
      if (!(start >= 0 && start <= end && end <= file.size)) throw new Error('it points outside itself');
      const bytes = new Uint8Array(end - start);
      task.countInput(0, reader.read(bytes, start));
      return bytes.buffer;
    },
  };
  try {
    const metadata = await parquetMetadataAsync(buffer, { initialFetchSize: 1 << 16 });
    return await use({ buffer, metadata, columns: parquetSchema(metadata).children.map(describeColumn) });
  } catch (error) {
    // A system error, such as a full disk, is not the file's fault.
    if (error instanceof UsageError || (errorCode(error) && Object.hasOwn(error as Error, 'syscall'))) throw error;
    const cure = 'Check that the file is whole and not encrypted, or export it again.';
    throw new UsageError(`Cannot read ${file.name} as Parquet (${(error as Error).message}). ${cure}`);
  } finally {
    reader.close();
  }
}

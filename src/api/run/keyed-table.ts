// What the questions share whose result is a table of an input's baskets, with the key of each.

import { openDataset } from '../../input/baskets/dataset-source.js';
import { openInput } from '../../input/baskets/open-input.js';
import { type KeyedScan, scanWithKeys } from '../../input/baskets/with-keys/keyed-scan.js';
import { listOf, type ReadingOptions } from '../../input/options.js';
import { UsageError } from '../../model/errors.js';
import type { BasketKey, TableSummary } from '../../model/results/keyed.js';
import { formatCount } from '../../model/text.js';
import type { TableFormat } from '../../output/formats.js';
import { type Cell, firstCells, type Table } from '../../output/tables/table.js';
import { writeTable } from '../../output/tables/write-table.js';
import { PreparedBaskets } from '../prepare/prepared-baskets.js';
import { type Answer, type Costs, list, MOST_RETURNED, type Question, type Run } from './question.js';

export type TableQuestion<S extends TableSummary> = Question<Cell[], Omit<S, keyof Costs> & ScanFindings>;
export type Cells = Pick<Answer<Cell[], unknown>, 'rows' | 'columns'>;
type ScanFindings = Omit<TableSummary, keyof Costs>;

export const IN_ORDER = { ordered: true, areEven: true, stage: 'write rows' };

export async function scanKeyed(
  { context, openSources }: Run,
  options: ReadingOptions & { partitions?: number },
  ignoresWeights = false,
): Promise<KeyedScan> {
  const sources = await openSources();
  if (sources instanceof PreparedBaskets) return sources.preparation.stored.withKeys(context, options, ignoresWeights);
  const opened = await (Array.isArray(sources)
    ? openInput(context, sources, { ...options, holdsEveryItem: true })
    : // To cut it into more partitions would mix its records up.
      openDataset(context, sources, {
        ...options,
        partitions: Math.min(sources.partitions, options.partitions ?? sources.partitions),
      }));
  return opened.read((source) =>
    scanWithKeys(context, source, { basketColumns: listOf(options.basket), ignoresWeights }),
  );
}

/** Lets go of the baskets, and says what was found out about them. */
export function closeScan(scan: KeyedScan, rows: number, ownWarnings: Set<string>): ScanFindings {
  const { baskets, skippedRows, assumed, warnings, release } = scan;
  release();
  return { baskets, rows, skippedRows, assumed, warnings: [...warnings, ...ownWarnings] };
}

export async function deliverTable({ file, wanted }: Run, table: Table): Promise<Cells> {
  if (!file) return { columns: table.columns, rows: await firstCells(table, wanted) };
  await writeTable(table, file.output, { format: file.format as TableFormat, gzip: file.gzip }, IN_ORDER);
  return { rows: [] };
}

/** Each row's key, and the other cells, which are counted once the question is answered. `writer` is the function to use for more than fit. */
export async function keyedRows<Found extends ScanFindings>(
  question: Question<Cell[], Found>,
  countOthers: () => number,
  writer: string,
): Promise<{ rows: [BasketKey, Cell[]][]; summary: Found & Costs }> {
  const { columns = [], rows, summary } = await list(question, MOST_RETURNED);
  if (summary.rows > rows.length)
    throw new UsageError(`There are more than ${formatCount(MOST_RETURNED)} rows to return. Use ${writer}.`);
  const others = countOthers();
  const keyOf = (cells: Cell[]): BasketKey =>
    Object.fromEntries(columns.slice(0, -others).map(({ name }, column) => [name, cells[column] as string | number]));
  return { rows: rows.map((cells) => [keyOf(cells), cells.slice(-others)]), summary };
}

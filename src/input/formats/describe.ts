// The task that learns what a file holds: its columns, and the first rows if the layout depends on them.

import { Kernel } from '../../wasm/kernel.js';
import { type Cell, cellAt } from '../../wasm/read/columns/columns.js';
import { BadRows } from '../bad-rows.js';
import { isHeadFull } from '../detect/text/head.js';
import { textOfCell } from '../item-text.js';
import { expectSamples, type InputFile } from '../sources/files.js';
import type { TableRange } from '../table.js';
import { type ColumnRequest, columnsRead } from './fields.js';
import type { Description } from './format.js';
import { DESCRIBERS, loadReader } from './index.js';

export interface Described extends Description {
  head: string[][];
}

/** Shows `visit` each row's cells in some columns, until it returns true. Returns whether it did. */
async function someRow(
  file: InputFile,
  { columns, storage, start, end }: Description,
  wanted: number[],
  { skipBadRows }: ColumnRequest,
  visit: (cells: Cell[]) => boolean,
): Promise<boolean> {
  const fields = columns.map(({ name }, index) => (wanted.includes(index) ? name : null));
  const reading = { columns: columns.map(({ name }) => name), constants: [], filters: [] };
  const range: TableRange = { file, start, end, table: { ...reading, layout: { kind: 'record', fields }, storage } };
  const newReader = await loadReader([range], true);
  using kernel = Kernel.acquire();
  for (const batch of newReader({ kernel, badRows: new BadRows(skipBadRows), isSample: true })(range)) {
    for (let row = 0; row < batch.rows; row++) {
      const cellOf = (field: string | null, index: number): Cell =>
        field === null ? undefined : cellAt(kernel, batch.column(index), row);
      if (visit(fields.map(cellOf))) return true;
    }
  }
  return false;
}

export function needsHead({ basketColumn, hasLists }: Description, { layout }: ColumnRequest): boolean {
  if (layout === 'open') return basketColumn === undefined;
  return layout === 'one-hot' || layout === 'categories' || (layout === 'column' && !hasLists);
}

async function withHead(
  file: InputFile,
  description: Description,
  request: ColumnRequest,
  keepsSpelling = false,
): Promise<Described> {
  const head: string[][] = [];
  const isNeeded = needsHead(description, request);
  if (isNeeded || keepsSpelling) {
    const readable = columnsRead(description.columns);
    const add = (cells: Cell[]): boolean => isHeadFull(head.push(cells.map(textOfCell)), head.length * cells.length);
    await someRow(file, description, readable, isNeeded ? request : { ...request, skipBadRows: true }, add);
  }
  return { ...description, head };
}

export function addHeads(
  descriptions: Iterable<Description>,
  file: InputFile,
  request: ColumnRequest,
): Promise<Described[]> {
  return Promise.all(Array.from(descriptions, (description) => withHead(file, description, request)));
}

const FILES_AHEAD = 16;

export async function describeFiles(
  files: Iterable<[InputFile, keyof typeof DESCRIBERS, ColumnRequest]>,
): Promise<Described[]> {
  const described: Described[] = [];
  const all = [...files];
  for (const [index, [file, format, request]] of all.entries()) {
    // Reading a file's rows replaces the plan, so it is made again for each.
    expectSamples(
      all.slice(index, index + FILES_AHEAD).map(([next]) => next),
      [format === 'parquet' ? 'tail' : 'head'],
    );
    const description: Description = await DESCRIBERS[format](file, request);
    for (const column of description.unconfirmed ?? []) {
      const exists = await someRow(file, description, [column], request, (cells) => cells[column] !== undefined);
      if (!exists) description.columns[column] = { name: '', use: 'unused' };
    }
    // JSON keeps the way a number was written, and its first rows show whether 2.0 is the id 2.
    described.push(
      await withHead(file, description, request, format.startsWith('json') && request.layout !== 'record'),
    );
  }
  return described;
}

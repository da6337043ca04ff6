// Rows that cannot be read twice where they are, kept as columns in the run's private folder: a MongoDB collection's,
// and baskets that were given in memory.

import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Context, currentTask, driverFolder, shareWithTasks } from '../../engine/index.js';
import { sumOf } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { uniqueName } from '../../model/unique-name.js';
import type { Cell } from '../../wasm/read/columns/columns.js';
import { type InputFile, readBytes, snapshotFile } from '../sources/files.js';
import type { Block, TableStorage } from '../table.js';
import { type ColumnPlan, PLAIN_LISTS } from './fields.js';
import { blocksIn, type Description, type Format, inSequence } from './format.js';
import { RowLoader, RowPacker } from './packed-columns.js';

export interface PackedBlock extends Omit<Block, 'firstRow'> {
  file: InputFile;
  start: number;
  length: number;
}

interface PackedStorage extends TableStorage {
  blocks: (PackedBlock & Block)[];
}

/** Loaded on first use, since that takes milliseconds which most runs can save. */
const v8 = () => process.getBuiltinModule('node:v8');

export const PACKED: Format<PackedStorage> = {
  load:
    async () =>
    ({ kernel }) => {
      const loader = new RowLoader(kernel);
      return function* (range) {
        for (const [{ file, start, length, firstRow }, from, to] of blocksIn(range.table.storage.blocks, range)) {
          currentTask().countInput(0, length);
          yield loader.load(v8().deserialize(readBytes(file, start, length)), (row) => firstRow + from + row, from, to);
        }
      };
    },
  readsOf: (range) =>
    Array.from(blocksIn(range.table.storage.blocks, range), ([{ file, start, length }]) => [
      { file, start, end: start + length },
    ]),
};

/** Writes rows to a new file in `folder`. */
export class PackedWriter {
  private readonly path: string;
  private readonly packer: RowPacker;
  private readonly blocks: Omit<PackedBlock, 'file'>[] = [];
  private bytes = 0;

  constructor(folder: string, columns: number[]) {
    this.path = join(folder, uniqueName());
    this.packer = new RowPacker(columns);
  }

  add(cells: Cell[]): void {
    this.packer.add(cells);
    if (this.packer.isFull) this.flush();
  }

  /** `share` gives the file where tasks can read it. */
  async finish(share: (file: InputFile) => InputFile | Promise<InputFile>): Promise<PackedBlock[]> {
    if (this.packer.rows > 0) this.flush();
    if (this.blocks.length === 0) return [];
    const file = await share(snapshotFile(this.path));
    return this.blocks.map((block) => ({ ...block, file }));
  }

  private flush(): void {
    const packed = this.packer.take();
    const bytes = v8().serialize(packed);
    appendFileSync(this.path, bytes);
    this.blocks.push({ rows: packed.rows, start: this.bytes, length: bytes.length });
    this.bytes += bytes.length;
  }
}

export function describePacked(plan: ColumnPlan, written: PackedBlock[], skippedRows = 0): Description {
  const { blocks, rows } = inSequence(written);
  const rowBytes = Math.max(1, Math.round(sumOf(blocks.map(({ length }) => length)) / Math.max(1, rows)));
  const storage: PackedStorage = { format: 'packed', rowBytes, blocks };
  return { ...plan, storage, start: 0, end: rows, recordBytes: rowBytes, isEmpty: rows === 0, skippedRows };
}

/** The items of a basket that a program has made, or nothing if it is not a list of strings or numbers. */
export function itemsOfBasket(basket: unknown): string[] | undefined {
  if (typeof basket !== 'object' || basket === null || !(Symbol.iterator in basket)) return undefined;
  const items: string[] = [];
  for (const item of basket as Iterable<unknown>) {
    if (typeof item === 'string' || typeof item === 'number') items.push(String(item));
    else if (item != null) return undefined;
  }
  return items;
}

export async function storeBaskets(context: Context, baskets: readonly unknown[]): Promise<Description> {
  const writer = new PackedWriter(driverFolder(context), [0]);
  for (const [index, basket] of baskets.entries()) {
    const items = itemsOfBasket(basket);
    if (!items) throw new UsageError(`The basket at index ${index} is not a list of strings or numbers.`);
    writer.add([items]);
  }
  return describePacked(PLAIN_LISTS, await writer.finish((file) => shareWithTasks(context, file)));
}

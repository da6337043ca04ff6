// The columns with which a table of baskets starts.
import type { BasketKeys, CellKeys, KeyShape } from '../model/keyed-rows.js';
import { evenOffsets } from '../model/rows.js';
import { NEXT_COLUMN } from '../wasm/kernels.generated.js';
import type { TextList } from '../wasm/write/table-rows.js';
import type { Batch, Column } from './tables/table.js';

export function keyColumns(shape: KeyShape): Column[] {
  if ('cells' in shape) return shape.cells.map((name) => ({ name, type: 'text' }));
  return [...(shape.hasFile ? [{ name: 'file', type: 'text' } as const] : []), { name: 'row', type: 'integer' }];
}

/** The key's columns keep their names, so one of the `others` that has the same gets a number. */
export function afterKey(shape: KeyShape, others: Column[]): Column[] {
  const columns = keyColumns(shape);
  const isTaken = (name: string): boolean => columns.some((column) => column.name.toLowerCase() === name.toLowerCase());
  for (const { name, type } of others) {
    let free = name;
    for (let number = 2; isTaken(free); number++) free = `${name}_${number}`;
    columns.push({ name: free, type });
  }
  return columns;
}

function cellsIn({ offsets, items }: CellKeys, column: number): TextList {
  const cells = { offsets: new Uint32Array(offsets.length), bytes: new Uint8Array(items.length) };
  let length = 0;
  for (let row = 1; row < offsets.length; row++) {
    for (let at = offsets[row - 1], current = 0; at < offsets[row]; at++) {
      if (items[at] === NEXT_COLUMN) current++;
      else if (current === column) cells.bytes[length++] = items[at];
    }
    cells.offsets[row] = length;
  }
  return { offsets: cells.offsets, bytes: cells.bytes.subarray(0, length) };
}

export function keyValues(keys: BasketKeys, shape: KeyShape): Batch {
  if (!('numbers' in keys)) return keyColumns(shape).map((_, column) => cellsIn(keys, column));
  const { file, numbers } = keys;
  if (!('hasFile' in shape && shape.hasFile)) return [numbers];
  const length = Buffer.byteLength(file);
  return [
    { offsets: evenOffsets(numbers.length, length), bytes: Buffer.alloc(numbers.length * length, file) },
    numbers,
  ];
}

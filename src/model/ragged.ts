// As `Rows`, for lists of bytes too.
import { copyShifted } from './rows.js';

export type Elements = Uint8Array | Uint16Array | Uint32Array;

export interface Ragged<T extends Elements = Elements> {
  offsets: Uint32Array;
  items: T;
}

const newLike = <T extends Elements>(items: T, length: number): T =>
  new (items.constructor as new (length: number) => T)(length);

/** These rows, in this order. */
export function pickRows<T extends Elements>({ offsets, items }: Ragged<T>, rows: ArrayLike<number>): Ragged<T> {
  const ends = new Uint32Array(rows.length + 1);
  for (let i = 0; i < rows.length; i++) ends[i + 1] = ends[i] + offsets[rows[i] + 1] - offsets[rows[i]];
  const picked = newLike(items, ends[rows.length]);
  for (let i = 0, to = 0; i < rows.length; i++)
    for (let from = offsets[rows[i]]; to < ends[i + 1]; ) picked[to++] = items[from++];
  return { offsets: ends, items: picked };
}

/** Of at least one block. */
export function concatRagged<T extends Elements>(blocks: readonly Ragged<T>[]): Ragged<T> {
  const offsets = new Uint32Array(blocks.reduce((sum, block) => sum + block.offsets.length - 1, 1));
  const items = newLike(
    blocks[0].items,
    blocks.reduce((sum, block) => sum + block.items.length, 0),
  );
  let row = 0;
  for (const block of blocks) {
    items.set(block.items, offsets[row]);
    copyShifted(block.offsets, offsets, row, offsets[row]);
    row += block.offsets.length - 1;
  }
  return { offsets, items };
}

// Baskets with what identifies each: the number of its row, or its cells in the --basket columns.
import { type Elements, pickRows, type Ragged } from './ragged.js';
import type { Items } from './rows.js';

export interface RowKeys {
  file: string;
  numbers: Float64Array;
}

/** In UTF-8, with the kernels' `NEXT_COLUMN` between the cells of a key. */
export type CellKeys = Ragged<Uint8Array>;

export type BasketKeys = RowKeys | CellKeys;

/** The columns of a key: those of --basket, or the row's number, after its file if there are several. */
export type KeyShape = { cells: string[] } | { hasFile: boolean };

export interface KeyedRows<T extends Elements = Items, Keys extends BasketKeys = BasketKeys> extends Ragged<T> {
  keys: Keys;
}

/** Its items are ascending places in `names`, which are sorted. */
export interface NamedRows extends KeyedRows {
  names: string[];
}

export function pickNumbers(numbers: ArrayLike<number>, places: ArrayLike<number>): Float64Array {
  const picked = new Float64Array(places.length);
  for (let i = 0; i < places.length; i++) picked[i] = numbers[places[i]];
  return picked;
}

export function pickKeys<Keys extends BasketKeys>(keys: Keys, rows: ArrayLike<number>): Keys {
  return ('numbers' in keys ? { ...keys, numbers: pickNumbers(keys.numbers, rows) } : pickRows(keys, rows)) as Keys;
}

/** These baskets, in this order. */
export function pickBaskets<Block extends KeyedRows<Elements>>(block: Block, rows: ArrayLike<number>): Block {
  return { ...block, ...pickRows(block, rows), keys: pickKeys(block.keys, rows) };
}

// What itemsets and rules have in common once they are found.
import type { Counters, Output } from '../engine/index.js';
import { errorCode } from '../model/errors.js';
import { addSizes } from '../model/results/itemsets.js';
import { TOO_MANY, tooManyResults, withinLimit } from '../model/results/result-limits.js';
import type { Writing } from './files/pieces.js';
import type { PlainFormat } from './formats.js';
import { MOST_SHEET_ROWS, tooManyForSheet } from './tables/workbook.js';

export interface Listing<T> {
  rows: T[];
  /** Of the whole result, from size 1 on. */
  bySize: number[];
}

export interface WriteSettings {
  format: PlainFormat;
  gzip: boolean;
  sorted: boolean;
  /** The first line of a saved result that has this many rows. */
  savedHeader(rows: number): string;
}

/** A result that is computed when it is asked for. */
export interface Results<T> {
  /** Stores it on first use, for a caller that will ask twice. */
  keep(): void;
  /** The first rows in sorted order. */
  first(wanted: number): Promise<Listing<T>>;
  /** Returns the number of rows by size. */
  write(output: Output, settings: WriteSettings): Promise<number[]>;
}

/** Passes blocks on while it adds up their rows, and stops before those pass the limit. */
export function* measured<Block>(
  blocks: Iterable<Block>,
  rowsOf: (block: Block) => number,
  limit: number,
): Generator<Block> {
  let total = 0;
  for (const block of blocks) {
    total += rowsOf(block);
    if (!(total <= limit)) throw tooManyResults(limit);
    yield block;
  }
}

/** Tasks count the rows that they write in this way. */
export function addToSizes(sizes: Counters, bySize: number[]): void {
  for (const [index, count] of bySize.entries()) sizes.add(`size ${index + 1}`, count);
}

/** Writes rows in any order while their tasks add to `sizes`, stops once they pass the limit, and returns those. */
export async function writeCounted(
  write: (how: Writing) => Promise<void>,
  { stage, sizes, limit }: { stage: string; sizes: Counters; limit: number },
): Promise<number[]> {
  const check = (): number[] => {
    const bySize: number[] = [];
    for (const [name, count] of sizes) bySize[Number(name.split(' ')[1]) - 1] = count;
    return withinLimit(addSizes([], bySize), limit);
  };
  await write({ ordered: false, stage, check });
  return check();
}

export const IN_SORTED_RANGES: Writing = { ordered: true, areEven: true };

/** Has `count` stop as soon as there are more rows than the limit allows, or than the format holds. */
export async function countFor<T>(format: PlainFormat, limit: number, count: (most: number) => Promise<T>): Promise<T> {
  if (format !== 'xlsx' || limit <= MOST_SHEET_ROWS) return count(limit);
  try {
    return await count(MOST_SHEET_ROWS);
  } catch (error) {
    const isOurs =
      errorCode(error) === TOO_MANY && (error as Error).message === tooManyResults(MOST_SHEET_ROWS).message;
    throw isOurs ? tooManyForSheet('raise the thresholds, or use --top') : error;
  }
}

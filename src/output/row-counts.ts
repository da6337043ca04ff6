// Counts a result's rows by size while they pass, and stops at a limit.

import type { Counters } from '../engine/index.js';
import { errorCode } from '../model/errors.js';
import { option } from '../model/options/spelling.js';
import { addSizes } from '../model/results/itemsets.js';
import { TOO_MANY, tooManyResults } from '../model/results/result-limits.js';
import type { Format } from './formats.js';
import { MOST_SHEET_ROWS, tooManyForSheet } from './tables/workbook.js';

/** Runs in tasks. Adds a block's rows to `bySize`, and returns their number. */
export type CountRows<Block> = (block: Block, bySize: number[]) => number;

/** Passes blocks on, and stops before their rows pass the limit. */
export function* counted<B>(
  blocks: Iterable<B>,
  countRows: CountRows<B>,
  limit: number,
  bySize: number[],
): Generator<B> {
  let total = 0;
  for (const block of blocks) {
    total += countRows(block, bySize);
    if (!(total <= limit)) throw tooManyResults(limit);
    yield block;
  }
}

export const upToLimit = <B>(blocks: Iterable<B>, countRows: CountRows<B>, limit: number): Iterable<B> =>
  counted(blocks, countRows, limit, []);

export function* countInto<B>(
  blocks: Iterable<B>,
  countRows: CountRows<B>,
  limit: number,
  sizes: Counters,
): Generator<B> {
  const bySize: number[] = [];
  yield* counted(blocks, countRows, limit, bySize);
  for (const [index, count] of bySize.entries()) sizes.add(`size ${index + 1}`, count);
}

/** What `countInto` has counted so far. */
export function sizesIn(sizes: Counters): number[] {
  const bySize: number[] = [];
  for (const [name, count] of sizes) bySize[Number(name.split(' ')[1]) - 1] = count;
  return addSizes([], bySize);
}

/** Has `count` stop as soon as there are more rows than the limit allows, or than the format holds. */
export function countFor<T>(format: Format | undefined, limit: number, count: (most: number) => Promise<T>) {
  if (format !== 'xlsx' || limit <= MOST_SHEET_ROWS) return count(limit);
  return count(MOST_SHEET_ROWS).catch((error: Error) => {
    const isOurs = errorCode(error) === TOO_MANY && error.message === tooManyResults(MOST_SHEET_ROWS).message;
    throw isOurs ? tooManyForSheet(`raise the thresholds, or use ${option('top')}`) : error;
  });
}

// What itemsets and rules have in common once they are found.
import type { Dataset } from '../src/engine/dataset.js';
import { type Output, writeBytes } from '../src/engine/output.js';
import type { Counters } from '../src/engine/task.js';
import type { Format } from '../src/output/formats.js';
import { tooManyResults } from './problem.js';

export interface Listing<T> {
  rows: T[];
  /** Of the whole result, from size 1 on. */
  bySize: number[];
}

export interface WriteSettings {
  format: Format;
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

export const sumOf = (counts: number[]): number => counts.reduce((sum, count) => sum + count, 0);

/** Adds `more` to `bySize`, which grows only as far as there are rows. */
export function addSizes(bySize: number[], more: number[]): number[] {
  for (let index = 0; index <= more.findLastIndex(Boolean); index++)
    bySize[index] = (bySize[index] ?? 0) + (more[index] ?? 0);
  return bySize;
}

/** Returns the sizes, unless they add up to more than the limit. */
export function withinLimit(bySize: number[], limit: number): number[] {
  if (sumOf(bySize) > limit) throw tooManyResults(limit);
  return bySize;
}

/** Writes lines whose tasks count them by size, stops once they pass the limit, and returns those counts. */
export async function writeCounted(
  text: Dataset<Uint8Array>,
  output: Output,
  { limit, ...options }: { ordered: boolean; header: string; limit: number },
): Promise<number[]> {
  const check = (counters: Counters): number[] => withinLimit(sizesFromCounters(counters), limit);
  return sizesFromCounters(await writeBytes(text, output, { ...options, check }));
}

/** Reads counters named `size 1`, `size 2` and so on. */
function sizesFromCounters(counters: Counters): number[] {
  const bySize: number[] = [];
  for (const [name, count] of Object.entries(counters))
    if (name.startsWith('size ')) bySize[Number(name.slice(5)) - 1] = count;
  return addSizes([], bySize);
}

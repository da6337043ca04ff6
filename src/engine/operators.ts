// The narrow steps, as they run on a worker. Each takes the partitions it depends on and yields records lazily.

import { encodeLines } from '../model/lines.js';
import { seededRandom } from '../model/random.js';
import { ownCopy } from './own-copy.js';

/** One partition's records. `bytes` is their stored size, when they come straight from blocks. */
export type Input<T> = Iterable<T> & { bytes?: number };

type Callback<T, U> = (record: T, ...args: unknown[]) => U;

export function* map<T, U>([records]: Input<T>[], fn: Callback<T, U>, ...args: unknown[]): Generator<U> {
  for (const record of records) yield settled(fn(record, ...args));
}

export function* flatMap<T, U>([records]: Input<T>[], fn: Callback<T, Iterable<U>>, ...args: unknown[]): Generator<U> {
  for (const record of records) yield* settled(fn(record, ...args));
}

export function* filter<T>([records]: Input<T>[], fn: Callback<T, unknown>, ...args: unknown[]): Generator<T> {
  for (const record of records) if (settled(fn(record, ...args))) yield record;
}

/** A promise would pass every filter and be stored as an empty object. */
export function settled<T>(value: T): T {
  if (value instanceof Promise) throw new TypeError('Only the function given to mapPartitions may be asynchronous.');
  return value;
}

export function mapPartitions<T, U>([records]: Input<T>[], fn: Callback<Iterable<T>, U>, ...args: unknown[]): U {
  return fn(records, ...args);
}

export function mapPartitionsWithIndex<T, U>(
  [records]: Input<T>[],
  index: number,
  fn: (index: number, records: Iterable<T>, ...args: unknown[]) => U,
  ...args: unknown[]
): U {
  return fn(index, records, ...args);
}

export function glom<T>([records]: Input<T>[]): T[][] {
  return [Array.from(records)];
}

export function* sample<T>([records]: Input<T>[], index: number, fraction: number, seed: number): Generator<T> {
  const random = seededRandom(seed, index);
  for (const record of records) if (random() < fraction) yield record;
}

export function* concatenate<T>(inputs: Input<T>[]): Generator<T> {
  for (const records of inputs) yield* records;
}

export function* cartesian<T, U>([left, right]: [Input<T>, Input<U>?], broadcast?: U[]): Generator<[T, U]> {
  const others = broadcast ?? Array.from(right ?? []);
  for (const record of left) for (const other of others) yield [record, other];
}

export function count([records]: Input<unknown>[]): number[] {
  let total = 0;
  for (const _ of records) total++;
  return [total];
}

export function reduce<T>([records]: Input<T>[], combine: (a: T, b: T) => T): T[] {
  const result: T[] = [];
  for (const record of records) {
    const value = ownCopy(record);
    result[0] = result.length > 0 ? settled(combine(result[0], value)) : value;
  }
  return result;
}

export function* take<T>([records]: Input<T>[], limit: number): Generator<T> {
  let left = limit;
  for (const record of records) {
    yield record;
    if (--left <= 0) return;
  }
}

export const lines = ([records]: Input<unknown>[]): Iterable<Uint8Array> => encodeLines(records);

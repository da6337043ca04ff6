// The narrow steps, as they run on a worker. Each takes the partitions it depends on and gives records lazily.

import { seededRandom } from '../../../model/random.js';
import { asPair, filtered, flatMapped, type Input, iterable, mapped, Pipe, settled, withValuesMapped } from './pipe.js';

type Callback<T, U> = (record: T, ...args: unknown[]) => U;

export function map<T, U>([records]: Input<T>[], fn: Callback<T, U>, ...args: unknown[]): Iterable<U> {
  return mapped(records, fn, ...args);
}

export function flatMap<T, U>([records]: Input<T>[], fn: Callback<T, Iterable<U>>, ...args: unknown[]): Iterable<U> {
  return flatMapped(records, fn, ...args);
}

export function filter<T>([records]: Input<T>[], fn: Callback<T, unknown>, ...args: unknown[]): Iterable<T> {
  return filtered(records, fn, ...args);
}

export function keyBy<T, K>([records]: Input<T>[], fn: Callback<T, K>, ...args: unknown[]): Iterable<[K, T]> {
  return mapped(records, (record) => [settled(fn(record, ...args)), record]);
}

export function mapValues<K, V, U>([pairs]: Input<[K, V]>[], fn: Callback<V, U>, ...args: unknown[]): Iterable<[K, U]> {
  return withValuesMapped(pairs, fn, ...args);
}

export function flatMapValues<K, V, U>(
  [pairs]: Input<[K, V]>[],
  fn: Callback<V, Iterable<U>>,
  ...args: unknown[]
): Iterable<[K, U]> {
  return flatMapped(pairs, function* (pair): Generator<[K, U]> {
    for (const value of iterable(fn(asPair(pair)[1], ...args))) yield [pair[0], value];
  });
}

export const keyOfPair = <K>(pair: [K, unknown]): K => asPair(pair)[0];
export const fromKey = <K, U>(pair: [K, unknown], fn: (key: K) => U): U => fn(keyOfPair(pair));
export const valueOfPair = <V>(pair: [unknown, V]): V => asPair(pair)[1];
export const unmatched = <K, V>([key, [value, match]]: [K, [V, unknown]]): [K, V][] =>
  match === null ? [[key, value]] : [];
export const itself = <T>(record: T): T => record;

/** A user's function may take a record with `next` and pass the rest on, which a pipe would start again. */
const pulled = <T>(records: Iterable<T>): Iterable<T> =>
  records instanceof Pipe ? records[Symbol.iterator]() : records;

export function mapPartitions<T, U>([records]: Input<T>[], fn: Callback<Iterable<T>, U>, ...args: unknown[]): U {
  return fn(pulled(records), ...args);
}

export function mapPartitionsWithIndex<T, U>(
  [records]: Input<T>[],
  index: number,
  fn: (index: number, records: Iterable<T>, ...args: unknown[]) => U,
  ...args: unknown[]
): U {
  return fn(index, pulled(records), ...args);
}

export function zipWithIndex<T>([records]: Input<T>[], first: number, stride = 1): Iterable<[T, number]> {
  let count = 0;
  return mapped(records, (record) => [record, first + stride * count++]);
}

export function glom<T>([records]: Input<T>[]): T[][] {
  return [Array.from(records)];
}

export function sample<T>([records]: Input<T>[], index: number, fraction: number, seed: number): Iterable<T> {
  const random = seededRandom(seed, index);
  return filtered(records, () => random() < fraction);
}

export function concatenate<T>(inputs: Input<T>[]): Iterable<T> {
  return flatMapped(inputs, itself);
}

export function* cartesian<T, U>([left, right]: [Input<T>, Input<U>?], broadcast?: U[]): Generator<[T, U]> {
  const others = broadcast ?? Array.from(right ?? []);
  for (const record of left) for (const other of others) yield [record, other];
}

// The last steps of actions. Each cuts a partition down to what the driver needs of it.

import { compareKeys, type Key } from '../../../model/keys.js';
import { LineWriter } from '../../../model/lines.js';
import { FirstRows } from '../../../model/results/first-rows.js';
import { ownCopy } from './own-copy.js';
import { each, filtered, type Input, mapped, settled } from './pipe.js';

export function count([records]: Input<unknown>[]): number[] {
  let total = 0;
  each(records, () => total++);
  return [total];
}

function refuseGenerator(result: unknown): void {
  if (typeof result === 'object' && /Generator$/.test(Object(result)[Symbol.toStringTag]))
    throw new TypeError('Nothing would run the generator that was given to foreach. Drop its *, or use flatMap.');
}

export function foreach<T>([records]: Input<T>[], fn: (record: T) => unknown, ...args: unknown[]): never[] {
  each(mapped(records, fn, ...args), refuseGenerator);
  return [];
}

export function reduce<T>([records]: Input<T>[], combine: (a: T, b: T) => T): T[] {
  const result: T[] = [];
  each(records, (record) => {
    const value = ownCopy(record);
    result[0] = result.length > 0 ? settled(combine(result[0], value)) : value;
  });
  return result;
}

export function aggregate<T, U>([records]: Input<T>[], [zero]: [U], add: (sum: U, record: T) => U): U[] {
  let sum = ownCopy(zero);
  each(records, (record) => {
    sum = settled(add(sum, ownCopy(record)));
  });
  return [sum];
}

/** A table's cells are text, which `+` would join. */
export function addNumber(sum: number, record: unknown): number {
  if (typeof record === 'number') return sum + record;
  throw new TypeError(`sum adds numbers, not ${typeof record}. Use map(Number) first, or fold.`);
}

export function* take<T>([records]: Input<T>[], limit: number): Generator<T> {
  let left = limit;
  for (const record of records) {
    yield record;
    if (--left <= 0) return;
  }
}

/** Keeps the first `limit` of some `[key, record]` pairs, and of equal keys the earlier. `direction` is 1 or -1. */
export function firstByKey<T>(limit: number, direction: number): FirstRows<[Key, T]> {
  return FirstRows.by((a, b) => direction * compareKeys(a[0], b[0]), limit);
}

export function takeOrdered<T>(
  [records]: Input<T>[],
  keyOf: (record: T) => Key,
  limit: number,
  direction: number,
): [Key, T][] {
  const first = firstByKey<T>(limit, direction);
  each(records, (record) => {
    const key = settled(keyOf(record));
    if (!first.last || direction * compareKeys(key, first.last[0]) < 0) first.add([key, record]);
  });
  return first.sorted();
}

const addLine = (record: unknown, writer: LineWriter): boolean => writer.add(record);

export function* lines([records]: Input<unknown>[]): Generator<Uint8Array> {
  const writer = new LineWriter();
  // As a filter, the writer is inside the loop of the steps before, which then pauses only for a full chunk.
  for (const _ of filtered(records, addLine, writer)) yield writer.take();
  const last = writer.take();
  if (last.length > 0) yield last;
}

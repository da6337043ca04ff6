// The driver's side of the actions that put a result together from the partitions' parts.

import { indexes } from '../../model/arrays.js';
import { UsageError, wholeNumber } from '../../model/errors.js';
import { badKey, type Key } from '../../model/keys.js';
import type { AnyFunction } from '../functions/function-registry.js';
import { streamResults } from '../scheduling/results.js';
import { decodeFrame } from '../storage/frames.js';
import type { Dataset } from './dataset.js';
import { StepFunction } from './step-arguments.js';
import { itself } from './steps/narrow.js';
import { ownCopy } from './steps/own-copy.js';
import { asPair, settled } from './steps/pipe.js';
import * as summaries from './steps/summaries.js';

/** The records of these partitions in order, a frame at a time. */
export async function* batches<T>(dataset: Dataset<T>, partitions = indexes(dataset.partitions)): AsyncGenerator<T[]> {
  const request = { node: dataset.lineage, sink: { kind: 'records' }, partitions, ordered: true } as const;
  for await (const frames of streamResults(dataset.context.runtime, request)) {
    for (const frame of frames) yield decodeFrame<T[]>(frame);
  }
}

export async function take<T>(dataset: Dataset<T>, limit: number): Promise<T[]> {
  const starts = dataset.step<T>('take', summaries.take, [wholeNumber('take', limit, 0)]);
  const taken: T[] = [];
  for (let start = 0, width = 1; start < dataset.partitions && taken.length < limit; start += width, width *= 4) {
    for await (const batch of batches(starts, indexes(dataset.partitions).slice(start, start + width))) {
      for (const record of batch) if (taken.length < limit) taken.push(record);
    }
  }
  return taken;
}

export async function takeOrdered<T>(
  dataset: Dataset<T>,
  method: 'takeOrdered' | 'top' | 'min' | 'max',
  limit: number,
  keyOf: AnyFunction = itself,
): Promise<T[]> {
  const before = method === 'min' || method === 'max' ? '' : `${limit}, `;
  const given = new StepFunction(keyOf, { method, parameters: 1, before });
  if (wholeNumber(method, limit, 0) === 0) return [];
  const direction = method === 'top' || method === 'max' ? -1 : 1;
  const first = summaries.firstByKey<T>(limit, direction);
  const best = dataset.step<[Key, T]>(method, summaries.takeOrdered, [given, limit, direction]);
  for await (const batch of batches(best)) for (const pair of batch) first.add(pair);
  return first.sorted().map(([, record]) => record);
}

export async function aggregate<U>(
  dataset: Dataset<unknown>,
  zero: U,
  add: StepFunction,
  merge: StepFunction,
): Promise<U> {
  let result = ownCopy(zero);
  for await (const sum of dataset.step<U>(add.title, summaries.aggregate, [[zero], add]))
    result = settled(merge.fn(result, sum) as U);
  return result;
}

function spelled(key: unknown): unknown {
  if (Array.isArray(key)) return key.map(spelled);
  if (typeof key === 'object' && key !== null) throw badKey(key);
  return `${typeof key} ${key}`;
}

export async function collectAsMap<K, V>(pairs: Dataset<[K, V]>): Promise<Map<K, V>> {
  const map = new Map<K, V>();
  // A Map tells equal arrays apart, so the first stands in for the rest.
  const arrays = new Map<string, K>();
  for (const pair of await pairs.collect()) {
    let [key] = asPair(pair);
    if (Array.isArray(key)) {
      const text = JSON.stringify(spelled(key));
      key = arrays.get(text) ?? key;
      arrays.set(text, key);
    }
    map.set(key, pair[1]);
  }
  return map;
}

export function theOne<T>(method: string, records: T[]): T {
  if (records.length === 0) throw new UsageError(`${method} needs at least one record, and the dataset is empty.`);
  return records[0];
}

export const countPartitions = (dataset: Dataset<unknown>): Promise<number[]> =>
  dataset.step<number>('count', summaries.count, []).collect();

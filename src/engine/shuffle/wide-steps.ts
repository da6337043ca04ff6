// The lineages of the steps that shuffle. Each is a map side, a shuffle and a reduce side, and there are four kinds:
// routing records as they are, combining by key, grouping by key, and sorting.

import { UsageError } from '../../model/errors.js';
import type { Key } from '../../model/keys.js';
import type { Dataset } from '../dataset/dataset.js';
import { ComputedArgument, type StepFunction } from '../dataset/step-arguments.js';
import * as narrow from '../dataset/steps/narrow.js';
import { readInPlace, routeAtOnce } from '../dataset/steps/routing.js';
import type { AnyFunction } from '../functions/function-registry.js';
import * as combining from './keyed/combining.js';
import * as grouping from './keyed/grouping.js';
import * as sorting from './sorted/sorting.js';

const SAMPLED_KEYS_PER_RANGE = 100;

/** A step that writes a dataset's pairs for the reducers, as one side of a shuffle by key. */
export type MapSide = (reducers: number, side: number) => Dataset<unknown>;

export function everyPair(pairs: Dataset<unknown>): MapSide {
  return (reducers, side) => pairs.step('', grouping.writePairs, [reducers, side]);
}

/** A key's sum starts as `start` makes it of the first value, or from a copy of `zero`. */
export function sumsOf(
  pairs: Dataset<unknown>,
  start: StepFunction | AnyFunction | { zero: unknown },
  fold: StepFunction,
): MapSide {
  const [operator, first] = 'zero' in start ? [combining.combineFromZero, [start.zero]] : [combining.combine, start];
  return (reducers, side) => pairs.step(fold.title, operator, [reducers, side, first, fold]);
}

/** Each different record as a key, with how often it occurs. */
export function countsOf(records: Dataset<unknown>, name = ''): MapSide {
  const pairs = records.step('', narrow.map, [combining.withOne]);
  return (reducers, side) => pairs.step(name, combining.combine, [reducers, side, narrow.itself, combining.plus]);
}

export function merged<T>(
  sums: MapSide,
  reducers: number,
  name: string,
  merge: StepFunction | AnyFunction,
): Dataset<T> {
  return sums(reducers, 0).shuffle(reducers).step(name, combining.mergeSums, [merge]);
}

export function grouped(sides: MapSide[], reducers: number): Dataset<grouping.Group> {
  return sides
    .map((write, side) => write(reducers, side))
    .reduce((left, right) => left.union(right))
    .shuffle(reducers)
    .step('groupByKey', grouping.groups, []);
}

const SORT_OPTIONS = ['ascending', 'descending', 'partitions'];

/** Options, or as in PySpark whether the order is ascending. */
export type SortOrder = boolean | { ascending?: boolean; descending?: boolean; partitions?: number };

export function sorted<T>(
  records: Dataset<T>,
  name: string,
  keyOf: StepFunction | AnyFunction,
  order: SortOrder = {},
  partitions = records.partitions,
): Dataset<T> {
  const options = typeof order === 'boolean' ? { ascending: order } : order;
  if (
    typeof options !== 'object' ||
    options === null ||
    Object.keys(options).some((name) => !SORT_OPTIONS.includes(name))
  ) {
    throw new UsageError('For a descending sort, pass false or { descending: true }.');
  }
  const direction = options.descending || options.ascending === false ? -1 : 1;
  const ranges = options.partitions ?? partitions;
  const bounds = new ComputedArgument(async () => {
    if (ranges === 1) return [];
    const size = Math.ceil((SAMPLED_KEYS_PER_RANGE * ranges) / records.partitions);
    const sample = await records.step<[Key, number]>('sample keys', sorting.sampleKeys, [keyOf, size]).collect();
    return sorting.rangeBounds(sample, ranges, direction);
  });
  return records
    .step('route by range', sorting.routeByRange, [ranges, keyOf, bounds, direction])
    .shuffle(ranges)
    .step(name, sorting.sortRange, []);
}

// A shuffle for the host's own bulk data, which saves the copies that keep a job's records apart from the stored ones.

/**
 * For the host's own bulk data, which saves the copies that keep a job's records apart from the stored ones.
 * Sends each value to the partition that its key numbers. A value need be good only until the next is asked for, and
 * those who receive it must not change it.
 */
export function shuffleLent<T>(pairs: Dataset<[number, T]>, partitions: number): Dataset<T> {
  return pairs.step('', routeAtOnce, [partitions]).shuffle(partitions).step('', readInPlace, []);
}

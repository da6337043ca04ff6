import { indexes, sumOf } from '../model/arrays.js';
import { UsageError, wholeNumber } from '../model/errors.js';
import type { Key } from '../model/keys.js';
import { Broadcast, type Sendable } from './broadcast.js';
import type { Context } from './context.js';
import { decodeFrame } from './frames.js';
import { type AnyFunction, builtinName } from './function-registry.js';
import * as keyed from './keyed-operators.js';
import { Deferred, type Lineage, PARTITION_INDEX, Step, type StepShape } from './lineage.js';
import * as operators from './operators.js';
import { withOutput, writeBytes } from './output.js';
import { streamResults } from './results.js';
import { checkPartitions } from './settings.js';
import * as sorting from './sort-operators.js';
import { Cache, Shuffle } from './stored-lineage.js';

type Records<U> = Iterable<U> | AsyncIterable<U> | Promise<Iterable<U>>;

const SAMPLED_KEYS_PER_RANGE = 100;

function titled(step: string, fn: AnyFunction): string {
  if (typeof fn !== 'function') throw new UsageError(`${step} takes a function, not ${typeof fn}.`);
  // The bundler may have renamed a function that ships with the package.
  const name = builtinName(fn)?.split('.')[1] ?? fn.name;
  return name ? `${step}(${name})` : step;
}

/**
 * A lazy, partitioned collection. Steps only describe work; the actions, which return promises, run it.
 * Arguments after a step's function are passed on to it, and a broadcast among them arrives as its value.
 */
export class Dataset<T> {
  readonly context: Context;
  /** @internal */
  readonly lineage: Lineage;

  /** @internal */
  constructor(context: Context, lineage: Lineage) {
    this.context = context;
    this.lineage = lineage;
  }

  get partitions(): number {
    return this.lineage.partitions;
  }

  /**
   * Names the stage that computes this dataset, in progress bars, reports and errors.
   * With `ifUnnamed`, a name that an earlier step of the same stage has stands.
   */
  named(label: string, { ifUnnamed = false }: { ifUnnamed?: boolean } = {}): this {
    if (!ifUnnamed || this.lineage.fused().every((node) => !node.label)) this.lineage.label = label;
    return this;
  }

  map<U, A extends unknown[]>(fn: (record: T, ...args: A) => U, ...args: NoInfer<Sendable<A>>): Dataset<U> {
    return this.step(titled('map', fn), operators.map, [fn, ...args]);
  }

  flatMap<U, A extends unknown[]>(
    fn: (record: T, ...args: A) => Iterable<U>,
    ...args: NoInfer<Sendable<A>>
  ): Dataset<U> {
    return this.step(titled('flatMap', fn), operators.flatMap, [fn, ...args]);
  }

  filter<A extends unknown[]>(fn: (record: T, ...args: A) => unknown, ...args: NoInfer<Sendable<A>>): Dataset<T> {
    return this.step(titled('filter', fn), operators.filter, [fn, ...args]);
  }

  /** Calls `fn` once for each partition. It may be asynchronous. */
  mapPartitions<U, A extends unknown[]>(
    fn: (records: Iterable<T>, ...args: A) => Records<U>,
    ...args: NoInfer<Sendable<A>>
  ): Dataset<U> {
    return this.step(titled('mapPartitions', fn), operators.mapPartitions, [fn, ...args]);
  }

  mapPartitionsWithIndex<U, A extends unknown[]>(
    fn: (index: number, records: Iterable<T>, ...args: A) => Records<U>,
    ...args: NoInfer<Sendable<A>>
  ): Dataset<U> {
    return this.step(titled('mapPartitions', fn), operators.mapPartitionsWithIndex, [PARTITION_INDEX, fn, ...args]);
  }

  /** Each partition as one array. */
  glom(): Dataset<T[]> {
    return this.step('glom', operators.glom, []);
  }

  /** Keeps each record with probability `fraction`. The same seed and partitions keep the same records. */
  sample(fraction: number, seed = 1): Dataset<T> {
    if (!(fraction >= 0 && fraction <= 1))
      throw new UsageError(`sample takes a fraction from 0 to 1, not ${fraction}.`);
    return this.step('sample', operators.sample, [PARTITION_INDEX, fraction, seed]);
  }

  union<U>(other: Dataset<U>): Dataset<T | U> {
    const [left, right] = [this.lineage, other.lineage];
    return this.reshape('union', [left, right], operators.concatenate, {
      partitions: left.partitions + right.partitions,
      inputs: (index) => [index < left.partitions ? left.plan(index) : right.plan(index - left.partitions)],
    });
  }

  /** Pairs every record with every record of a dataset, or with every element of a broadcast array. */
  cartesian<U>(other: Dataset<U> | Broadcast<U[]>): Dataset<[T, U]> {
    if (other instanceof Broadcast) return this.step('cartesian', operators.cartesian, [other]);
    const [left, right] = [this.lineage, other.lineage];
    return this.reshape('cartesian', [left, right], operators.cartesian, {
      partitions: checkPartitions(left.partitions * right.partitions),
      inputs: (index) => [left.plan(Math.floor(index / right.partitions)), right.plan(index % right.partitions)],
    });
  }

  /** Joins neighbouring partitions into at most `partitions`, without a shuffle. */
  coalesce(partitions: number): Dataset<T> {
    const parent = this.lineage;
    if (checkPartitions(partitions) >= parent.partitions) return this;
    const cut = (index: number): number => Math.floor((index * parent.partitions) / partitions);
    return this.reshape('coalesce', [parent], operators.concatenate, {
      partitions,
      inputs: (index) => indexes(cut(index + 1) - cut(index)).map((offset) => parent.plan(cut(index) + offset)),
    });
  }

  /** Deals the records out evenly, through a shuffle. */
  repartition(partitions: number): Dataset<T> {
    return this.step<[number, T]>('repartition', keyed.routeInTurn, [partitions]).route(partitions);
  }

  /** Sends each pair to the partition `partitionOf(key)` modulo `partitions`, or by default by its key's hash. */
  partitionBy<K extends Key, V>(
    this: Dataset<[K, V]>,
    partitions: number,
    partitionOf?: (key: K) => number,
  ): Dataset<[K, V]> {
    if (partitionOf === undefined)
      return this.step<[number, [K, V]]>('', keyed.routeByKey, [partitions]).route(partitions);
    const name = titled('partitionBy', partitionOf);
    return this.step<[number, [K, V]]>(name, keyed.routeByFunction, [partitions, partitionOf]).route(partitions);
  }

  /** The second half of each pair. */
  values<K, V>(this: Dataset<[K, V]>): Dataset<V> {
    return this.step('values', keyed.dropKeys, []);
  }

  /** Merges the values of each key, first within each partition and then on the reducers. `merge` may change them. */
  reduceByKey<K extends Key, V>(
    this: Dataset<[K, V]>,
    merge: (a: V, b: V) => V,
    partitions: number = this.partitions,
  ): Dataset<[K, V]> {
    return this.step<[K, V]>(titled('combine', merge), keyed.combineOnMapSide, [merge])
      .partitionBy(partitions)
      .step(titled('reduceByKey', merge), keyed.reduceByKey, [merge]);
  }

  groupByKey<K extends Key, V>(this: Dataset<[K, V]>, partitions: number = this.partitions): Dataset<[K, V[]]> {
    return this.partitionBy(partitions).step('groupByKey', keyed.groupByKey, []);
  }

  distinct<K extends Key>(this: Dataset<K>, partitions: number = this.partitions): Dataset<K> {
    return this.step('', operators.map, [keyed.asKey])
      .step<[K, number]>('distinct', keyed.combineOnMapSide, [keyed.first])
      .partitionBy(partitions)
      .step('distinct', keyed.reduceByKey, [keyed.first])
      .step('', keyed.dropValues, []);
  }

  /** An inner join. */
  join<K extends Key, V, W>(
    this: Dataset<[K, V]>,
    other: Dataset<[K, W]>,
    partitions: number = Math.max(this.partitions, other.partitions),
  ): Dataset<[K, [V, W]]> {
    return this.step<[K, unknown]>('', keyed.tagSide, [0])
      .union(other.step<[K, unknown]>('', keyed.tagSide, [1]))
      .groupByKey(partitions)
      .step('join', keyed.pairSides, []);
  }

  /** A stable sort. It reads the dataset twice, first to sample the keys, so cache one that is costly to compute. */
  sortBy(keyOf: (record: T) => Key, options: { descending?: boolean; partitions?: number } = {}): Dataset<T> {
    const { descending = false, partitions = this.partitions } = options;
    const direction = descending ? -1 : 1;
    const bounds = new Deferred(async () => {
      if (partitions === 1) return [];
      const size = Math.ceil((SAMPLED_KEYS_PER_RANGE * partitions) / this.partitions);
      const sample = await this.step<[Key, number]>('sample keys', sorting.sampleKeys, [keyOf, size]).collect();
      return sorting.rangeBounds(sample, partitions, direction);
    });
    return this.step<[number, unknown]>('route by range', sorting.routeByRange, [keyOf, bounds, direction])
      .route(partitions)
      .step(titled('sortBy', keyOf), sorting.sortRange, [direction]);
  }

  /** The same records, kept once they are computed: in shared memory while the budget lasts, then on disk. */
  cache(): Dataset<T> {
    if (this.lineage instanceof Cache) return this;
    return new Dataset(this.context, new Cache(this.lineage, this.context.runtime.scheduler.store));
  }

  /** Lets go of what `cache` kept. */
  uncache(): void {
    if (this.lineage instanceof Cache) this.lineage.stored.drop();
  }

  async collect(): Promise<T[]> {
    const records: T[] = [];
    for await (const batch of this.batches()) for (const record of batch) records.push(record);
    return records;
  }

  /** The records in order, with few of them on the driver at a time. Leaving the loop stops the stage. */
  async *[Symbol.asyncIterator](): AsyncGenerator<T, void, undefined> {
    for await (const batch of this.batches()) for (const record of batch) yield record;
  }

  async count(): Promise<number> {
    return sumOf(await this.step<number>('count', operators.count, []).collect());
  }

  /** Merges all records, within each partition and then in partition order. An empty dataset is an error. */
  async reduce(merge: (a: T, b: T) => T): Promise<T> {
    const result: T[] = [];
    for await (const record of this.step<T>(titled('reduce', merge), operators.reduce, [merge])) {
      result[0] = result.length > 0 ? merge(result[0], record) : record;
    }
    if (result.length === 0) throw new UsageError('reduce needs at least one record, and the dataset is empty.');
    return result[0];
  }

  /** The first records. It computes only as many partitions as it needs. */
  async take(limit: number): Promise<T[]> {
    const starts = this.step<T>('take', operators.take, [wholeNumber('take', limit, 0)]);
    const taken: T[] = [];
    for (let start = 0, width = 1; start < this.partitions && taken.length < limit; start += width, width *= 4) {
      for await (const batch of starts.batches(indexes(this.partitions).slice(start, start + width))) {
        for (const record of batch) if (taken.length < limit) taken.push(record);
      }
    }
    return taken;
  }

  /** Writes a record a line, strings as they are and the rest as JSON. The file appears whole or not at all. */
  async saveAsTextFile(path: string): Promise<void> {
    const lines = this.step<Uint8Array>('write lines', operators.lines, []);
    await withOutput(this.context.runtime, path, (output) => writeBytes(lines, output, { ordered: true }));
  }

  private async *batches(partitions = indexes(this.partitions)): AsyncGenerator<T[]> {
    const request = { node: this.lineage, sink: { kind: 'records' }, partitions, ordered: true } as const;
    for await (const frames of streamResults(this.context.runtime, request)) {
      for (const frame of frames) yield decodeFrame<T[]>(frame);
    }
  }

  /** A shuffle that sends each `[partition, record]` to the partition that it names. */
  private route<U>(this: Dataset<[number, U]>, partitions: number): Dataset<U> {
    const { store } = this.context.runtime.scheduler;
    return new Dataset(this.context, new Shuffle(this.lineage, checkPartitions(partitions), store));
  }

  private step<U>(name: string, operator: AnyFunction, args: unknown[]): Dataset<U> {
    return new Dataset(this.context, new Step(name, [this.lineage], operator, args));
  }

  private reshape<U>(name: string, parents: Lineage[], operator: AnyFunction, shape: StepShape): Dataset<U> {
    return new Dataset(this.context, new Step(name, parents, operator, [], shape));
  }
}

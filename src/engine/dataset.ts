import { readRecords, removeSpillFiles } from './blocks.js';
import { Broadcast, type Sendable } from './broadcast.js';
import type { Context } from './context.js';
import { UsageError, wholeNumber } from './errors.js';
import { type AnyFunction, builtinName } from './function-registry.js';
import * as keyed from './keyed-operators.js';
import type { Key } from './keys.js';
import { Cache, Deferred, indexes, type Lineage, PARTITION_INDEX, Shuffle, Step, type StepShape } from './lineage.js';
import * as operators from './operators.js';
import { withOutput, writeBytes } from './output.js';
import { MAX_PARTITIONS } from './settings.js';
import * as sorting from './sort-operators.js';
import type { Counters } from './task.js';

type Records<U> = Iterable<U> | AsyncIterable<U> | Promise<Iterable<U>>;

const SAMPLED_KEYS_PER_RANGE = 100;

function titled(step: string, fn: AnyFunction): string {
  if (typeof fn !== 'function') throw new UsageError(`${step} takes a function, not ${typeof fn}.`);
  // The bundler may have renamed a function that ships with the package.
  const name = builtinName(fn)?.split('.')[1] ?? fn.name;
  return name ? `${step}(${name})` : step;
}

const checked = (partitions: number): number => wholeNumber('partitions', partitions, 1, MAX_PARTITIONS);

/**
 * A lazy, partitioned collection. Steps only describe work; the actions, which return promises, run it.
 * Arguments after a step's function are passed on to it, and a broadcast among them arrives as its value.
 */
export class Dataset<T> {
  /** @internal */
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

  /** Names the stage that computes this dataset, in progress bars, reports and errors. */
  named(label: string): this {
    this.lineage.label = label;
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
      partitions: checked(left.partitions * right.partitions),
      inputs: (index) => [left.plan(Math.floor(index / right.partitions)), right.plan(index % right.partitions)],
    });
  }

  /** Joins neighbouring partitions into at most `partitions`, without a shuffle. */
  coalesce(partitions: number): Dataset<T> {
    const parent = this.lineage;
    if (checked(partitions) >= parent.partitions) return this;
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

  /** Merges the values of each key, first within each partition and then on the reducers. */
  reduceByKey<K extends Key, V>(
    this: Dataset<[K, V]>,
    merge: (a: V, b: V) => V,
    partitions: number = this.partitions,
  ): Dataset<[K, V]> {
    return this.step(titled('combine', merge), keyed.combineOnMapSide, [merge])
      .shuffleByKey(partitions)
      .step(titled('reduceByKey', merge), keyed.reduceByKey, [merge]);
  }

  groupByKey<K extends Key, V>(this: Dataset<[K, V]>, partitions: number = this.partitions): Dataset<[K, V[]]> {
    return this.shuffleByKey(partitions).step('groupByKey', keyed.groupByKey, []);
  }

  distinct<K extends Key>(this: Dataset<K>, partitions: number = this.partitions): Dataset<K> {
    return this.step('', operators.map, [keyed.asKey])
      .step('distinct', keyed.combineOnMapSide, [keyed.first])
      .shuffleByKey(partitions)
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
    return this.lineage instanceof Cache ? this : new Dataset(this.context, new Cache(this.lineage));
  }

  /** Lets go of what `cache` kept. */
  uncache(): void {
    if (this.lineage instanceof Cache) this.lineage.release();
  }

  async collect(): Promise<T[]> {
    const records: T[] = [];
    await this.each((record) => records.push(record));
    return records;
  }

  async count(): Promise<number> {
    const counts = await this.step<number>('count', operators.count, []).collect();
    return counts.reduce((sum, count) => sum + count, 0);
  }

  /** Merges all records, within each partition and then in partition order. An empty dataset is an error. */
  async reduce(merge: (a: T, b: T) => T): Promise<T> {
    const result: T[] = [];
    await this.step<T>(titled('reduce', merge), operators.reduce, [merge]).each((record) => {
      result[0] = result.length > 0 ? merge(result[0], record) : record;
    });
    if (result.length === 0) throw new UsageError('reduce needs at least one record, and the dataset is empty.');
    return result[0];
  }

  /** The first records. It computes only as many partitions as it needs. */
  async take(limit: number): Promise<T[]> {
    const { lineage } = this.step('take', operators.take, [wholeNumber('take', limit, 0)]);
    let taken: T[] = [];
    for (let start = 0, width = 1; start < this.partitions && taken.length < limit; start += width, width *= 4) {
      const found: T[][] = [];
      await this.context.scheduler.run(
        lineage,
        { kind: 'records' },
        ({ output }, partition) => {
          found[partition - start] = Array.from(readRecords(output[0]));
        },
        indexes(this.partitions).slice(start, start + width),
      );
      taken = taken.concat(found.flat());
    }
    return taken.slice(0, limit);
  }

  /** Writes a record a line, strings as they are and the rest as JSON. The file appears whole or not at all. */
  async saveAsTextFile(path: string): Promise<void> {
    await withOutput(this.context, path, (output) => writeBytes(this.lines(), output, { ordered: true }));
  }

  /** @internal Names the stage only if none of the steps fused into it does. */
  unlessNamed(label: string): this {
    return this.lineage.fused().some((node) => node.label) ? this : this.named(label);
  }

  /** @internal The records as lines of UTF-8. */
  lines(): Dataset<Uint8Array> {
    return this.step('write lines', operators.encodeLines, []);
  }

  /** @internal Visits the records on the driver, in order, holding few of them at a time. */
  async each(visit: (record: T) => void): Promise<void> {
    await this.context.scheduler.runInOrder(this.lineage, { kind: 'records' }, ({ output: [blocks] }) => {
      for (const record of readRecords<T>(blocks)) visit(record);
      removeSpillFiles(blocks);
    });
  }

  /** @internal A shuffle that sends each `[partition, record]` to the partition that it names. */
  route<U>(this: Dataset<[number, U]>, partitions: number): Dataset<U> {
    return new Dataset(this.context, new Shuffle(this.lineage, checked(partitions)));
  }

  /** @internal Runs the map side of a dataset that `route` made, and returns the sums of its tasks' counters. */
  async runShuffle(): Promise<Counters> {
    await this.lineage.prepare(this.context.scheduler);
    return (this.lineage as Shuffle).counters();
  }

  /** @internal */
  private shuffleByKey(partitions: number): Dataset<T> {
    return this.step<[number, T]>('', keyed.routeByKey, [partitions]).route(partitions);
  }

  /** @internal */
  private step<U>(name: string, operator: AnyFunction, args: unknown[]): Dataset<U> {
    return new Dataset(this.context, new Step(name, [this.lineage], operator, args));
  }

  /** @internal */
  private reshape<U>(name: string, parents: Lineage[], operator: AnyFunction, shape: StepShape): Dataset<U> {
    return new Dataset(this.context, new Step(name, parents, operator, [], shape));
  }
}

import { indexes, sumOf } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import type { Key } from '../../model/keys.js';
import type { AnyFunction } from '../functions/function-registry.js';
import { withOutput, writeLines } from '../output/output.js';
import { checkPartitions } from '../scheduling/settings.js';
import { shuffleOf } from '../shuffle/hops.js';
import { plus, withOne } from '../shuffle/keyed/combining.js';
import * as grouping from '../shuffle/keyed/grouping.js';
import type { MapSide, SortOrder } from '../shuffle/wide-steps.js';
import { countsOf, everyPair, grouped, merged, sorted, sumsOf } from '../shuffle/wide-steps.js';
import * as actions from './actions.js';
import { Broadcast, type Sendable } from './broadcast.js';
import type { Context } from './context.js';
import { Cache, type Lineage, Step, type StepShape } from './lineage.js';
import { ByPartition, bind, ComputedArgument, PARTITION_INDEX, StepFunction } from './step-arguments.js';
import * as narrow from './steps/narrow.js';
import * as routing from './steps/routing.js';
import * as summaries from './steps/summaries.js';

type Records<U> = Iterable<U> | AsyncIterable<U> | Promise<Iterable<U>>;
type Pairs<K, V> = Dataset<[K, V]>;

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

  map<U, A extends unknown[]>(fn: (record: T, ...args: A) => U, ...args: Sendable<A>): Dataset<U> {
    return this.applying('map', narrow.map, fn, args);
  }

  flatMap<U, A extends unknown[]>(fn: (record: T, ...args: A) => Iterable<U>, ...args: Sendable<A>): Dataset<U> {
    return this.applying('flatMap', narrow.flatMap, fn, args);
  }

  filter<A extends unknown[]>(fn: (record: T, ...args: A) => unknown, ...args: Sendable<A>): Dataset<T> {
    return this.applying('filter', narrow.filter, fn, args);
  }

  /** Calls `fn` once for each partition. It may be asynchronous. */
  mapPartitions<U, A extends unknown[]>(
    fn: (records: Iterable<T>, ...args: A) => Records<U>,
    ...args: Sendable<A>
  ): Dataset<U> {
    return this.applying('mapPartitions', narrow.mapPartitions, fn, args);
  }

  mapPartitionsWithIndex<U, A extends unknown[]>(
    fn: (index: number, records: Iterable<T>, ...args: A) => Records<U>,
    ...args: Sendable<A>
  ): Dataset<U> {
    const call = { method: 'mapPartitionsWithIndex', parameters: 2, args: args.length };
    const given = new StepFunction(fn, call, 'mapPartitions');
    return this.step(given.title, narrow.mapPartitionsWithIndex, [PARTITION_INDEX, given, ...args]);
  }

  /** Each record as `[keyOf(record), record]`. */
  keyBy<K, A extends unknown[]>(keyOf: (record: T, ...args: A) => K, ...args: Sendable<A>): Pairs<K, T> {
    return this.applying('keyBy', narrow.keyBy, keyOf, args);
  }

  mapValues<K, V, U, A extends unknown[]>(
    this: Pairs<K, V>,
    fn: (value: V, ...args: A) => U,
    ...args: Sendable<A>
  ): Pairs<K, U> {
    return this.applying('mapValues', narrow.mapValues, fn, args);
  }

  flatMapValues<K, V, U, A extends unknown[]>(
    this: Pairs<K, V>,
    fn: (value: V, ...args: A) => Iterable<U>,
    ...args: Sendable<A>
  ): Pairs<K, U> {
    return this.applying('flatMapValues', narrow.flatMapValues, fn, args);
  }

  /** The first half of each pair. */
  keys<K, V>(this: Pairs<K, V>): Dataset<K> {
    return this.step('keys', narrow.map, [narrow.keyOfPair]);
  }

  /** The second half of each pair. */
  values<K, V>(this: Pairs<K, V>): Dataset<V> {
    return this.step('values', narrow.map, [narrow.valueOfPair]);
  }

  /** Each record as `[record, index]`, from 0. It reads the dataset twice, first to count the partitions' records. */
  zipWithIndex(): Pairs<T, number> {
    const firstIndex = new ComputedArgument(async () => {
      const starts = [0];
      if (this.partitions > 1)
        for (const count of await actions.countPartitions(this)) starts.push(starts[starts.length - 1] + count);
      return new ByPartition((partition) => starts[partition]);
    });
    return this.step('zipWithIndex', narrow.zipWithIndex, [firstIndex]);
  }

  /** Each record as `[record, id]`, in one pass. Of `n` partitions, the `k`th has the ids `k`, `n + k`, `2n + k`... */
  zipWithUniqueId(): Pairs<T, number> {
    return this.step('zipWithUniqueId', narrow.zipWithIndex, [PARTITION_INDEX, this.partitions]);
  }

  /** Each partition as one array. */
  glom(): Dataset<T[]> {
    return this.step('glom', narrow.glom, []);
  }

  /** Keeps each record with probability `fraction`. The same seed and partitions keep the same records. */
  sample(fraction: number, seed = 1): Dataset<T> {
    if (typeof fraction === 'boolean' || !(fraction >= 0 && fraction <= 1))
      throw new UsageError(`sample takes a fraction from 0 to 1, not ${fraction}.`);
    return this.step('sample', narrow.sample, [PARTITION_INDEX, fraction, seed]);
  }

  union<U>(other: Dataset<U>): Dataset<T | U> {
    const [left, right] = [this.lineage, this.beside(other).lineage];
    return this.reshape('union', [left, right], narrow.concatenate, {
      partitions: left.partitions + right.partitions,
      inputs: (index) => [index < left.partitions ? left.plan(index) : right.plan(index - left.partitions)],
    });
  }

  /** Pairs every record with every record of a dataset, or with every element of a broadcast array. */
  cartesian<U>(other: Dataset<U> | Broadcast<U[]>): Dataset<[T, U]> {
    if (other instanceof Broadcast) return this.step('cartesian', narrow.cartesian, [other]);
    const [left, right] = [this.lineage, this.beside(other).lineage];
    return this.reshape('cartesian', [left, right], narrow.cartesian, {
      partitions: checkPartitions(left.partitions * right.partitions),
      inputs: (index) => [left.plan(Math.floor(index / right.partitions)), right.plan(index % right.partitions)],
    });
  }

  /** Joins neighbouring partitions into at most `partitions`, without a shuffle. */
  coalesce(partitions: number): Dataset<T> {
    const parent = this.lineage;
    if (checkPartitions(partitions) >= parent.partitions) return this;
    const cut = (index: number): number => Math.floor((index * parent.partitions) / partitions);
    return this.reshape('coalesce', [parent], narrow.concatenate, {
      partitions,
      inputs: (index) => indexes(cut(index + 1) - cut(index)).map((offset) => parent.plan(cut(index) + offset)),
    });
  }

  /** Deals the records out evenly, through a shuffle. */
  repartition(partitions: number): Dataset<T> {
    return this.step('repartition', routing.routeInTurn, [partitions]).shuffle(partitions);
  }

  /** Sends each pair to the partition `partitionOf(key)` modulo `partitions`, or by default by its key's hash. */
  partitionBy<K extends Key, V>(this: Pairs<K, V>, partitions: number, partitionOf?: (key: K) => number): Pairs<K, V> {
    if (partitionOf === undefined) return this.step('', routing.routeByKey, [partitions]).shuffle(partitions);
    const given = new StepFunction(partitionOf, { method: 'partitionBy', parameters: 1, before: 'partitions, ' });
    return this.step(given.title, routing.routeByFunction, [partitions, given]).shuffle(partitions);
  }

  /** Merges the values of each key, first within each partition and then on the reducers. `merge` may change them. */
  reduceByKey<K extends Key, V>(
    this: Pairs<K, V>,
    merge: (a: V, b: V) => V,
    partitions = this.partitions,
  ): Pairs<K, V> {
    const call = { method: 'reduceByKey', parameters: 2, after: this.lastArgument(partitions) };
    const [onMapSide, onReducers] = [new StepFunction(merge, call, 'combine'), new StepFunction(merge, call)];
    return merged(sumsOf(this, narrow.itself, onMapSide), partitions, onReducers.title, onReducers);
  }

  /** Within a partition, `add` folds each key's values into a copy of `zero`. `merge` then joins those results. */
  aggregateByKey<K extends Key, V, U>(
    this: Pairs<K, V>,
    zero: U,
    add: (sum: U, value: V) => U,
    merge: (a: U, b: U) => U,
    partitions = this.partitions,
  ): Pairs<K, U> {
    const call = { method: 'aggregateByKey', parameters: 2, after: this.lastArgument(partitions) };
    const adding = new StepFunction(add, { ...call, before: 'zero, ', after: `, merge${call.after}` }, 'combine');
    const merging = new StepFunction(merge, { ...call, before: 'zero, add, ' });
    return merged(sumsOf(this, { zero }, adding), partitions, merging.title, merging);
  }

  /** As `aggregateByKey`, but `create` makes the start from a key's first value in a partition. */
  combineByKey<K extends Key, V, U>(
    this: Pairs<K, V>,
    create: (value: V) => U,
    add: (sum: U, value: V) => U,
    merge: (a: U, b: U) => U,
    partitions = this.partitions,
  ): Pairs<K, U> {
    const call = { method: 'combineByKey', parameters: 2, after: this.lastArgument(partitions) };
    const creating = new StepFunction(create, { ...call, parameters: 1, after: `, add, merge${call.after}` });
    const adding = new StepFunction(add, { ...call, before: 'create, ', after: `, merge${call.after}` }, 'combine');
    const merging = new StepFunction(merge, { ...call, before: 'create, add, ' });
    return merged(sumsOf(this, creating, adding), partitions, merging.title, merging);
  }

  /** Each key with an array of its values, which must fit in memory. */
  groupByKey<K extends Key, V>(this: Pairs<K, V>, partitions = this.partitions): Pairs<K, V[]> {
    return grouped([everyPair(this)], partitions).step('', narrow.map, [grouping.withList]);
  }

  /** Each key that `keyOf` gives, with an array of its records. */
  groupBy<K extends Key>(keyOf: (record: T) => K, partitions = this.partitions): Pairs<K, T[]> {
    const given = new StepFunction(keyOf, { method: 'groupBy', parameters: 1, after: this.lastArgument(partitions) });
    return this.step<[K, T]>(given.title, narrow.keyBy, [given]).groupByKey(partitions);
  }

  /** Each key of either dataset, with an array of its values in each. */
  cogroup<K extends Key, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, partitions?: number): Pairs<K, [V[], W[]]> {
    return this.groupedWith(other, everyPair, partitions).step('cogroup', narrow.map, [grouping.withLists]);
  }

  /** An inner join. */
  join<K extends Key, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, partitions?: number): Pairs<K, [V, W]> {
    return this.joining('join', other, partitions, { left: false, right: false });
  }

  leftOuterJoin<K extends Key, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitions?: number,
  ): Pairs<K, [V, W | null]> {
    return this.joining('leftOuterJoin', other, partitions, { left: true, right: false });
  }

  rightOuterJoin<K extends Key, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitions?: number,
  ): Pairs<K, [V | null, W]> {
    return this.joining('rightOuterJoin', other, partitions, { left: false, right: true });
  }

  fullOuterJoin<K extends Key, V, W>(
    this: Pairs<K, V>,
    other: Pairs<K, W>,
    partitions?: number,
  ): Pairs<K, [V | null, W | null]> {
    return this.joining('fullOuterJoin', other, partitions, { left: true, right: true });
  }

  distinct<K extends Key>(this: Dataset<K>, partitions = this.partitions): Dataset<K> {
    return merged(countsOf(this, 'distinct'), partitions, 'distinct', plus).step('', narrow.map, [narrow.keyOfPair]);
  }

  /** The records that are not in `other`, each as often as it is here. */
  subtract<K extends Key>(this: Dataset<K>, other: Dataset<K>, partitions?: number): Dataset<K> {
    return this.groupedWith(other, countsOf, partitions).step('subtract', narrow.flatMap, [grouping.onlyOnLeft]);
  }

  /** The pairs whose key is not in `other`. */
  subtractByKey<K extends Key, V, W>(this: Pairs<K, V>, other: Pairs<K, W>, partitions?: number): Pairs<K, V> {
    // Unlike a cogroup, a join needs no room for all the values of a key.
    const unwanted = this.beside(other).keys().distinct().step<[K, number]>('', narrow.map, [withOne]);
    return this.leftOuterJoin(unwanted, partitions).step('subtractByKey', narrow.flatMap, [narrow.unmatched]);
  }

  /** The records that are in both, each once. */
  intersection<K extends Key>(this: Dataset<K>, other: Dataset<K>, partitions?: number): Dataset<K> {
    return this.groupedWith(other, countsOf, partitions).step('intersection', narrow.flatMap, [grouping.onBothSides]);
  }

  /** A stable sort. It reads the dataset twice, first to sample the keys, so cache one that is costly to compute. */
  sortBy(keyOf: (record: T) => Key, order?: SortOrder, partitions?: number): Dataset<T> {
    const last = this.lastArgument(partitions);
    const after = order === undefined && last === '' ? '' : `, ${JSON.stringify(order)}${last}`;
    const given = new StepFunction(keyOf, { method: 'sortBy', parameters: 1, after });
    return sorted(this, given.title, given, order, partitions);
  }

  sortByKey<K extends Key, V>(
    this: Pairs<K, V>,
    order?: SortOrder,
    partitions?: number,
    keyOf?: (key: K) => Key,
  ): Pairs<K, V> {
    return sorted(this, 'sortByKey', keyOf ? bind(narrow.fromKey, [keyOf]) : narrow.keyOfPair, order, partitions);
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
    for await (const batch of actions.batches(this)) for (const record of batch) records.push(record);
    return records;
  }

  /** Of the pairs with one key, the last stands. */
  collectAsMap<K, V>(this: Pairs<K, V>): Promise<Map<K, V>> {
    return actions.collectAsMap(this);
  }

  /** Calls `fn` with each record on the workers, for its side effects. */
  async foreach<A extends unknown[]>(fn: (record: T, ...args: A) => unknown, ...args: Sendable<A>): Promise<void> {
    await this.applying('foreach', summaries.foreach, fn, args).collect();
  }

  /** The records in order, with few of them on the driver at a time. Leaving the loop stops the stage. */
  async *[Symbol.asyncIterator](): AsyncGenerator<T, void, undefined> {
    for await (const batch of actions.batches(this)) for (const record of batch) yield record;
  }

  async count(): Promise<number> {
    return sumOf(await actions.countPartitions(this));
  }

  /** How often each record occurs. */
  async countByValue<K extends Key>(this: Dataset<K>): Promise<Map<K, number>> {
    return new Map(await merged<[K, number]>(countsOf(this, 'count'), this.partitions, 'add counts', plus).collect());
  }

  /** How many pairs each key has. */
  countByKey<K extends Key, V>(this: Pairs<K, V>): Promise<Map<K, number>> {
    return this.keys().countByValue();
  }

  /** Merges all records, within each partition and then in partition order. An empty dataset is an error. */
  async reduce(merge: (a: T, b: T) => T, start?: never): Promise<T> {
    if (start !== undefined) throw new UsageError('reduce takes no starting value. Use aggregate(zero, add, merge).');
    const given = new StepFunction(merge, { method: 'reduce', parameters: 2 });
    const result: T[] = [];
    for await (const record of this.step<T>(given.title, summaries.reduce, [given]))
      result[0] = result.length > 0 ? merge(result[0], record) : record;
    return actions.theOne('reduce', result);
  }

  /** `add` folds each partition into a copy of `zero`, and `merge` folds those results into another, in order. */
  async aggregate<U>(zero: U, add: (sum: U, record: T) => U, merge: (a: U, b: U) => U): Promise<U> {
    const call = { method: 'aggregate', parameters: 2 };
    const adding = new StepFunction(add, { ...call, before: 'zero, ', after: ', merge' });
    const merging = new StepFunction(merge, call);
    return actions.aggregate(this, zero, adding, merging);
  }

  /** As `aggregate`, with one function for both. */
  async fold(zero: T, merge: (a: T, b: T) => T): Promise<T> {
    const given = new StepFunction(merge, { method: 'fold', parameters: 2, before: 'zero, ' });
    return actions.aggregate(this, zero, given, given);
  }

  /** An empty dataset gives 0. */
  async sum(this: Dataset<number>, ...none: []): Promise<number> {
    if (none.length > 0) throw new UsageError('sum takes no function. Write map(fn).sum().');
    return sumOf(await this.step<number>('sum', summaries.aggregate, [[0], summaries.addNumber]).collect());
  }

  /** The first record with the least key. By default a record is its own key. An empty dataset is an error. */
  async min(keyOf?: (record: T) => Key): Promise<T> {
    return actions.theOne('min', await actions.takeOrdered(this, 'min', 1, keyOf));
  }

  /** As `min`, for the greatest key. */
  async max(keyOf?: (record: T) => Key): Promise<T> {
    return actions.theOne('max', await actions.takeOrdered(this, 'max', 1, keyOf));
  }

  /** The first records. It computes only as many partitions as it needs. */
  take(limit: number): Promise<T[]> {
    return actions.take(this, limit);
  }

  /** An empty dataset is an error. */
  async first(): Promise<T> {
    return actions.theOne('first', await this.take(1));
  }

  /** The least records by their key, in ascending order. By default a record is its own key. */
  takeOrdered(limit: number, keyOf?: (record: T) => Key): Promise<T[]> {
    return actions.takeOrdered(this, 'takeOrdered', limit, keyOf);
  }

  /** The greatest records by their key, in descending order. By default a record is its own key. */
  top(limit: number, keyOf?: (record: T) => Key): Promise<T[]> {
    return actions.takeOrdered(this, 'top', limit, keyOf);
  }

  /** Writes a record a line, strings as they are and the rest as JSON. The file appears whole or not at all. */
  async saveAsTextFile(path: string): Promise<void> {
    const chunks = this.step<Uint8Array>('write lines', summaries.lines, []);
    await withOutput(this.context.runtime, path, (output) => writeLines(chunks, output));
  }

  /** @internal `operator` gets the records of a partition, and `args`. A step without a name is not reported. */
  step<U>(name: string, operator: AnyFunction, args: unknown[]): Dataset<U> {
    return new Dataset(this.context, new Step(name, [this.lineage], operator, args));
  }

  /** @internal Follows a step that writes blocks for so many reducers. */
  shuffle<U>(reducers: number): Dataset<U> {
    return new Dataset(
      this.context,
      shuffleOf(this.lineage, checkPartitions(reducers), this.context.runtime.scheduler),
    );
  }

  private applying<U>(method: string, operator: AnyFunction, fn: AnyFunction, args: unknown[]): Dataset<U> {
    const given = new StepFunction(fn, { method, parameters: 1, args: args.length });
    return this.step(given.title, operator, [given, ...args]);
  }

  /** How a call that an error corrects is to end, so that it keeps its partitions. */
  private lastArgument(partitions = this.partitions): string {
    return partitions === this.partitions ? '' : `, ${partitions}`;
  }

  private beside<U>(other: Dataset<U>): Dataset<U> {
    if (other instanceof Dataset) return other;
    throw new UsageError('This step takes a second dataset. Await one that is promised, and parallelize an array.');
  }

  private groupedWith(
    other: Dataset<unknown>,
    write: (side: Dataset<unknown>) => MapSide,
    partitions?: number,
  ): Dataset<unknown> {
    const sides = [write(this), write(this.beside(other))];
    return grouped(sides, partitions ?? Math.max(this.partitions, other.partitions));
  }

  private joining<U>(
    name: string,
    other: Dataset<unknown>,
    partitions: number | undefined,
    keeps: grouping.KeptSides,
  ): Dataset<U> {
    return this.groupedWith(other, everyPair, partitions).step(name, narrow.flatMap, [grouping.joined, keeps]);
  }

  private reshape<U>(name: string, parents: Lineage[], operator: AnyFunction, shape: StepShape): Dataset<U> {
    return new Dataset(this.context, new Step(name, parents, operator, [], shape));
  }
}

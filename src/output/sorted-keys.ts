// Puts the sort keys of a result in order: the first few on the driver, or all of them in ranges.

import { currentTask, type Dataset, shuffleLent } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { MAX_PARTITIONS } from '../model/limits.js';
import { FirstRows } from '../model/results/first-rows.js';
import { addSizes } from '../model/results/itemsets.js';
import { withinLimit } from '../model/results/result-limits.js';
import { concatRows, filterRows, type Items, type Rows, RowsBuilder, rowAt, rowCount } from '../model/rows.js';
import { compareRows, cutIntoRanges, distinctRows, sortedOrder } from '../wasm/common/row-order.js';
import type { KeyRuns, KeyUse } from '../wasm/write/sort-keys.js';
import { type CountRows, counted } from './row-counts.js';

/** Up to here one task sorts faster than a shuffle would. */
const SORTED_IN_ONE_TASK = 50_000;
/** With more ranges than this, their blocks become so small that it is better to make them as large as memory allows. */
const MANY_RANGES = 128;
/** Besides its words: its offset, and what sorting takes. */
const BYTES_PER_KEY = 32;
/** What a range should get at a time. */
const BYTES_PER_BLOCK = 120_000;
const SAMPLED_PER_RANGE = 64;

/** The order of a kind of result. Its functions run in tasks, and `keying` is what they must agree on. */
export interface SortOrder<Block, Keying> {
  keying: Keying;
  keysOf: (blocks: Iterable<Block>, keying: Keying, use: KeyUse) => Iterable<Rows>;
  /** Sorts keys, and turns them back into rows. */
  blocksOf: (keys: KeyRuns, keying: Keying, lent: boolean) => Iterable<Block>;
  /** The most words that a key has besides one for each item. */
  extraWords: number;
  /** So many keys and their lines stay in the processor's cache. */
  keysPerRange: number;
}

/** Keeps the first `wanted` of the keys that are added. */
export class FirstKeys {
  private readonly first: FirstRows<Rows>;

  constructor(private readonly wanted: number) {
    this.first = new FirstRows<Rows>(wanted, (blocks) => [distinctRows(blocks, wanted)]);
  }

  /** The last that is wanted so far, once there are enough. */
  get last(): Items | undefined {
    const { last } = this.first;
    return last && rowAt(last, this.wanted - 1);
  }

  add(keys: Rows): void {
    const { last } = this.first;
    const earlier = last ? filterRows(keys, (row) => compareRows(keys, row, last, this.wanted - 1) < 0) : keys;
    this.first.add(earlier, rowCount(earlier));
  }

  sorted(): Rows {
    return this.first.sorted()[0];
  }
}

/** A partition's rows by size, and the keys of its first ones. */
export type Picked = [bySize: number[], keys: Rows];

export function countOnly<Block>(blocks: Iterable<Block>, countRows: CountRows<Block>, limit: number): Picked[] {
  const bySize: number[] = [];
  for (const _ of counted(blocks, countRows, limit, bySize));
  return [[bySize, new FirstKeys(0).sorted()]];
}

export function pickFirst<Block, Keying>(
  blocks: Iterable<Block>,
  countRows: CountRows<Block>,
  limit: number,
  wanted: number,
  keysOf: SortOrder<Block, Keying>['keysOf'],
  keying: Keying,
): Picked[] {
  const bySize: number[] = [];
  const first = new FirstKeys(wanted);
  for (const block of counted(blocks, countRows, limit, bySize)) {
    for (const keys of keysOf([block], keying, { before: first.last })) {
      currentTask().throwIfStopped();
      first.add(keys);
    }
  }
  return [[bySize, first.sorted()]];
}

/** Joins what the partitions picked, and stops once their rows pass the limit. */
export async function joinPicked(picked: Dataset<Picked>, wanted: number, limit: number): Promise<Picked> {
  const bySize: number[] = [];
  const first = new FirstKeys(wanted);
  for await (const [sizes, keys] of picked) {
    withinLimit(addSizes(bySize, sizes), limit);
    if (wanted > 0) first.add(keys);
  }
  return [bySize, first.sorted()];
}

/** So many keys are picked on the driver at once. */
export const FEW_KEYS = 20_000;
/** Of the wanted keys. A pivot among so many is seldom off by more than 2%. */
const SAMPLED_KEYS = 10_000;
const PIVOT_AT = 0.98;

export function firstOfEvery(blocks: Iterable<Rows>, step: number, wanted: number): Picked[] {
  const first = new FirstKeys(wanted);
  let seen = 0;
  for (const keys of blocks) {
    currentTask().throwIfStopped();
    first.add(step > 1 ? filterRows(keys, () => seen++ % step === 0) : keys);
  }
  return [[[], first.sorted()]];
}

export const keysBefore = (keys: Rows, pivot: Rows): Rows =>
  filterRows(keys, (row) => compareRows(keys, row, pivot, 0) < 0);
export const keysFrom = (keys: Rows, pivot: Rows): Rows =>
  filterRows(keys, (row) => compareRows(keys, row, pivot, 0) >= 0);

export const countKeys = (keys: Rows): number => rowCount(keys);

/** The first `wanted` of the keys, in no order. As in quickselect, those up to a pivot are taken without sorting. */
export async function selectKeys(keys: Dataset<Rows>, wanted: number): Promise<Dataset<Rows>> {
  const step = wanted > FEW_KEYS ? Math.ceil(wanted / SAMPLED_KEYS) : 1;
  const sampled = step > 1 ? Math.floor((PIVOT_AT * wanted) / step) : wanted;
  const [, first] = await joinPicked(
    keys.mapPartitions(firstOfEvery, step, sampled).named('pick the first'),
    sampled,
    0,
  );
  if (step === 1) return keys.context.parallelize([first], 1);
  // A sampled key stands for `step` at most, so then there are fewer than are wanted.
  if (rowCount(first) < sampled) return keys;
  const pivot = filterRows(first, (row) => row === rowCount(first) - 1);
  const before = keys.map(keysBefore, pivot).cache();
  const count = await before.map(countKeys).named('pick the first').sum();
  if (count > wanted) return selectKeys(before, wanted);
  if (count === wanted) return before;
  return before.union(await selectKeys(keys.map(keysFrom, pivot), wanted - count));
}

export const blocksOfKeys = <Block, Keying>(
  keys: Rows,
  blocksOf: SortOrder<Block, Keying>['blocksOf'],
  keying: Keying,
): Iterable<Block> => blocksOf([keys.items], keying, false);

export function routeByBounds(blocks: Iterable<Rows>, bounds: Rows): Iterable<[number, Items]> {
  const bytes = Math.min(BYTES_PER_BLOCK, currentTask().memory / 8 / (rowCount(bounds) + 1));
  return cutIntoRanges(blocks, bounds, Math.ceil(bytes / 4));
}

export const wordsOfKeys = ({ items }: Rows): Items => items;

/** The keys that cut a sample into so many equal parts, or fewer. */
function boundsAmong(sample: Rows, ranges: number): Rows {
  const order = sortedOrder(sample);
  const bounds = new RowsBuilder();
  for (let step = Math.ceil(order.length / ranges), place = step; place < order.length; place += step)
    bounds.copyRow(sample, order[place]);
  return bounds.take();
}

/** The words of the keys, in partitions of which each fits in memory and comes before the next. */
export async function sortedRanges<Block, Keying>(
  blocks: Dataset<Block>,
  { keying, keysOf, extraWords, keysPerRange }: SortOrder<Block, Keying>,
  bySize: number[],
): Promise<Dataset<Items>> {
  const { context } = blocks;
  const keysFor = (use: KeyUse): Dataset<Rows> => blocks.mapPartitions(keysOf, keying, use);
  const keys = keysFor({ lent: true });
  const total = sumOf(bySize);
  const words = sumOf(bySize.map((rows, index) => rows * (index + 1 + extraWords)));
  const forMemory = Math.ceil((BYTES_PER_KEY * total + 4 * words) / (context.resources.taskMemory / 3));
  if (total <= SORTED_IN_ONE_TASK && forMemory <= 1) return keys.map(wordsOfKeys).coalesce(1);

  const forSpeed = Math.max(4 * context.workers, Math.min(MANY_RANGES, Math.ceil(total / keysPerRange)));
  const ranges = Math.min(MAX_PARTITIONS, Math.max(forMemory, forSpeed));
  const sampled = keysFor({ step: Math.ceil(total / ranges / SAMPLED_PER_RANGE) }).coalesce(context.workers);
  const bounds = boundsAmong(concatRows(await sampled.named('sample sort keys').collect()), ranges);
  const routed = keys.mapPartitions(routeByBounds, await context.broadcast(bounds)).named('route to sorted ranges');
  return shuffleLent(routed, rowCount(bounds) + 1);
}

// Puts the sort keys of a result in order: the first few on the driver, or all of them in ranges.

import { currentTask, type Dataset, shuffleLent } from '../engine/index.js';
import { MAX_PARTITIONS } from '../model/limits.js';
import { FirstRows } from '../model/results/first-rows.js';
import { addSizes } from '../model/results/itemsets.js';
import { withinLimit } from '../model/results/result-limits.js';
import { concatRows, filterRows, type Items, type Rows, RowsBuilder, rowCount } from '../model/rows.js';
import { compareRows, cutIntoRanges, distinctRows, sortedOrder } from '../wasm/common/row-order.js';
import type { KeyUse } from '../wasm/write/sort-keys.js';

/** Up to here one task sorts faster than a shuffle would. */
const SORTED_IN_ONE_TASK = 50_000;
/** With more ranges than this, their blocks become so small that it is better to make them as large as memory allows. */
const MANY_RANGES = 128;
/** Besides its words: its offset, and what sorting takes. */
const BYTES_PER_KEY = 32;
/** What a range should get at a time. */
const BYTES_PER_BLOCK = 120_000;
const SAMPLED_PER_RANGE = 64;

/** Keeps the first `wanted` of the keys that are added. */
export class FirstKeys {
  private readonly first: FirstRows<Rows>;

  constructor(private readonly wanted: number) {
    this.first = new FirstRows<Rows>(wanted, (blocks) => [distinctRows(blocks, wanted)]);
  }

  /** The last that is wanted so far, once there are enough. */
  get last(): Rows | undefined {
    const { last } = this.first;
    return last && filterRows(last, (row) => row === this.wanted - 1);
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

interface Extent {
  total: number;
  /** Those of all rows, which bound the words of their keys. */
  items: number;
  /** So many keys and their lines stay in the processor's cache. */
  perRange: number;
}

/** The words of the keys, in partitions of which each fits in memory and comes before the next. */
export async function sortedRanges(
  keysOf: (use: KeyUse) => Dataset<Rows>,
  { total, items, perRange }: Extent,
): Promise<Dataset<Items>> {
  const keys = keysOf({ lent: true });
  const { context } = keys;
  const forMemory = Math.ceil((BYTES_PER_KEY * total + 4 * items) / (context.resources.taskMemory / 3));
  if (total <= SORTED_IN_ONE_TASK && forMemory <= 1) return keys.map(wordsOfKeys).coalesce(1);

  const forSpeed = Math.max(4 * context.workers, Math.min(MANY_RANGES, Math.ceil(total / perRange)));
  const ranges = Math.min(MAX_PARTITIONS, Math.max(forMemory, forSpeed));
  const sampled = keysOf({ step: Math.ceil(total / ranges / SAMPLED_PER_RANGE) }).coalesce(context.workers);
  const bounds = boundsAmong(concatRows(await sampled.named('sample sort keys').collect()), ranges);
  const routed = keys.mapPartitions(routeByBounds, await context.broadcast(bounds)).named('route to sorted ranges');
  return shuffleLent(routed, rowCount(bounds) + 1);
}

/** How many items rows of these sizes have in all. */
export const itemsIn = (bySize: number[]): number => bySize.reduce((sum, rows, index) => sum + rows * (index + 1), 0);

// The last stages of mining: counting the itemsets, picking the first ones, and writing them, sorted or not.

import { type Counters, currentTask, type Dataset, type Output, writeBytes } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { FirstRows } from '../model/first-rows.js';
import { addSizes, type Choice, expandUnordered, type Families, type SizeRange } from '../model/itemsets.js';
import { MAX_PARTITIONS } from '../model/limits.js';
import { tooManyResults, withinLimit } from '../model/result-limits.js';
import type { Itemset } from '../model/results.js';
import { filterRows, RowRouter, type Rows, rowCount } from '../model/rows.js';
import { compareRows, distinctRows } from '../wasm/row-order.js';
import { countOfKey, type NameOrder, nameOrder, ranksOfKey, sortedItemsets, toSortKeys } from '../wasm/sort-keys.js';
import { countBySize } from '../wasm/tally.js';
import { formatItemsets, type ItemsetStyle, itemsetHeader } from './itemset-lines.js';
import { type Listing, type Results, sizeCounter, type WriteSettings, writeCounted } from './results.js';

/** Up to here one task sorts faster than a shuffle would. */
const SORTED_IN_ONE_TASK = 100_000;
const LARGEST_SORTED_BYTES = 12 << 20;

export interface Selection extends SizeRange {
  /** The most itemsets there may be. */
  limit: number;
}

/** Passes the families on while it adds up their sizes, and stops before it passes the limit. */
function* measured(blocks: Iterable<Families>, selection: Selection, bySize: number[]): Generator<Families> {
  let total = 0;
  for (const families of blocks) {
    total += countBySize(families, selection, bySize);
    if (!(total <= selection.limit)) throw tooManyResults(selection.limit);
    yield families;
  }
}

const firstKeyBlocks = (wanted: number): FirstRows<Rows> =>
  new FirstRows<Rows>(wanted, (blocks) => [distinctRows(blocks, wanted)]);

/** A partition's sizes, and the sort keys of its first `wanted` itemsets. */
export function firstKeys(
  blocks: Iterable<Families>,
  selection: Selection,
  ranks: Uint32Array,
  wanted: number,
): [number[], Rows][] {
  const bySize: number[] = [];
  const first = firstKeyBlocks(wanted);
  for (const families of measured(blocks, selection, bySize)) {
    const leastCount = first.last ? countOfKey(first.last, wanted - 1) : 0;
    for (const itemsets of wanted > 0 ? expandUnordered(families, { ...selection, leastCount }) : []) {
      currentTask().throwIfStopped();
      first.add(toSortKeys(itemsets, ranks), rowCount(itemsets));
    }
  }
  return [[bySize, first.sorted()[0]]];
}

export function* sortKeys(blocks: Iterable<Families>, choice: Choice, ranks: Uint32Array): Generator<Rows> {
  for (const families of blocks)
    for (const itemsets of expandUnordered(families, choice)) yield toSortKeys(itemsets, ranks);
}

export function* routeByBounds(blocks: Iterable<Rows>, bounds: Rows): Generator<[number, Rows]> {
  const router = new RowRouter(rowCount(bounds) + 1, currentTask().memory);
  for (const keys of blocks) {
    for (let row = 0; row < rowCount(keys); row++) {
      let low = 0;
      for (let high = rowCount(bounds); low < high; ) {
        const middle = (low + high) >>> 1;
        if (compareRows(keys, row, bounds, middle) < 0) high = middle;
        else low = middle + 1;
      }
      router.send(low, keys, row);
    }
    yield* router.takeFull();
  }
  yield* router.takeRest();
}

export function writeSorted(blocks: Iterable<Rows>, names: string[], style: ItemsetStyle): Iterable<Uint8Array> {
  return formatItemsets(sortedItemsets([...blocks], names.length), names, style);
}

export function* writeUnsorted(
  blocks: Iterable<Families>,
  names: string[],
  style: ItemsetStyle,
  selection: Selection,
  sizes: Counters,
): Generator<Uint8Array> {
  const bySize: number[] = [];
  yield* formatItemsets(measured(blocks, selection, bySize), names, style, selection);
  for (const [index, count] of bySize.entries()) sizes.add(sizeCounter(index + 1), count);
}

export class ItemsetResults implements Results<Itemset> {
  private order: NameOrder | undefined;

  constructor(
    private families: Dataset<Families>,
    private readonly names: string[],
    private readonly selection: Selection,
    private readonly about: Pick<ItemsetStyle, 'baskets' | 'approximate'>,
  ) {}

  keep(): void {
    this.families = this.families.cache();
  }

  async first(wanted: number): Promise<Listing<Itemset>> {
    const { bySize, keys } = await this.firstKeys(wanted);
    const { sorted } = this.nameOrder();
    const rows = Array.from({ length: rowCount(keys) }, (_, row): Itemset => {
      const count = countOfKey(keys, row);
      return {
        items: Array.from(ranksOfKey(keys, row), (rank) => sorted[rank]),
        count,
        support: count / this.about.baskets,
      };
    });
    return { rows, bySize };
  }

  /** Only the first `wanted` itemsets. */
  async top(wanted: number): Promise<ItemsetResults> {
    const { keys } = await this.firstKeys(wanted);
    const blocks = [...sortedItemsets([keys], this.names.length)];
    return new ItemsetResults(
      this.families.context.parallelize(blocks, 1),
      this.nameOrder().sorted,
      this.selection,
      this.about,
    );
  }

  async write(output: Output, { format, sorted, savedHeader }: WriteSettings): Promise<number[]> {
    const { context } = this.families;
    const { selection } = this;
    const style = { ...this.about, format };
    if (!sorted) {
      const sizes = context.counters();
      const text = this.families
        .mapPartitions(writeUnsorted, await context.broadcast(this.names), style, selection, sizes)
        .named('write itemsets', { ifUnnamed: true });
      return writeCounted(text, output, {
        ordered: false,
        header: itemsetHeader(style),
        sizes,
        limit: selection.limit,
      });
    }
    this.keep();
    const { bySize } = await this.firstKeys(0);
    const text = (await this.sortedRanges(bySize)).mapPartitions(
      writeSorted,
      await context.broadcast(this.nameOrder().sorted),
      style,
    );
    const header = format === 'saved' ? savedHeader(sumOf(bySize)) : itemsetHeader(style);
    await writeBytes(text.named('sort and write'), output, { ordered: true, header });
    return bySize;
  }

  private nameOrder(): NameOrder {
    this.order ??= nameOrder(this.names);
    return this.order;
  }

  private async firstKeys(wanted: number): Promise<{ bySize: number[]; keys: Rows }> {
    const ranks = await this.families.context.broadcast(this.nameOrder().ranks);
    const bySize: number[] = [];
    const first = firstKeyBlocks(wanted);
    const picked = this.families.mapPartitions(firstKeys, this.selection, ranks, wanted);
    for await (const [sizes, keys] of picked.named('count itemsets', { ifUnnamed: true })) {
      withinLimit(addSizes(bySize, sizes), this.selection.limit);
      first.add(keys, rowCount(keys));
    }
    return { bySize, keys: first.sorted()[0] };
  }

  /** The sort keys in partitions of which each fits in memory and comes before the next. */
  private async sortedRanges(bySize: number[]): Promise<Dataset<Rows>> {
    const { context } = this.families;
    const ranks = await context.broadcast(this.nameOrder().ranks);
    const keys = this.families.mapPartitions(sortKeys, this.selection, ranks);
    const total = sumOf(bySize);
    const bytes = bySize.reduce((sum, count, index) => sum + 4 * count * (index + 7), 0);
    const forMemory = Math.ceil(bytes / Math.min(LARGEST_SORTED_BYTES, context.resources.taskMemory / 3));
    if (total <= SORTED_IN_ONE_TASK && forMemory <= 1) return keys.coalesce(1);

    const ranges = Math.min(MAX_PARTITIONS, Math.max(forMemory, 2 * context.workers));
    const sample = distinctRows(
      await this.families
        .mapPartitions(sortKeys, { ...this.selection, step: Math.ceil(total / ranges / 100) }, ranks)
        .named('sample sort keys')
        .collect(),
    );
    const step = Math.ceil(rowCount(sample) / ranges);
    const bounds = filterRows(sample, (row) => row > 0 && row % step === 0);
    return keys
      .mapPartitions(routeByBounds, await context.broadcast(bounds))
      .named('route to sorted ranges')
      .partitionBy(rowCount(bounds) + 1, Number)
      .values();
  }
}

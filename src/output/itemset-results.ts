// The last stages of mining: counting the itemsets, picking the first ones, and writing them, sorted or not.

import { type Broadcast, type Counters, currentTask, type Dataset, type Output, writeBytes } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import type { Families, Itemsets, SizeRange } from '../model/itemsets.js';
import type { Itemset } from '../model/results.js';
import { type Rows, rowAt } from '../model/rows.js';
import { expand } from '../wasm/expand.js';
import type { Texts } from '../wasm/format.js';
import {
  type ItemsetKeying,
  itemsetKeys,
  type KeyRuns,
  type KeyUse,
  type NameOrder,
  nameOrder,
  sortedItemsets,
} from '../wasm/sort-keys.js';
import { countBySize } from '../wasm/tally.js';
import { spellItems } from './formats.js';
import { formatItemsets, type ItemsetStyle, itemsetHeader } from './itemset-lines.js';
import { lentFormOf } from './lent-families.js';
import { addToSizes, type Listing, measured, type Results, type WriteSettings, writeCounted } from './results.js';
import { FirstKeys, itemsIn, joinPicked, type Picked, sortedRanges } from './sorted-keys.js';

export interface Selection extends SizeRange {
  /** The most itemsets there may be. */
  limit: number;
}

const measuredFamilies = (blocks: Iterable<Families>, selection: Selection, bySize: number[]): Iterable<Families> =>
  measured(blocks, (families) => countBySize(families, selection, bySize), selection.limit);

export function countItemsets(blocks: Iterable<Families>, selection: Selection): Picked[] {
  const bySize: number[] = [];
  for (const _ of measuredFamilies(blocks, selection, bySize));
  return [[bySize, new FirstKeys(0).sorted()]];
}

export function firstItemsets(
  blocks: Iterable<Families>,
  selection: Selection,
  ranks: Uint32Array,
  keying: ItemsetKeying,
  wanted: number,
): Picked[] {
  const bySize: number[] = [];
  const first = new FirstKeys(wanted);
  for (const families of measuredFamilies(blocks, selection, bySize)) {
    const { last } = first;
    const leastCount = last ? [...sortedItemsets([last.items], keying)][0].counts[0] : 0;
    for (const keys of itemsetKeys([families], { ...selection, leastCount }, ranks, keying)) {
      currentTask().throwIfStopped();
      first.add(keys);
    }
  }
  return [[bySize, first.sorted()]];
}

export function writeSorted(
  keys: KeyRuns,
  keying: ItemsetKeying,
  items: Texts,
  style: ItemsetStyle,
): Iterable<Uint8Array> {
  return formatItemsets(sortedItemsets(keys, keying, true), items, style);
}

export function* writeUnsorted(
  blocks: Iterable<Families>,
  items: Texts,
  style: ItemsetStyle,
  selection: Selection,
  sizes: Counters,
): Generator<Uint8Array> {
  const bySize: number[] = [];
  yield* formatItemsets(measuredFamilies(blocks, selection, bySize), items, style, selection);
  addToSizes(sizes, bySize);
}

/** Has the driver `work` once the tasks of a stage are under way. */
function meanwhile<S, W>(stage: Promise<S>, work: () => W): Promise<[S, W]> {
  return Promise.all([stage, new Promise(setImmediate).then(work)]);
}

export class ItemsetResults implements Results<Itemset> {
  private order: NameOrder | undefined;
  private readonly keying: ItemsetKeying;

  constructor(
    private families: Dataset<Families>,
    private readonly names: string[],
    private readonly selection: Selection,
    private readonly about: Pick<ItemsetStyle, 'baskets' | 'approximate'>,
  ) {
    const longest = Math.min(names.length, selection.maxSize);
    this.keying = { baskets: about.baskets, itemCount: names.length, longest };
  }

  keep(): void {
    this.families = this.families.cache();
  }

  async first(wanted: number): Promise<Listing<Itemset>> {
    const [bySize, keys] = await this.pick(wanted);
    const { sorted } = this.nameOrder();
    const rows = [...sortedItemsets([keys.items], this.keying)].flatMap((itemsets) =>
      Array.from(itemsets.counts, (count, row) => ({
        items: Array.from(rowAt(itemsets, row), (rank) => sorted[rank]),
        count,
        support: count / this.about.baskets,
      })),
    );
    return { rows, bySize };
  }

  /** Only the first `wanted` itemsets. */
  async top(wanted: number): Promise<ItemsetResults> {
    const [, keys] = await this.pick(wanted);
    const blocks = this.families.context.parallelize(sortedItemsets([keys.items], this.keying), 1);
    return new ItemsetResults(blocks, this.nameOrder().sorted, this.selection, this.about);
  }

  async write(output: Output, { format, sorted, savedHeader }: WriteSettings): Promise<number[]> {
    const { context } = this.families;
    const { selection } = this;
    const style = { ...this.about, format };
    if (!sorted) {
      const sizes = context.counters();
      const text = lentFormOf(this.families)
        .mapPartitions(writeUnsorted, await context.broadcast(spellItems(this.names, format)), style, selection, sizes)
        .named('write itemsets', { ifUnnamed: true });
      return writeCounted(text, output, { header: itemsetHeader(style), sizes, limit: selection.limit });
    }
    this.keep();
    const [[bySize], items] = await meanwhile(this.pick(0), () => spellItems(this.nameOrder().sorted, format));
    const keying = { ...this.keying, longest: bySize.length };
    const ranks = await this.ranks();
    const keysOf = (use: KeyUse): Dataset<Rows> =>
      this.families.mapPartitions(itemsetKeys, { ...selection, ...use }, ranks, keying);
    const ranges = await sortedRanges(keysOf, { total: sumOf(bySize), items: itemsIn(bySize), perRange: 80_000 });
    const text = ranges.mapPartitions(writeSorted, keying, await context.broadcast(items), style);
    const header = format === 'saved' ? savedHeader(sumOf(bySize)) : itemsetHeader(style);
    await writeBytes(text.named('sort and write'), output, { ordered: true, areEven: true, header });
    return bySize;
  }

  /** All the itemsets, with the ranks of their names for items, unless they are more than the limit. */
  async spelledOut(): Promise<{ itemsets: Dataset<Itemsets>; names: string[]; ranks: Uint32Array }> {
    this.keep();
    const [, { sorted, ranks }] = await meanwhile(this.pick(0), () => this.nameOrder());
    return { itemsets: this.families.mapPartitions(expand, this.selection, await this.ranks()), names: sorted, ranks };
  }

  private nameOrder(): NameOrder {
    this.order ??= nameOrder(this.names);
    return this.order;
  }

  private ranks(): Promise<Broadcast<Uint32Array>> {
    return this.families.context.broadcast(this.nameOrder().ranks);
  }

  private async pick(wanted: number): Promise<Picked> {
    const { selection } = this;
    const picked =
      wanted === 0
        ? lentFormOf(this.families).mapPartitions(countItemsets, selection)
        : lentFormOf(this.families).mapPartitions(firstItemsets, selection, await this.ranks(), this.keying, wanted);
    return joinPicked(picked.named('count itemsets', { ifUnnamed: true }), wanted, selection.limit);
  }
}

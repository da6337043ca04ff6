// The last stages of mining: counting the itemsets, picking the first ones, and writing them, sorted or not.

import { type Broadcast, type Counters, currentTask, type Dataset, type Output } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import type { Families, Itemsets, SizeRange } from '../model/results/itemsets.js';
import type { Itemset } from '../model/results/results.js';
import { type Rows, rowAt } from '../model/rows.js';
import { expand } from '../wasm/mine/expand.js';
import { countBySize } from '../wasm/mine/tally.js';
import {
  type ItemsetKeying,
  itemsetKeys,
  type KeyUse,
  type NameOrder,
  nameOrder,
  sortedItemsets,
} from '../wasm/write/sort-keys.js';
import type { Writing } from './files/pieces.js';
import { writeText } from './files/text-file.js';
import { needsTable, spellItems } from './formats.js';
import { formatItemsets, type ItemsetStyle, itemsetHeader } from './itemset-lines.js';
import { lentFormOf } from './lent-families.js';
import { itemsetTable } from './result-tables.js';
import {
  addToSizes,
  countFor,
  IN_SORTED_RANGES,
  type Listing,
  measured,
  type Results,
  type WriteSettings,
  writeCounted,
} from './results.js';
import { FirstKeys, itemsIn, joinPicked, type Picked, sortedRanges } from './sorted-keys.js';
import { writeTable } from './tables/write-table.js';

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

export function* countedFamilies(
  blocks: Iterable<Families>,
  selection: Selection,
  sizes: Counters,
): Generator<Families> {
  const bySize: number[] = [];
  yield* measuredFamilies(blocks, selection, bySize);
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

  write(output: Output, settings: WriteSettings): Promise<number[]> {
    return settings.sorted ? this.writeInOrder(output, settings) : this.writeAsFound(output, settings);
  }

  /** All the itemsets, with the ranks of their names for items, unless they are more than the limit. */
  async spelledOut(): Promise<{ itemsets: Dataset<Itemsets>; names: string[]; ranks: Uint32Array }> {
    this.keep();
    const [, { sorted, ranks }] = await meanwhile(this.pick(0), () => this.nameOrder());
    return { itemsets: this.families.mapPartitions(expand, this.selection, await this.ranks()), names: sorted, ranks };
  }

  private async writeAsFound(output: Output, { format, gzip }: WriteSettings): Promise<number[]> {
    const { context } = this.families;
    const { selection, names } = this;
    const sizes = context.counters();
    const families = lentFormOf(this.families).mapPartitions(countedFamilies, selection, sizes);
    const write = async (how: Writing): Promise<void> => {
      if (needsTable(format))
        return writeTable(
          itemsetTable(families.mapPartitions(expand, selection), names, this.about),
          output,
          { format, gzip },
          how,
        );
      const style = { ...this.about, format };
      const items = await context.broadcast(spellItems(names, format));
      const text = families.mapPartitions(formatItemsets, items, style, selection);
      return writeText(text, output, { head: itemsetHeader(style), gzip }, how);
    };
    return writeCounted(write, { stage: 'write itemsets', sizes, limit: selection.limit });
  }

  private async writeInOrder(output: Output, { format, gzip, savedHeader }: WriteSettings): Promise<number[]> {
    const { context } = this.families;
    const { selection } = this;
    this.keep();
    const counting = countFor(format, selection.limit, (limit) => this.pick(0, { ...selection, limit }));
    const [[bySize], items] = await meanwhile(counting, () =>
      spellItems(needsTable(format) ? [] : this.nameOrder().sorted, format),
    );
    const total = sumOf(bySize);
    const keying = { ...this.keying, longest: bySize.length };
    const ranks = await this.ranks();
    const keysOf = (use: KeyUse): Dataset<Rows> =>
      this.families.mapPartitions(itemsetKeys, { ...selection, ...use }, ranks, keying);
    const ranges = await sortedRanges(keysOf, { total, items: itemsIn(bySize), perRange: 80_000 });
    const itemsets = ranges.mapPartitions(sortedItemsets, keying, true).named('sort and write');
    if (needsTable(format)) {
      const table = { ...itemsetTable(itemsets, this.nameOrder().sorted, this.about), rows: total };
      await writeTable(table, output, { format, gzip }, IN_SORTED_RANGES);
    } else {
      const style = { ...this.about, format };
      const text = itemsets.mapPartitions(formatItemsets, await context.broadcast(items), style);
      const head = format === 'saved' ? savedHeader(total) : itemsetHeader(style);
      await writeText(text, output, { head, gzip }, IN_SORTED_RANGES);
    }
    return bySize;
  }

  private nameOrder(): NameOrder {
    this.order ??= nameOrder(this.names);
    return this.order;
  }

  private ranks(): Promise<Broadcast<Uint32Array>> {
    return this.families.context.broadcast(this.nameOrder().ranks);
  }

  private async pick(wanted: number, selection = this.selection): Promise<Picked> {
    const picked =
      wanted === 0
        ? lentFormOf(this.families).mapPartitions(countItemsets, selection)
        : lentFormOf(this.families).mapPartitions(firstItemsets, selection, await this.ranks(), this.keying, wanted);
    return joinPicked(picked.named('count itemsets', { ifUnnamed: true }), wanted, selection.limit);
  }
}

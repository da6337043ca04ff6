import type { Broadcast, Dataset } from '../engine/index.js';
import type { Families, Itemsets, SizeRange } from '../model/results/itemsets.js';
import type { Itemset } from '../model/results/results.js';
import { type Rows, rowAt } from '../model/rows.js';
import { expand } from '../wasm/mine/expand.js';
import { countBySize } from '../wasm/mine/tally.js';
import type { Texts } from '../wasm/write/format.js';
import {
  type ItemsetKeying,
  itemsetKeys,
  type KeyUse,
  type NameOrder,
  nameOrder,
  sortedItemsets,
} from '../wasm/write/sort-keys.js';
import type { Basis, Format } from './formats.js';
import { formatItemsets, itemsetHeader } from './itemset-lines.js';
import { itemsetTable } from './result-tables.js';
import { BlockResults, type HeaderAndLines } from './results.js';
import type { CountRows } from './row-counts.js';
import type { SortOrder } from './sorted-keys.js';
import type { Table } from './tables/table.js';

// Itemsets as a result. They are found as families, and sorted by count, size and their items' names.

interface Selection extends SizeRange {
  /** The most itemsets there may be. */
  limit: number;
}

type Order = SortOrder<Families, ItemsetKeying>;

// Some searches can lend their blocks, each until the next is asked for, which saves copying them. That form is tied
// to the very dataset, so one that is derived from it, with other itemsets, never has it.

const lentForms = new WeakMap<Dataset<Families>, Dataset<Families>>();

export function withLentForm(search: (lent: boolean) => Dataset<Families>): Dataset<Families> {
  const families = search(false);
  lentForms.set(families, search(true));
  return families;
}

/** For a step that is done with each block before it asks for the next. */
const lentFormOf = (families: Dataset<Families>): Dataset<Families> => lentForms.get(families) ?? families;

export const countFamilies = (families: Families, bySize: number[], sizes: SizeRange): number =>
  countBySize(families, sizes, bySize);

export function familyKeys(
  blocks: Iterable<Families>,
  keying: ItemsetKeying,
  { before, ...use }: KeyUse,
  sizes: SizeRange,
  ranks: Uint32Array,
): Iterable<Rows> {
  const leastCount = before ? [...sortedItemsets([before], keying)][0].counts[0] : 0;
  return itemsetKeys(blocks, { ...sizes, ...use, leastCount }, ranks, keying);
}

export class ItemsetResults extends BlockResults<Itemset, Families, ItemsetKeying> {
  protected readonly stages = { count: 'count itemsets', write: 'write itemsets' };
  protected readonly countRows: CountRows<Families>;
  private byName: NameOrder | undefined;

  constructor(
    families: Dataset<Families>,
    names: string[],
    private readonly selection: Selection,
    private readonly about: Basis,
  ) {
    super(({ lent }) => (lent ? lentFormOf(families) : families), names, selection.limit);
    this.countRows = families.context.bind(countFamilies, selection);
  }

  /** Only the first `wanted` itemsets. */
  async top(wanted: number): Promise<ItemsetResults> {
    const first = this.blocks.context.parallelize((await this.firstBlocks(wanted)).blocks, 1);
    return new ItemsetResults(first, this.sortedNames(), this.selection, this.about);
  }

  /** All the itemsets, with the ranks of their names for items, unless they are more than the limit. */
  async spelledOut(): Promise<{ itemsets: Dataset<Itemsets>; names: string[]; ranks: Uint32Array }> {
    const [, { sorted, ranks }] = await this.keepAndCount(() => this.nameOrder());
    const itemsets = this.blocks.mapPartitions(expand, this.selection, await this.blocks.context.broadcast(ranks));
    return { itemsets, names: sorted, ranks };
  }

  protected async order(longest = Math.min(this.names.length, this.selection.maxSize)): Promise<Order> {
    const { context } = this.blocks;
    const keying = { baskets: this.about.baskets, itemCount: this.names.length, longest };
    const ranks = await context.broadcast(this.nameOrder().ranks);
    const keysOf: Order['keysOf'] = context.bind(familyKeys, this.selection, ranks);
    return { keying, keysOf, blocksOf: sortedItemsets, extraWords: 0, keysPerRange: 80_000 };
  }

  protected override sortedNames(): string[] {
    return this.nameOrder().sorted;
  }

  protected rowsOf(itemsets: Itemsets): Itemset[] {
    const names = this.sortedNames();
    return Array.from(itemsets.counts, (count, row) => ({
      items: Array.from(rowAt(itemsets, row), (rank) => names[rank]),
      count,
      support: count / this.about.baskets,
    }));
  }

  protected text(blocks: Dataset<Families>, items: Broadcast<Texts>, format: Format): HeaderAndLines {
    const style = { ...this.about, format };
    return [itemsetHeader(style), blocks.mapPartitions(formatItemsets, items, style, this.selection)];
  }

  protected table(blocks: Dataset<Families>, areSorted: boolean): Table {
    if (areSorted) return itemsetTable(blocks, this.sortedNames(), this.about);
    return itemsetTable(blocks.mapPartitions(expand, this.selection), this.names, this.about);
  }

  private nameOrder(): NameOrder {
    this.byName ??= nameOrder(this.names);
    return this.byName;
  }
}

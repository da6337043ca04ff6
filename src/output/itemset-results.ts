import type { Broadcast, Dataset } from '../engine/index.js';
import { ALL_SIZES, type Choice, type Families, type Itemsets, type SizeRange } from '../model/results/itemsets.js';
import type { Itemset } from '../model/results/results.js';
import { type Rows, rowAt } from '../model/rows.js';
import { expand } from '../wasm/mine/expand.js';
import { countBySize } from '../wasm/mine/tally.js';
import { type CountFields, itemsetLines, type Texts } from '../wasm/write/format.js';
import type { ItemsetKeying, KeyUse, NameOrder } from '../wasm/write/sort-keys.js';
import { itemsetKeys, nameOrder, sortedItemsets } from '../wasm/write/sort-keys.js';
import { type Basis, countColumns, countFields, type Format, setMarks, spellItem, tableHead } from './formats.js';
import { BlockResults, estimateFlags, type HeaderAndLines, resultColumns } from './results.js';
import type { CountRows } from './row-counts.js';
import type { SortOrder } from './sorted-keys.js';
import type { Batch, Table } from './tables/table.js';

// Itemsets as a result. They are found as families, and sorted by count, size and their items' names.

// Itemsets as lines of bytes, through a kernel. No string is made for an itemset.

type ItemsetStyle = Basis & { format: Format };

export function itemsetHeader({ format, baskets, approximate }: ItemsetStyle): string {
  if (format === 'csv') return `items,count,support${approximate ? ',approximate' : ''}\n`;
  return format === 'table' ? tableHead(['items'], { baskets, approximate }) : '';
}

/** The text before and after the items of a line. */
function aroundItems(
  { count, support, columns }: CountFields,
  { format, approximate }: ItemsetStyle,
): [string, string] {
  const [open, , close] = setMarks(format);
  if (format === 'fimi') return ['', ` (${count})\n`];
  if (format === 'spmf') return ['', ` #SUP: ${count}\n`];
  if (format === 'csv') return [open, `${close},${count},${support}${approximate ? ',true' : ''}\n`];
  if (format === 'table') return [columns, '\n'];
  return [
    `{"items":${open}`,
    `${close},"count":${count},"support":${support}${approximate ? ',"approximate":true' : ''}}\n`,
  ];
}

/** One line without the kernel, for itemsets that are objects already. */
export function formatItemset(items: string[], count: number, style: ItemsetStyle): string {
  return aroundItems(countFields(count, style.baskets), style).join(
    items.map((item) => spellItem(item, style.format)).join(setMarks(style.format)[1]),
  );
}

/** Calls with the same `items` object must have the same style and sizes. */
export function formatItemsets(
  blocks: Iterable<Families>,
  items: Texts,
  style: ItemsetStyle,
  sizes: SizeRange = ALL_SIZES,
): Iterable<Uint8Array> {
  const { format, baskets } = style;
  return itemsetLines(blocks, items, sizes, {
    separator: setMarks(format)[1],
    aroundItems: (fields) => aroundItems(fields, style),
    columnsOf: (count) => countColumns(count, baskets),
    baskets,
  });
}

/** `limit` is the most itemsets there may be. */
type Selection = Choice & { limit: number };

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

export function itemsetBatch({ offsets, items, counts }: Itemsets, basis: Basis): Batch {
  const supports = new Float64Array(counts.length);
  for (let row = 0; row < counts.length; row++) supports[row] = counts[row] / basis.baskets;
  return [{ offsets, items }, counts, supports, ...estimateFlags(basis, counts.length)];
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

  /** The first `wanted` itemsets, with the items' own numbers. */
  async firstFamilies(wanted: number): Promise<Dataset<Families>> {
    const order = await this.blocks.context.broadcast(Uint32Array.from(this.nameOrder().order));
    return (await this.select(wanted)).mapPartitions(expand, ALL_SIZES, order);
  }

  /** All the itemsets, with the ranks of their names for items, unless they are more than the limit. */
  async spelledOut() {
    const [bySize, { sorted, ranks }] = await this.keepAndCount(() => this.nameOrder());
    const itemsets = this.blocks.mapPartitions(expand, this.selection, await this.blocks.context.broadcast(ranks));
    return { itemsets, names: sorted, ranks, families: this.blocks, bySize };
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
    const itemsets = areSorted ? blocks : blocks.mapPartitions(expand, this.selection);
    const names = areSorted ? this.sortedNames() : this.names;
    const columns = resultColumns(['items'], ['support'], this.about);
    return { title: 'Itemsets', columns, names, batches: itemsets.map(itemsetBatch, this.about) };
  }

  private nameOrder(): NameOrder {
    this.byName ??= nameOrder(this.names);
    return this.byName;
  }
}

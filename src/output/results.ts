// The last stages of a question: counting its rows, picking the first ones, and writing them, sorted or not. A kind of
// result supplies only its order, its text and its table.

import type { Broadcast, Dataset, Output } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { isCount } from '../model/results/measures.js';
import { withinLimit } from '../model/results/result-limits.js';
import type { Texts } from '../wasm/write/format.js';
import type { Writing } from './files/pieces.js';
import { writeText } from './files/text-file.js';
import { type Basis, type Format, needsTable, spellItems } from './formats.js';
import { type CountRows, countFor, countInto, sizesIn, upToLimit } from './row-counts.js';
import {
  blocksOfKeys,
  countOnly,
  FEW_KEYS,
  joinPicked,
  type Picked,
  pickFirst,
  type SortOrder,
  selectKeys,
  sortedRanges,
  wordsOfKeys,
} from './sorted-keys.js';
import type { Batch, Column, Table } from './tables/table.js';
import { writeTable } from './tables/write-table.js';

export interface WriteSettings {
  format: Format;
  gzip: boolean;
  sorted: boolean;
  /** The first line of a saved result that has this many rows. */
  savedHeader(rows: number): string;
}

/** A result that is computed when it is asked for. */
export type Results<Row> = Pick<BlockResults<Row, unknown, unknown>, 'keep' | 'first' | 'firstColumns' | 'write'>;

/** What the next step does with the blocks, which may save work. */
export interface BlockUse {
  /** It keeps only so many rows, so any others may be left out. */
  first?: number;
  /** It is done with each block before it asks for the next. */
  lent?: boolean;
}

export type HeldTable = Pick<Table, 'columns' | 'names'> & { batches: Batch[] };

export type HeaderAndLines = [header: string, lines: Dataset<Uint8Array>];

/** Results whose rows come in blocks, with numbers for items. */
export abstract class BlockResults<Row, Block, Keying> {
  private kept: Dataset<Block> | undefined;
  protected abstract readonly stages: { count: string; write: string };
  protected abstract readonly countRows: CountRows<Block>;

  constructor(
    protected readonly found: (use: BlockUse) => Dataset<Block>,
    protected readonly names: string[],
    /** The most rows there may be. */
    protected readonly limit: number,
  ) {}

  /** `longest` is the size of the largest row, once that is known. */
  protected abstract order(longest?: number): Promise<SortOrder<Block, Keying>>;
  /** For a block that has been sorted. */
  protected abstract rowsOf(block: Block): Row[];
  protected abstract text(blocks: Dataset<Block>, items: Broadcast<Texts>, format: Format): HeaderAndLines;
  protected abstract table(blocks: Dataset<Block>, areSorted: boolean): Table;

  /** What the items of sorted blocks stand for. */
  protected sortedNames(): string[] {
    return this.names;
  }

  /** What `text` is given. */
  protected spell(names: string[], format: Format): Texts {
    return spellItems(names, format);
  }

  protected get blocks(): Dataset<Block> {
    return this.kept ?? this.found({ lent: true });
  }

  /** Stores it on first use, for a caller that will ask twice. */
  keep(): void {
    // A partition is stored whole before any step sees it, so the limit must be checked on its way there.
    this.kept ??= this.found({})
      .mapPartitions(upToLimit<Block>, this.countRows, this.limit)
      .cache();
  }

  release(): void {
    this.kept?.uncache();
  }

  /** The first rows in sorted order. `bySize` counts the whole result, from size 1 on. */
  async first(wanted: number): Promise<{ rows: Row[]; bySize: number[] }> {
    if (wanted === 0) return { rows: [], bySize: await this.count(this.limit) };
    const order = await this.order();
    const [bySize, keys] = await this.pick(order, wanted);
    return {
      rows: [...order.blocksOf([keys.items], order.keying, false)].flatMap((block) => this.rowsOf(block)),
      bySize,
    };
  }

  /** The same rows as columns, which take a tenth of the memory. */
  async firstColumns(wanted: number): Promise<HeldTable> {
    const order = await this.order();
    const { keying, keysOf, blocksOf } = order;
    const keys =
      wanted <= FEW_KEYS
        ? this.blocks.context.parallelize([(await this.pick(order, wanted))[1]], 1)
        : await selectKeys(this.blocks.mapPartitions(keysOf, keying, {}), wanted);
    const sorted = keys.map(wordsOfKeys).coalesce(1).mapPartitions(blocksOf, keying, false);
    const { columns, names, batches } = this.table(sorted, true);
    return { columns, names, batches: await batches.named('sort the first').collect() };
  }

  /** Returns the number of rows by size. */
  write(output: Output, settings: WriteSettings): Promise<number[]> {
    return settings.sorted ? this.writeInOrder(output, settings) : this.writeAsFound(output, settings);
  }

  /** The first `wanted` rows in no order, however many the others are. Their items stand for the `sortedNames`. */
  protected async select(wanted: number): Promise<Dataset<Block>> {
    const { keying, keysOf, blocksOf } = await this.order();
    const keys = this.found({ first: wanted, lent: true }).mapPartitions(keysOf, keying, {});
    return (await selectKeys(keys, wanted)).flatMap(blocksOfKeys<Block, Keying>, blocksOf, keying);
  }

  /** Stores the rows and counts them. The driver does its own `work` once the tasks are under way. */
  protected keepAndCount<W>(work: () => W, format?: Format): Promise<[bySize: number[], W]> {
    this.keep();
    const counting = countFor(format, this.limit, (limit) => this.count(limit));
    return Promise.all([counting, new Promise(setImmediate).then(work)]);
  }

  protected async count(limit: number): Promise<number[]> {
    return (await this.join(this.blocks.mapPartitions(countOnly<Block>, this.countRows, limit), 0, limit))[0];
  }

  /** It makes no keys for the rows that it can see to come too late. */
  private pick({ keying, keysOf }: SortOrder<Block, Keying>, wanted: number): Promise<Picked> {
    const { countRows, limit } = this;
    const picked = this.blocks.mapPartitions(pickFirst<Block, Keying>, countRows, limit, wanted, keysOf, keying);
    return this.join(picked, wanted, limit);
  }

  private join(picked: Dataset<Picked>, wanted: number, limit: number): Promise<Picked> {
    return joinPicked(picked.named(this.stages.count, { ifUnnamed: true }), wanted, limit);
  }

  /** Counts the rows in the tasks that write them, and stops once those of all tasks have passed the limit. */
  private async writeAsFound(output: Output, settings: WriteSettings): Promise<number[]> {
    const items = this.spell(needsTable(settings.format) ? [] : this.names, settings.format);
    const { blocks: found, countRows, limit, stages } = this;
    const sizes = found.context.counters();
    const blocks = found.mapPartitions(countInto<Block>, countRows, limit, sizes);
    const check = (): number[] => withinLimit(sizesIn(sizes), limit);
    await this.send({ blocks, items }, output, settings, { ordered: false, stage: stages.write, check });
    return check();
  }

  private async writeInOrder(output: Output, settings: WriteSettings): Promise<number[]> {
    const { format } = settings;
    const spell = (): Texts => this.spell(needsTable(format) ? [] : this.sortedNames(), format);
    const [bySize, items] = await this.keepAndCount(spell, format);
    const order = await this.order(bySize.length);
    const ranges = await sortedRanges(this.blocks, order, bySize);
    const blocks = ranges.mapPartitions(order.blocksOf, order.keying, true).named('sort and write');
    await this.send({ blocks, items, rows: sumOf(bySize) }, output, settings, { ordered: true, areEven: true });
    return bySize;
  }

  private async send(
    { blocks, items, rows }: { blocks: Dataset<Block>; items: Texts; rows?: number },
    output: Output,
    { format, gzip, sorted, savedHeader }: WriteSettings,
    how: Writing,
  ): Promise<void> {
    if (needsTable(format)) return writeTable({ ...this.table(blocks, sorted), rows }, output, { format, gzip }, how);
    const [header, lines] = this.text(blocks, await blocks.context.broadcast(items), format);
    return writeText(lines, output, { head: format === 'saved' ? savedHeader(rows as number) : header, gzip }, how);
  }
}

export function resultColumns(
  lists: string[],
  measures: string[],
  { approximate }: Pick<Basis, 'approximate'>,
): Column[] {
  const typed = (type: Column['type'], names: string[]): Column[] => names.map((name) => ({ name, type }));
  return [
    ...typed('items', lists),
    ...['count', ...measures].map((name): Column => ({ name, type: isCount(name) ? 'integer' : 'double' })),
    ...typed('boolean', approximate ? ['approximate'] : []),
  ];
}

export const estimateFlags = ({ approximate }: Basis, rows: number): Batch =>
  approximate ? [new Uint8Array(rows).fill(1)] : [];

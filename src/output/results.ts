// The last stages of a question: counting its rows, picking the first ones, and writing them, sorted or not. A kind of
// result supplies only its order, its text and its table.

import type { Broadcast, Dataset, Output } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { withinLimit } from '../model/results/result-limits.js';
import { rowCount } from '../model/rows.js';
import type { Texts } from '../wasm/write/format.js';
import type { Writing } from './files/pieces.js';
import { writeText } from './files/text-file.js';
import { type Basis, type Format, needsTable, spellItems } from './formats.js';
import { type CountRows, countFor, countInto, sizesIn } from './row-counts.js';
import { countOnly, joinPicked, type Picked, pickFirst, type SortOrder, sortedRanges } from './sorted-keys.js';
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
export type Results<Row> = Pick<BlockResults<Row, unknown, unknown>, 'keep' | 'first' | 'write'>;

/** What the next step does with the blocks, which may save work. */
export interface BlockUse {
  /** It keeps only so many rows, so any others may be left out. */
  first?: number;
  /** It is done with each block before it asks for the next. */
  lent?: boolean;
}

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

  protected get blocks(): Dataset<Block> {
    return this.kept ?? this.found({ lent: true });
  }

  /** Stores it on first use, for a caller that will ask twice. */
  keep(): void {
    this.kept ??= this.found({}).cache();
  }

  /** The first rows in sorted order. `bySize` counts the whole result, from size 1 on. */
  async first(wanted: number): Promise<{ rows: Row[]; bySize: number[] }> {
    if (wanted === 0) return { rows: [], bySize: await this.count(this.limit) };
    const { blocks, bySize } = await this.firstBlocks(wanted);
    return { rows: blocks.flatMap((block) => this.rowsOf(block)), bySize };
  }

  /** Returns the number of rows by size. */
  write(output: Output, settings: WriteSettings): Promise<number[]> {
    return settings.sorted ? this.writeInOrder(output, settings) : this.writeAsFound(output, settings);
  }

  protected async firstBlocks(
    wanted: number,
    among = this.blocks,
    limit = this.limit,
  ): Promise<{ blocks: Block[]; rows: number; bySize: number[] }> {
    const { keying, keysOf, blocksOf } = await this.order();
    const picked = among.mapPartitions(pickFirst<Block, Keying>, this.countRows, limit, wanted, keysOf, keying);
    const [bySize, keys] = await this.join(picked, wanted, limit);
    return { blocks: [...blocksOf([keys.items], keying, false)], rows: rowCount(keys), bySize };
  }

  /** Stores the rows and counts them. The driver does its own `work` once the tasks are under way. */
  protected keepAndCount<W>(work: () => W, format?: Format): Promise<[bySize: number[], W]> {
    this.keep();
    const counting = countFor(format, this.limit, (limit) => this.count(limit));
    return Promise.all([counting, new Promise(setImmediate).then(work)]);
  }

  private async count(limit: number): Promise<number[]> {
    return (await this.join(this.blocks.mapPartitions(countOnly<Block>, this.countRows, limit), 0, limit))[0];
  }

  private join(picked: Dataset<Picked>, wanted: number, limit: number): Promise<Picked> {
    return joinPicked(picked.named(this.stages.count, { ifUnnamed: true }), wanted, limit);
  }

  /** Counts the rows in the tasks that write them, and stops once those of all tasks have passed the limit. */
  private async writeAsFound(output: Output, settings: WriteSettings): Promise<number[]> {
    const items = spellItems(needsTable(settings.format) ? [] : this.names, settings.format);
    const { blocks: found, countRows, limit, stages } = this;
    const sizes = found.context.counters();
    const blocks = found.mapPartitions(countInto<Block>, countRows, limit, sizes);
    const check = (): number[] => withinLimit(sizesIn(sizes), limit);
    await this.send({ blocks, items }, output, settings, { ordered: false, stage: stages.write, check });
    return check();
  }

  private async writeInOrder(output: Output, settings: WriteSettings): Promise<number[]> {
    const { format } = settings;
    const spell = (): Texts => spellItems(needsTable(format) ? [] : this.sortedNames(), format);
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

export function resultColumns(lists: string[], measures: string[], { approximate }: Basis): Column[] {
  const typed = (type: Column['type'], names: string[]): Column[] => names.map((name) => ({ name, type }));
  return [
    ...typed('items', lists),
    ...typed('integer', ['count']),
    ...typed('double', measures),
    ...typed('boolean', approximate ? ['approximate'] : []),
  ];
}

export const estimateFlags = ({ approximate }: Basis, rows: number): Batch =>
  approximate ? [new Uint8Array(rows).fill(1)] : [];

// What the driver can hold.

import type { Context, Dataset } from '../engine/index.js';
import { UsageError } from '../model/errors.js';
import { option } from '../model/options/spelling.js';
import { ALL_SIZES, type Families, type Itemsets, itemsetBytes } from '../model/results/itemsets.js';
import { tooManyResults, tooManyToHold } from '../model/results/result-limits.js';
import { rowCount } from '../model/rows.js';
import { expand } from '../wasm/mine/expand.js';
import { countBySize } from '../wasm/mine/tally.js';
import type { Problem } from './problem.js';

/** The bytes of itemsets that the driver may hold. They are copied a few times on their way. */
export const driverBytes = ({ resources }: Context): number => Math.min(2 ** 30, resources.memory / 8);

/** Given itemsets are held whole, a few times over on the driver and once in every task. */
export function checkGivenFit({ resources }: Context, rows: number, items: number, cure: string): void {
  const most = Math.min(2 ** 29, resources.memory / 4, Math.max(resources.taskMemory, 32 << 20));
  if (4 * items + 12 * rows > most)
    throw new UsageError(`There is too much to count in this ${option('memory')}. Raise it, or ${cure}.`);
}

/** Itemsets gathered on the driver, within its share of the memory. */
export class DriverItemsets {
  readonly blocks: Itemsets[] = [];
  count = 0;
  private bytes = 0;

  constructor(
    private readonly context: Context,
    private readonly limit: number,
  ) {}

  add(itemsets: Itemsets): Itemsets {
    this.count += rowCount(itemsets);
    this.bytes += itemsetBytes(itemsets);
    if (this.count > this.limit) throw tooManyResults(this.limit);
    if (this.bytes > driverBytes(this.context)) throw tooManyToHold();
    this.blocks.push(itemsets);
    return itemsets;
  }

  async addAll(families: Dataset<Families>, maxSize: number): Promise<this> {
    const most = Math.min(this.limit, driverBytes(this.context) / 12);
    for await (const itemsets of families.mapPartitions(spellOut, maxSize, most, most === this.limit))
      this.add(itemsets);
    return this;
  }

  toDataset(): Dataset<Families> {
    const blocks = this.blocks.flatMap((itemsets) =>
      rowCount(itemsets) > 1 << 15 ? [...expand([itemsets], ALL_SIZES)] : [itemsets],
    );
    return this.context.parallelize(blocks, this.count > 1 << 15 ? 2 * this.context.workers : 1);
  }
}

export function* spellOut(
  blocks: Iterable<Families>,
  maxSize: number,
  most: number,
  isLimit: boolean,
): Generator<Itemsets> {
  let total = 0;
  for (const families of blocks) {
    total += countBySize(families, { minSize: 1, maxSize }, []);
    if (total > most) throw isLimit ? tooManyResults(most) : tooManyToHold();
    yield* expand([families], { minSize: 1, maxSize });
  }
}

/** Each task sends back a vector of counts, so large vectors call for few tasks. */
export function forVectorsOf<T>(bytes: number, baskets: Dataset<T>): Dataset<T> {
  const { workers } = baskets.context;
  const fitting = Math.floor((32 << 20) / (bytes + 1) / workers) * workers;
  return baskets.coalesce(Math.max(workers, Math.min(baskets.partitions, fitting)));
}

/** How many items the candidates of one counting stage may have in all. */
export const candidateBatchItems = ({ context }: Problem): number =>
  Math.min(driverBytes(context), context.resources.taskMemory) / 24;

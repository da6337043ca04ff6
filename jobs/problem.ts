// What every algorithm is given and gives back, and the limits that all of them keep.
import type { Context } from '../src/engine/context.js';
import type { Dataset } from '../src/engine/dataset.js';
import { UsageError } from '../src/engine/errors.js';
import type { StageReport } from '../src/engine/reports.js';
import { ALL_SIZES, countBySize, expand, type Families, type Itemsets } from '../src/mining/itemsets.js';
import type { LocalMiner } from '../src/mining/local-miners.js';
import { type Rows, rowBytes, rowCount } from '../src/mining/rows.js';
import type { Target } from '../src/mining/search.js';
import { formatCount } from '../src/output/text.js';

/** The options that only some algorithms read. */
export interface Tuning {
  localMiner: LocalMiner;
  hashTables: number;
  buckets: number | undefined;
  sample: number | undefined;
  seed: number;
  verify: boolean;
}

export interface Problem {
  context: Context;
  /** Blocks of baskets, each basket the ascending ranks of its frequent items. */
  baskets: Dataset<Rows>;
  /** The number of those baskets, and of the items in them. */
  rows: number;
  occurrences: number;
  /** By rank. */
  itemCounts: Uint32Array;
  minCount: number;
  maxSize: number;
  target: Target;
  /** The most itemsets that are worth finding. */
  limit: number;
  tuning: Tuning;
  /** What pass one hashed, for the PCY family. */
  firstPass: { tables: Uint32Array[]; pairs: number; itemHashes: Uint32Array; stage: StageReport | undefined };
  warn(message: string): void;
}

export interface Found {
  /** Every frequent itemset up to `maxSize`, and perhaps larger ones; or if `condensed`, those of the target. */
  itemsets: Dataset<Families>;
  condensed?: boolean;
  plan: string;
  partitions: number;
  approximate?: boolean;
  candidates?: number;
  falsePositives?: number;
}

export type Algorithm = (problem: Problem) => Promise<Found>;

export const TOO_MANY = 'TOO_MANY';
const FEWER = 'Raise the support, or use --max-size, --closed or --top';

export function tooManyResults(limit: number): UsageError {
  return new UsageError(
    `There are more than ${formatCount(limit)} results. ${FEWER}; --max-results moves the limit.`,
    TOO_MANY,
  );
}

/** The bytes of itemsets that the driver may hold. They are copied a few times on their way. */
export const heldBytes = ({ settings }: Context): number => Math.min(2 ** 30, settings.memory / 8);

export function tooManyToHold(): UsageError {
  const cure = `${FEWER}, or raise --memory. Mining with --algorithm auto streams its itemsets.`;
  return new UsageError(`There are too many itemsets to hold in memory. ${cure}`, TOO_MANY);
}

/** Itemsets gathered on the driver, within its share of the memory. */
export class Held {
  readonly blocks: Itemsets[] = [];
  count = 0;
  private bytes = 0;

  constructor(
    private readonly context: Context,
    private readonly limit: number,
  ) {}

  add(itemsets: Itemsets): Itemsets {
    this.count += rowCount(itemsets);
    this.bytes += rowBytes(itemsets) + itemsets.counts.byteLength;
    if (this.count > this.limit) throw tooManyResults(this.limit);
    if (this.bytes > heldBytes(this.context)) throw tooManyToHold();
    this.blocks.push(itemsets);
    return itemsets;
  }

  async addAll(families: Dataset<Families>, maxSize: number): Promise<this> {
    const most = Math.min(this.limit, heldBytes(this.context) / 12);
    await families.mapPartitions(spellOut, maxSize, most, most === this.limit).each((itemsets) => this.add(itemsets));
    return this;
  }

  toDataset(): Dataset<Families> {
    const blocks = this.blocks.flatMap((itemsets) =>
      rowCount(itemsets) > 1 << 15 ? [...expand(itemsets, ALL_SIZES)] : [itemsets],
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
    yield* expand(families, { minSize: 1, maxSize });
  }
}

/** Each task sends back a vector of counts, so large vectors call for few tasks. */
export function forVectorsOf(bytes: number, baskets: Dataset<Rows>): Dataset<Rows> {
  return baskets.coalesce(
    Math.max(baskets.context.workers, Math.min(baskets.partitions, Math.floor((32 << 20) / (bytes + 1)))),
  );
}

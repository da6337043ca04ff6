// What every algorithm is given and gives back.
import type { Context, Dataset } from '../engine/index.js';
import type { Scan } from '../input/baskets/count-items.js';
import type { LocalMiner } from '../mining/local-miners.js';
import type { Families, Target } from '../model/results/itemsets.js';
import type { Rows } from '../model/rows.js';
import { MOST_KERNEL_BYTES } from '../wasm/kernel.js';
import type { UnreadInput } from './first-pass.js';

/** The options that only some algorithms read. */
export interface Tuning {
  localMiner: LocalMiner;
  keepPartitions: boolean;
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
  firstPass: { tables: Uint32Array[]; pairs: number; itemHashes: Uint32Array; stage: string };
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

/** The default export of an algorithm's file in jobs/. */
export interface Algorithm {
  /** The options that it reads. The others are refused. */
  takes?: (keyof Tuning)[];
  /** By default, pass one only counts the items. */
  passOne?(input: UnreadInput, tuning: Tuning): Promise<Scan>;
  mine(problem: Problem): Promise<Found>;
}

/** The bytes that a kernel may plan on in one task. */
export const kernelMemory = ({ resources }: Context): number => Math.min(resources.taskMemory, MOST_KERNEL_BYTES);

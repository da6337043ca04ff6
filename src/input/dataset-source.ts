// A user's dataset of baskets as the input of a miner. It is computed once, and kept as the text that a scan reads.
import { type Context, currentTask } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { UsageError } from '../model/errors.js';
import { Kernel } from '../wasm/kernel.js';
import type { BasketSource, OpenedInput } from './basket-source.js';
import { cleaningFor } from './cleaning.js';
import { ItemScanner, type ScanPlan } from './item-scanner.js';
import type { BasketDataset, InputOptions } from './options.js';
import { RecordBatch } from './record-batch.js';
import type { Scanned } from './scan.js';

const BLOCK_CHARACTERS = 1 << 17;
/** No item. A batch has room for a cell in every two bytes, and a basket needs one. */
const BLANK = ' ';

interface PackedBaskets {
  /** The items, each followed by one byte. */
  text: Uint8Array;
  /** The bytes of each item, and the items of each basket. */
  itemBytes: Uint32Array;
  basketSizes: Uint32Array;
}

function notABasket(value: unknown, index: number): UsageError {
  const place = `Record ${index + 1} of partition ${currentTask().partition}`;
  return new UsageError(
    typeof value === 'string'
      ? `${place} is a string, not a basket. Split it into an array of items first.`
      : `${place} is not a list of strings or numbers. After groupByKey, take the baskets with .values().`,
  );
}

function pack(items: string[], basketSizes: number[]): PackedBaskets {
  const joined = `${items.join('\n')}\n`;
  const text = Buffer.from(joined);
  const itemBytes = new Uint32Array(items.length);
  const isAscii = text.length === joined.length;
  for (let i = 0; i < items.length; i++) itemBytes[i] = isAscii ? items[i].length : Buffer.byteLength(items[i]);
  return { text, itemBytes, basketSizes: new Uint32Array(basketSizes) };
}

export function* packBaskets(baskets: Iterable<unknown>): Generator<PackedBaskets> {
  const items: string[] = [];
  const sizes: number[] = [];
  let characters = 0;
  let index = 0;
  for (const basket of baskets) {
    if (typeof basket !== 'object' || basket === null || !(Symbol.iterator in basket)) throw notABasket(basket, index);
    const first = items.length;
    for (const item of basket as Iterable<unknown>) {
      if (item != null && typeof item !== 'string' && typeof item !== 'number') throw notABasket(basket, index);
      const text = String(item ?? '') || BLANK;
      characters += text.length + 1;
      items.push(text);
    }
    if (items.length === first) items.push(BLANK);
    characters += BLANK.length;
    sizes.push(items.length - first);
    index++;
    if (characters < BLOCK_CHARACTERS) continue;
    yield pack(items, sizes);
    items.length = sizes.length = characters = 0;
  }
  if (sizes.length > 0) yield pack(items, sizes);
}

export const sizeOfBlock = ({ text, basketSizes }: PackedBaskets): [bytes: number, baskets: number] => [
  text.length,
  basketSizes.length,
];

export const isBefore = ([, index]: [unknown, number], limit: number): boolean => index < limit;

/** A sample is the first baskets of every block. */
export function* scanPacked(blocks: Iterable<PackedBaskets>, plan: ScanPlan): Generator<Scanned> {
  const kernel = Kernel.acquire();
  try {
    const batch = new RecordBatch(kernel);
    const scanner = new ItemScanner(kernel, plan, () => {});
    for (const { text, itemBytes, basketSizes } of blocks) {
      batch.load(text, itemBytes, basketSizes.subarray(0, Math.ceil(plan.share * basketSizes.length)));
      yield* scanner.scan(batch);
    }
    yield* scanner.finish(0);
  } finally {
    kernel.release();
  }
}

export async function openDataset(
  context: Context,
  dataset: BasketDataset,
  options: InputOptions & { partitions?: number },
): Promise<OpenedInput> {
  const { limit, partitions = dataset.partitions } = options;
  const cleaning = await cleaningFor(context, options);
  const limited = limit === undefined ? dataset : dataset.zipWithIndex().filter(isBefore, limit).keys();
  const spread = partitions > limited.partitions ? limited.repartition(partitions) : limited.coalesce(partitions);
  const packed = spread.mapPartitions(packBaskets).cache();
  const sizes = await packed.map(sizeOfBlock).named('gather baskets').collect();
  const source: BasketSource = {
    tables: [],
    cleaning,
    bytes: sumOf(sizes.map(([bytes]) => bytes)),
    baskets: sumOf(sizes.map(([, baskets]) => baskets)),
    partitions,
    leftOut: () => ({ skippedRows: 0, rowsWithoutKey: 0 }),
    roundShare: (share) => share,
    scan: (plan) => packed.mapPartitions(scanPacked, plan),
  };
  return { read: (work) => work(source) };
}

// A user's dataset of baskets as the input of a miner. It is computed once, and kept as a packed column.

import { type Context, currentTask } from '../../engine/index.js';
import { sumOf } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { Kernel } from '../../wasm/kernel.js';
import { RowList } from '../../wasm/read/columns/columns.js';
import { ColumnLoader, type PackedColumn, RowPacker } from '../formats/packed-columns.js';
import { itemsOfBasket } from '../formats/packed-files.js';
import type { BasketDataset, InputOptions } from '../options.js';
import { type BasketSource, keptIf, type OpenedInput } from './basket-source.js';
import { ItemScanner, type Scanned, type ScanPlan } from './item-scanner.js';
import { cleaningFor } from './side-files/cleaning.js';
import { withLevels } from './side-files/levels-source.js';

function notABasket(value: unknown, index: number): UsageError {
  const place = `Record ${index + 1} of partition ${currentTask().partition}`;
  return new UsageError(
    typeof value === 'string'
      ? `${place} is a string, not a basket. Split it into an array of items first.`
      : `${place} is not a list of strings or numbers. After groupByKey, take the baskets with .values().`,
  );
}

export function* packBaskets(baskets: Iterable<unknown>): Generator<PackedColumn> {
  const packer = new RowPacker([0]);
  const take = (): PackedColumn => packer.take().columns.get(0) as PackedColumn;
  let index = 0;
  for (const basket of baskets) {
    const items = itemsOfBasket(basket);
    if (!items) throw notABasket(basket, index);
    packer.add([items]);
    index++;
    if (packer.isFull) yield take();
  }
  if (packer.rows > 0) yield take();
}

export const sizeOfBlock = ({ text, lists }: PackedColumn): [bytes: number, baskets: number] => [
  text.length,
  lists.length,
];

export const isBefore = ([, index]: [unknown, number], limit: number): boolean => index < limit;

/** A sample is the first baskets of every block. */
export function scanPacked(blocks: Iterable<PackedColumn>, plan: ScanPlan): Iterable<Scanned> {
  const reject = (): never => {
    throw new UsageError('A basket of the dataset has an item that is longer than 64 KiB. Shorten it.');
  };
  return Kernel.during(function* (kernel) {
    const [scanner, loader, rows] = [new ItemScanner(kernel, plan), new ColumnLoader(kernel), new RowList(kernel)];
    for (const block of blocks) {
      rows.selectAll(Math.ceil(plan.share * block.lists.length));
      yield* scanner.scanLists(loader.load(block), rows, reject);
    }
    yield* scanner.finish(0);
  });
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
    scan: async (plan, isKept) => keptIf(isKept, packed.mapPartitions(scanPacked, plan)),
  };
  return withLevels(context, { read: (work) => work(source) }, options, cleaning);
}

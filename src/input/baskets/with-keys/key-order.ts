// Sorts baskets by their --basket cells. Grouping leaves them in an order that depends on the partitions.

import type { Dataset } from '../../../engine/index.js';
import { indexes, sumOf } from '../../../model/arrays.js';
import { type CellKeys, type KeyedRows, type KeyShape, pickBaskets } from '../../../model/keyed-rows.js';
import { MAX_PARTITIONS } from '../../../model/limits.js';
import { concatRagged, type Elements, pickRows } from '../../../model/ragged.js';
import { BLOCK_ITEMS, type Rows, RowsBuilder, rowCount } from '../../../model/rows.js';
import { compareRows, sortedOrder } from '../../../wasm/common/row-order.js';
import { NEXT_COLUMN } from '../../../wasm/kernels.generated.js';

type Block = KeyedRows<Elements, CellKeys>;

const NOT_A_NUMBER = 2 ** 31;
/** What a task holds to sort a basket: two copies of it, and of its key in words too. */
const weightOf = ({ offsets, items, keys }: Block, row: number): number =>
  80 +
  2 * items.BYTES_PER_ELEMENT * (offsets[row + 1] - offsets[row]) +
  8 * (keys.offsets[row + 1] - keys.offsets[row]);
const WEIGHT_PER_SAMPLE = 1 << 17;
const MOST_RANGE_WEIGHT = 64 << 20;

function pushCell(words: RowsBuilder, bytes: Uint8Array, start: number, end: number): void {
  let digits = start;
  while (digits < end && bytes[digits] >= 0x30 && bytes[digits] <= 0x39) digits++;
  words.push(digits === end ? end - start : NOT_A_NUMBER);
  for (let at = start; at < end; at += 3) {
    let word = 0;
    for (let i = at; i < at + 3; i++) word = (word << 9) | (i < end ? bytes[i] + 1 : 0);
    words.push(word);
  }
  words.push(0);
}

/** Rows that sort as the keys are to: cell by cell, digits alone by their length first, and then by their bytes. */
function sortWords({ offsets, items }: CellKeys): Rows {
  const words = new RowsBuilder();
  for (let row = 1; row < offsets.length; row++) {
    for (let start = offsets[row - 1], end = start; end <= offsets[row]; end++) {
      if (end < offsets[row] && items[end] !== NEXT_COLUMN) continue;
      pushCell(words, items, start, end);
      start = end + 1;
    }
    words.endRow();
  }
  return words.take();
}

/** Each key of the sample stands for baskets of the same weight. */
export function* sampleKeys(blocks: Iterable<Block>): Generator<CellKeys> {
  let weight = WEIGHT_PER_SAMPLE / 2;
  for (const block of blocks) {
    const sampled: number[] = [];
    for (let row = 0; row + 1 < block.offsets.length; row++)
      for (weight += weightOf(block, row); weight >= WEIGHT_PER_SAMPLE; weight -= WEIGHT_PER_SAMPLE) sampled.push(row);
    if (sampled.length > 0) yield pickRows(block.keys, sampled);
  }
}

function rangeOf(words: Rows, row: number, bounds: Rows): number {
  let [low, high] = [0, rowCount(bounds)];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compareRows(bounds, middle, words, row) <= 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function* routeToRanges(blocks: Iterable<Block>, bounds: Rows): Generator<[number, Block]> {
  for (const block of blocks) {
    const words = sortWords(block.keys);
    const members = indexes(rowCount(bounds) + 1).map((): number[] => []);
    for (let row = 0; row + 1 < block.offsets.length; row++) members[rangeOf(words, row, bounds)].push(row);
    for (const [range, rows] of members.entries()) if (rows.length > 0) yield [range, pickBaskets(block, rows)];
  }
}

export function* sortRange(partition: Iterable<Block>): Generator<Block> {
  const blocks = [...partition];
  if (blocks.length === 0) return;
  const all = { ...concatRagged(blocks), keys: concatRagged(blocks.splice(0).map(({ keys }) => keys)) };
  const order = sortedOrder(sortWords(all.keys));
  for (let start = 0, end = 0; start < order.length; start = end) {
    for (let weight = 0; end < order.length && weight < 16 * BLOCK_ITEMS; ) weight += weightOf(all, order[end++]);
    yield pickBaskets(all, order.subarray(start, end));
  }
}

async function sortByCells(baskets: Dataset<Block>): Promise<Dataset<Block>> {
  const { context } = baskets;
  const samples = await baskets.mapPartitions(sampleKeys).named('sample keys').collect();
  const weight = WEIGHT_PER_SAMPLE * sumOf(samples.map(({ offsets }) => offsets.length - 1));
  const fitting = Math.ceil(weight / Math.min(MOST_RANGE_WEIGHT, context.resources.taskMemory / 3));
  const ranges = Math.min(MAX_PARTITIONS, Math.max(fitting, Math.min(context.workers, Math.floor(weight / 2 ** 20))));
  if (ranges <= 1) return baskets.coalesce(1).mapPartitions(sortRange);
  const words = sortWords(concatRagged(samples));
  const order = sortedOrder(words);
  const cuts = indexes(ranges - 1).map((cut) => order[Math.floor(((cut + 1) * order.length) / ranges)]);
  const routed = baskets.mapPartitions(routeToRanges, await context.broadcast(pickRows(words, cuts)));
  return routed.named('route to sorted ranges').partitionBy(ranges, Number).values().mapPartitions(sortRange);
}

/** Baskets that have a row each are in the order of those already. */
export async function inKeyOrder<T extends KeyedRows<Elements>>(
  baskets: Dataset<T>,
  shape: KeyShape,
): Promise<Dataset<T>> {
  return 'cells' in shape
    ? ((await sortByCells(baskets as unknown as Dataset<Block>)) as unknown as Dataset<T>)
    : baskets;
}

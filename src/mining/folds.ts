// Deals baskets into folds, and picks the item of each that is to be hidden. The draws follow from the seed and from a
// basket's items, so they do not depend on the order of the baskets or on the partitions. Equal baskets are brought
// together first, so that each copy gets draws of its own.
import { hashRun, mix32 } from '../model/hash.js';
import { Random } from '../model/random.js';
import { concatItemsets, type Itemsets } from '../model/results/itemsets.js';
import { batchesOf, concatRows, type Rows, RowsBuilder, rowAt, rowCount } from '../model/rows.js';
import { compareRows, sortedOrder } from '../wasm/common/row-order.js';

export interface Split {
  folds: number;
  seed: number;
  /** If present, 1 for each item that may be hidden. */
  hideable?: Uint8Array;
}

/** Baskets of one fold. */
export interface FoldBlock extends Rows {
  fold: number;
  /** For each basket, the item to hide, or -1 if it cannot be tested. */
  hidden: Int32Array;
}

const ROUTED_AT_ONCE = 1 << 20;

/** Each different row, with how many copies of it there are. */
function* distinct(rows: Rows, counts?: Uint32Array): Generator<[row: number, copies: number]> {
  const order = sortedOrder(rows);
  for (let place = 0; place < order.length; ) {
    const row = order[place];
    let copies = 0;
    for (; place < order.length && compareRows(rows, row, rows, order[place]) === 0; place++)
      copies += counts?.[order[place]] ?? 1;
    yield [row, copies];
  }
}

const hashOfRow = ({ offsets, items }: Rows, row: number): number =>
  mix32(hashRun(items, offsets[row], offsets[row + 1]));

export function* routeEqualBaskets(blocks: Iterable<Rows>, partitions: number): Generator<[number, Itemsets]> {
  for (const batch of batchesOf(blocks, ROUTED_AT_ONCE)) {
    const rows = concatRows(batch);
    const builders = Array.from({ length: partitions }, () => RowsBuilder.like(rows));
    for (const [row, copies] of distinct(rows)) builders[hashOfRow(rows, row) % partitions].copyRow(rows, row, copies);
    for (const [partition, builder] of builders.entries())
      if (builder.rows > 0) yield [partition, builder.takeWithCounts()];
  }
}

export function* dealIntoFolds(blocks: Iterable<Itemsets>, { folds, seed, hideable }: Split): Generator<FoldBlock> {
  const baskets = concatItemsets([...blocks]);
  const builders = Array.from({ length: folds }, () => RowsBuilder.like(baskets));
  const take = (fold: number): FoldBlock => {
    const { counts, ...rows } = builders[fold].takeWithCounts();
    return { ...rows, fold, hidden: new Int32Array(counts.buffer) };
  };
  for (const [row, copies] of distinct(baskets, baskets.counts)) {
    const items = rowAt(baskets, row);
    const choices = hideable ? items.filter((item) => hideable[item]) : items;
    const isTested = items.length > 1 && choices.length > 0;
    const random = new Random(seed, hashOfRow(baskets, row));
    for (let copy = 0; copy < copies; copy++) {
      const fold = random.between(0, folds - 1);
      builders[fold].copyRow(baskets, row, isTested ? choices[random.between(0, choices.length - 1)] : -1);
      if (builders[fold].full) yield take(fold);
    }
  }
  for (let fold = 0; fold < folds; fold++) if (builders[fold].rows > 0) yield take(fold);
}

/** The baskets that are tested, each without its hidden item, and those items. */
export function questionsOf(block: FoldBlock): [baskets: Rows, hidden: Uint32Array] {
  const { offsets, items, hidden } = block;
  const builder = RowsBuilder.like(block);
  for (let row = 0; row < rowCount(block); row++) {
    if (hidden[row] < 0) continue;
    for (let at = offsets[row]; at < offsets[row + 1]; at++) if (items[at] !== hidden[row]) builder.push(items[at]);
    builder.endRow(hidden[row]);
  }
  const { counts, ...baskets } = builder.takeWithCounts();
  return [baskets, counts];
}

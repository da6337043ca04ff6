// Counts given itemsets, each among only the baskets that hold its rarest item. That item leads the itemset, and the
// others are its partners.
import { type Rows, RowsBuilder, rowAt, rowCount } from '../../../model/rows.js';
import { Kernel } from '../../kernel.js';
import { projectBaskets } from './partners.js';

export interface LedItemsets {
  /** Sorted. Each has two or more ranks, in descending order. */
  itemsets: Rows;
  /** Item `b` leads those from `firsts[b]` up to `firsts[b + 1]`. */
  firsts: Uint32Array;
  /** By item. */
  partners: Rows;
}

export function byLeader(itemsets: Rows, itemCount: number): LedItemsets {
  const { offsets, items } = itemsets;
  const firsts = new Uint32Array(itemCount + 1);
  const partners = new RowsBuilder(itemCount);
  const lastLeader = new Int32Array(itemCount).fill(-1);
  for (let leader = 0, row = 0; leader < itemCount; leader++) {
    const start = partners.length;
    while (row < rowCount(itemsets) && items[offsets[row]] === leader) row++;
    for (let at = offsets[firsts[leader]]; at < offsets[row]; at++) {
      if (items[at] !== leader && lastLeader[items[at]] !== leader) partners.push(items[at]);
      lastLeader[items[at]] = leader;
    }
    // A lone partner would get no bitset, so it is listed twice.
    if (partners.length === start + 1) partners.push(partners.soFar.items[start]);
    partners.endRow();
    rowAt(partners.soFar, leader).sort();
    firsts[leader + 1] = row;
  }
  return { itemsets, firsts, partners: partners.take() };
}

/** How many baskets of all the batches hold each itemset. */
export function countLed(batches: Iterable<Rows[]>, { itemsets, firsts, partners }: LedItemsets): Uint32Array {
  using kernel = Kernel.acquire();
  const { call } = kernel;
  const { offsets } = partners;
  const [, partnersAt, itemCount] = kernel.putRows([partners]);
  const counter = call.newCounter(...kernel.putRows([itemsets]), itemCount);
  const counts = kernel.zeros(4 * rowCount(itemsets));
  const mark = call.arenaMark();
  for (const baskets of batches) {
    const [[, projected]] = projectBaskets(baskets, partners, 1);
    for (let item = 0, pieces = kernel.put(projected); item < itemCount; item++) {
      const [own, count] = [partnersAt + 4 * offsets[item], offsets[item + 1] - offsets[item]];
      if (count > 0)
        pieces = call.countAmongPartners(counter, firsts[item], firsts[item + 1], own, count, pieces, counts);
    }
    call.releaseArena(mark);
  }
  return kernel.uints(counts, rowCount(itemsets)).slice();
}

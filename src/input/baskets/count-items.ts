// One pass over the baskets that counts their items, and the baskets as ranks of the frequent ones.

import type { Context, Dataset } from '../../engine/index.js';
import { indexes } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { MAX_BASKETS } from '../../model/limits.js';
import { option } from '../../model/options/spelling.js';
import type { Counted } from '../../model/results/results.js';
import { grown, type Rows } from '../../model/rows.js';
import { formatCount } from '../../model/text.js';
import { addTables } from '../../wasm/mine/pair-buckets.js';
import { ranksBelow, recode } from '../../wasm/mine/recode.js';
import { ItemCountSums, type ItemCounts, placesIn } from '../../wasm/read/baskets/dictionary.js';
import type { BasketSource } from './basket-source.js';
import { isTag, itemOfKey, keysOf, listOfKeys } from './item-keys.js';
import { ADMITTED, type Scanned, type ScannedBlock, type ScanPlan, type ScanTotals } from './item-scanner.js';

export interface Scan {
  source: BasketSource;
  scanned: Dataset<Scanned>;
  plan: ScanPlan;
  /** The name of the stage. */
  stage: string;
  baskets: number;
  rows: number;
  pairs: number;
  skippedRows: number;
  /** The admitted items. Every item that is not here has a count of at most `highestUncounted`. */
  items: ItemCounts;
  highestUncounted: number;
  /** They stop at a count that no item can pass. */
  bucketCounts: Uint32Array;
  pairTables: Uint32Array;
  /** The baskets and the items at the lowest threshold that the scan allows, if they are at hand. */
  ranked?: { baskets: Dataset<Rows>; vocabulary: Vocabulary };
}

/** The frequent items, commonest first. An item's rank is its index in these. */
export interface Vocabulary {
  keys: string[];
  items: string[];
  counts: Uint32Array;
  hashes: Uint32Array;
}

const MAX_COUNTED_ITEMS = 16_000_000;

type Summarised = ScanTotals & { items: Uint8Array };

export function* summarise(records: Iterable<Scanned>): Generator<Summarised> {
  const lists: Uint8Array[] = [];
  for (const record of records) {
    if ('newItems' in record) lists.push(record.newItems);
    else yield { ...record, items: Buffer.concat(lists.splice(0)) };
  }
}

/** Each item of a scanned partition with its count there. */
export function* countedItems(records: Iterable<Scanned>): Generator<Counted> {
  for (const { items, itemCounts } of summarise(records)) {
    const keys = keysOf(items);
    for (let id = 0; id < keys.length; id++) if (itemCounts[id] > 0) yield [itemOfKey(keys[id]), itemCounts[id]];
  }
}

export async function runScan(context: Context, source: BasketSource, plan: ScanPlan): Promise<Scan> {
  const scanned = await source.scan(await context.broadcast(plan), plan.keepsBaskets);
  const { tables = 0, buckets = 0 } = plan.pairTables ?? {};
  const stage = plan.keepsBaskets ? `count items${tables > 0 ? ' and hash pairs' : ''}` : 'sample items';
  const scan: Omit<Scan, 'items'> = {
    ...{ source, plan, scanned, stage },
    ...{ baskets: 0, rows: 0, pairs: 0, skippedRows: 0, highestUncounted: 0 },
    // A fresh page that is read before it is written faults twice.
    bucketCounts: new Uint32Array(plan.admitted.length).fill(0),
    pairTables: new Uint32Array(tables * buckets),
  };
  const summaries = scan.scanned.mapPartitions(summarise).named(stage);
  using sums = new ItemCountSums();
  for await (const totals of summaries) addTotals(scan, totals, sums);
  if (scan.baskets > MAX_BASKETS)
    throw new UsageError(`There are more than ${formatCount(MAX_BASKETS)} baskets. Use ${option('limit')}.`);
  scan.skippedRows += source.leftOut().skippedRows;
  scan.highestUncounted = highestOutside(plan.admitted, scan.bucketCounts);
  return { ...scan, items: sums.totals() };
}

function addTotals(scan: Omit<Scan, 'items'>, totals: Summarised, sums: ItemCountSums): void {
  for (const figure of ['baskets', 'rows', 'pairs', 'skippedRows'] as const) scan[figure] += totals[figure];
  addTables(scan.bucketCounts, totals.bucketCounts);
  addTables(scan.pairTables, totals.pairTables);
  if (sums.add(totals.items, totals.itemCounts) <= MAX_COUNTED_ITEMS) return;
  throw new UsageError(
    `More than ${formatCount(MAX_COUNTED_ITEMS)} different items may be frequent. Raise the threshold.`,
  );
}

function highestOutside(admitted: Int32Array, bucketCounts: Uint32Array): number {
  let highest = 0;
  for (let bucket = 0; bucket < admitted.length; bucket++)
    if (bucketCounts[bucket] > highest && !admitted[bucket]) highest = bucketCounts[bucket];
  return highest;
}

export const everyItem = (): Int32Array => new Int32Array(2).fill(ADMITTED);
/** The part of a plan that keeps all of the input. */
export const everyBasket = () => ({ admitted: everyItem(), keepsBaskets: true, keepsEveryRow: true });

function firstItems({ keys, items, counts, hashes }: Vocabulary, minCount: number): Vocabulary {
  const end = counts.findLastIndex((count) => count >= minCount) + 1;
  const texts = { keys: keys.slice(0, end), items: items.slice(0, end) };
  return { ...texts, counts: counts.slice(0, end), hashes: hashes.slice(0, end) };
}

export function vocabularyOf(scan: Scan, minCount: number): Vocabulary {
  if (scan.ranked) return firstItems(scan.ranked.vocabulary, minCount);
  const { list, counts, hashes } = scan.items;
  const allKeys = keysOf(list);
  const frequent: number[] = [];
  for (let id = 0; id < counts.length; id++) if (counts[id] >= minCount && !isTag(allKeys[id])) frequent.push(id);
  frequent.sort((a, b) => counts[b] - counts[a] || (allKeys[a] < allKeys[b] ? -1 : 1));
  const keys = frequent.map((id) => allKeys[id]);
  return {
    keys,
    items: keys.map(itemOfKey),
    counts: new Uint32Array(frequent.map((id) => counts[id])),
    hashes: new Uint32Array(frequent.map((id) => hashes[id])),
  };
}

/** The groups that have a basket, in the order of their names, each with its tag's key. */
export function groupsOf({ items: { list, counts } }: Scan): { key: string; group: string; baskets: number }[] {
  const keys = keysOf(list);
  return indexes(counts.length)
    .filter((id) => counts[id] > 0 && isTag(keys[id]))
    .map((id) => ({ key: keys[id], group: itemOfKey(keys[id]).slice(1), baskets: counts[id] }))
    .sort((a, b) => (a.group < b.group ? -1 : 1));
}

/** Each block with the place of each of its ids among the `frequent`, or -1. */
function* withRanks(records: Iterable<Scanned>, frequent: Uint8Array): Generator<[ScannedBlock, Int32Array]> {
  let ranks = new Int32Array(0);
  let known = 0;
  for (const record of records) {
    if (!('newItems' in record)) {
      known = 0;
      continue;
    }
    const more = placesIn(frequent, record.newItems);
    ranks = grown(ranks, known + more.length);
    ranks.set(more, known);
    known += more.length;
    yield [record, ranks.subarray(0, known)];
  }
}

export function* rankItems(
  records: Iterable<Scanned>,
  frequent: Uint8Array,
  frequentCount: number,
  sorts = true,
): Generator<Rows> {
  for (const [block, ranks] of withRanks(records, frequent))
    if (!block.valued) yield recode(block, ranks, frequentCount, sorts);
}

/** The blocks of baskets, or those with their values, each with the ranks of its ids. */
export function* blocksWithRanks(
  records: Iterable<Scanned>,
  frequent: Uint8Array,
  areValued: boolean,
): Generator<[Rows, Int32Array]> {
  for (const [block, ranks] of withRanks(records, frequent))
    if (areValued === Boolean(block.valued)) yield [block.valued ?? block, ranks];
}

/** The baskets as ascending ranks. There are `scan.rows` of them, some of which may now be empty. */
export async function rankedBaskets(context: Context, scan: Scan, { keys }: Vocabulary): Promise<Dataset<Rows>> {
  return scan.scanned.mapPartitions(rankItems, await context.broadcast(listOfKeys(keys)), keys.length);
}

/** The baskets as places among some items, in any order. */
export async function basketsAmong(context: Context, scan: Scan, keys: string[]): Promise<Dataset<Rows>> {
  return scan.scanned.mapPartitions(rankItems, await context.broadcast(listOfKeys(keys)), keys.length, false);
}

/** As `rankedBaskets`, for the vocabulary of a threshold, whose ranks are the first of any lower one's. */
export async function frequentRanks(context: Context, scan: Scan, vocabulary: Vocabulary): Promise<Dataset<Rows>> {
  return scan.ranked?.baskets.map(ranksBelow, vocabulary.keys.length) ?? rankedBaskets(context, scan, vocabulary);
}

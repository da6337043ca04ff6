// Pass one of every algorithm: count the items, and store the baskets as ranks of the frequent ones.
//
// A small sample shows which hash buckets may hold a frequent item. The full pass counts those buckets' items one by
// one, and only totals the other buckets. If one of those totals reaches the threshold after all, it is repeated.
import type { Context } from '../src/engine/context.js';
import type { Dataset } from '../src/engine/dataset.js';
import { UsageError } from '../src/engine/errors.js';
import type { StageReport } from '../src/engine/reports.js';
import type { BasketSource } from '../src/input/basket-source.js';
import { type AddCounts, type ItemCounts, placesIn, sumItemCounts } from '../src/input/item-counts.js';
import { itemOfKey, keysOf, listOfKeys } from '../src/input/item-keys.js';
import { ADMITTED, hashItems, type ScanPlan, type ScanTotals } from '../src/input/item-scanner.js';
import type { Scanned } from '../src/input/scan.js';
import { addVectors } from '../src/mining/itemsets.js';
import { Kernel } from '../src/mining/kernel.js';
import { addTables } from '../src/mining/pair-buckets.js';
import { recode } from '../src/mining/recode.js';
import { grown, type Rows } from '../src/mining/rows.js';
import { formatCount, plural } from '../src/output/text.js';

/** The count from which an itemset is frequent, given the number of baskets. */
export type Threshold = (baskets: number) => number;

/** Sizes the PCY family's tables, given estimates of the pairs in all baskets and of the threshold. */
export type PairTableSizer = (
  pairs: number,
  minCount: number,
  partitions: number,
) => { tables: number; buckets: number };

export interface Scan {
  source: BasketSource;
  scanned: Dataset<Scanned>;
  plan: ScanPlan;
  stage: StageReport | undefined;
  baskets: number;
  rows: number;
  pairs: number;
  skippedRows: number;
  /** The admitted items. Every item that is not here has a count of at most `highestUncounted`. */
  items: ItemCounts;
  highestUncounted: number;
  bucketCounts: Float64Array;
  pairTables: Uint32Array;
}

/** The frequent items, commonest first. An item's rank is its index in these. */
export interface Vocabulary {
  keys: string[];
  items: string[];
  counts: Uint32Array;
  hashes: Uint32Array;
}

/** Counts are 32-bit integers in the kernels. */
const MAX_BASKETS = 2 ** 31 - 1;
const MAX_COUNTED_ITEMS = 16_000_000;
/** Below this size, counting every item costs less than a stage to avoid it. */
const SMALL_INPUT_BYTES = 6 << 20;
/** The count that a just frequent item should have in the sample. */
const SAMPLED_COUNT = 150;
const TYPICAL_ITEM_BYTES = 6;

type Summarised = ScanTotals & { items: Uint8Array };

export function* summarise(records: Iterable<Scanned>): Generator<Summarised> {
  const lists: Uint8Array[] = [];
  for (const record of records) {
    if ('newItems' in record) lists.push(record.newItems);
    else yield { ...record, items: Buffer.concat(lists) };
  }
}

async function runScan(context: Context, source: BasketSource, plan: ScanPlan): Promise<Scan> {
  const records = source.scan(await context.broadcast(plan));
  const { tables = 0, buckets = 0 } = plan.pairTables ?? {};
  const scan: Omit<Scan, 'items'> = {
    ...{ source, plan, scanned: plan.keepsBaskets ? records.cache() : records, stage: undefined },
    ...{ baskets: 0, rows: 0, pairs: 0, skippedRows: source.skippedRows, highestUncounted: 0 },
    bucketCounts: new Float64Array(plan.admitted.length),
    pairTables: new Uint32Array(tables * buckets),
  };
  const name = plan.keepsBaskets ? `count items${tables > 0 ? ' and hash pairs' : ''}` : 'sample items';
  const summaries = scan.scanned.mapPartitions(summarise).named(name);
  const items = await sumItemCounts((addCounts) => summaries.each((totals) => addTotals(scan, totals, addCounts)));
  if (scan.baskets > MAX_BASKETS)
    throw new UsageError(`There are more than ${formatCount(MAX_BASKETS)} baskets. Use --limit.`);
  scan.stage = context.stages.at(-1);
  scan.highestUncounted = highestOutside(plan.admitted, scan.bucketCounts);
  return { ...scan, items };
}

function addTotals(scan: Omit<Scan, 'items'>, totals: Summarised, addCounts: AddCounts): void {
  for (const figure of ['baskets', 'rows', 'pairs', 'skippedRows'] as const) scan[figure] += totals[figure];
  addVectors(scan.bucketCounts, totals.bucketCounts);
  addTables(scan.pairTables, totals.pairTables);
  if (addCounts(totals.items, totals.itemCounts) <= MAX_COUNTED_ITEMS) return;
  throw new UsageError(
    `More than ${formatCount(MAX_COUNTED_ITEMS)} different items may be frequent. Raise the threshold.`,
  );
}

/** No bucket is admitted but those of replaced items, whose counts move from one bucket to another. */
function emptyFilter({ bytes, partitions, cleaning }: BasketSource, minCount: number): Int32Array {
  const wanted = Math.min((8 * bytes) / TYPICAL_ITEM_BYTES / minCount, bytes / partitions / 4, 1 << 22);
  const bits = Math.max(12, Math.ceil(Math.log2(wanted + 1)));
  const admitted = new Int32Array(2 ** bits);
  const replaced = cleaning.replacements.flat().filter((item) => item !== null);
  for (const hash of Kernel.use((kernel) => hashItems(kernel, replaced))) admitted[hash >>> (32 - bits)] = ADMITTED;
  return admitted;
}

function admitFrom({ plan, bucketCounts }: Scan, least: number): Int32Array {
  const admitted = plan.admitted.slice();
  for (let bucket = 0; bucket < admitted.length; bucket++)
    if (bucketCounts[bucket] >= least) admitted[bucket] = ADMITTED;
  return admitted;
}

function highestOutside(admitted: Int32Array, bucketCounts: Float64Array): number {
  let highest = 0;
  for (let bucket = 0; bucket < admitted.length; bucket++)
    if (!admitted[bucket]) highest = Math.max(highest, bucketCounts[bucket]);
  return highest;
}

export const everyItem = (): Int32Array => new Int32Array(2).fill(ADMITTED);

export async function scanBaskets(
  context: Context,
  source: BasketSource,
  threshold: Threshold,
  sizer?: PairTableSizer,
): Promise<Scan> {
  const plan: ScanPlan = { cleaning: source.cleaning, share: 1, admitted: everyItem(), keepsBaskets: true };
  if (source.bytes > SMALL_INPUT_BYTES || sizer) {
    const guess = threshold(Math.ceil(source.baskets));
    const wantedShare = Math.max(SAMPLED_COUNT / guess, 0.01);
    const share = wantedShare > 0.3 ? 1 : source.roundShare(wantedShare);
    const sample = await runScan(context, source, {
      ...plan,
      share,
      admitted: emptyFilter(source, guess),
      keepsBaskets: false,
    });
    const minCount = threshold(Math.round(sample.baskets / share));
    const expected = minCount * share;
    plan.admitted = admitFrom(sample, share === 1 ? minCount : expected - 4.5 * Math.sqrt(expected));
    plan.pairTables = sizer?.(sample.pairs / share, minCount, source.partitions);
    const admitted = plan.admitted.filter(Boolean).length;
    context.note(
      `${formatCount(admitted)} of ${formatCount(plan.admitted.length)} hash buckets may hold a frequent item.`,
    );
  }
  const scan = await runScan(context, source, plan);
  return rescanIfNeeded(context, scan, threshold(scan.baskets));
}

/** A scan that has counted every item of at least `minCount`. */
export async function rescanIfNeeded(context: Context, scan: Scan, minCount: number): Promise<Scan> {
  if (scan.highestUncounted < minCount) return scan;
  context.note('Items that were not counted one by one may be frequent, so the pass is repeated.');
  scan.scanned.uncache();
  return runScan(context, scan.source, { ...scan.plan, admitted: admitFrom(scan, minCount) });
}

export function vocabularyOf(scan: Scan, minCount: number): Vocabulary {
  const { list, counts, hashes } = scan.items;
  const allKeys = keysOf(list);
  const frequent: number[] = [];
  for (let id = 0; id < counts.length; id++) if (counts[id] >= minCount) frequent.push(id);
  frequent.sort((a, b) => counts[b] - counts[a] || (allKeys[a] < allKeys[b] ? -1 : 1));
  scan.stage?.notes.push(
    `${plural(frequent.length, 'item')} in at least ${formatCount(minCount)} of ${plural(scan.baskets, 'basket')}.`,
  );
  const keys = frequent.map((id) => allKeys[id]);
  return {
    keys,
    items: keys.map(itemOfKey),
    counts: new Uint32Array(frequent.map((id) => counts[id])),
    hashes: new Uint32Array(frequent.map((id) => hashes[id])),
  };
}

export function* rankItems(records: Iterable<Scanned>, frequent: Uint8Array, frequentCount: number): Generator<Rows> {
  let ranks = new Int32Array(0);
  let known = 0;
  for (const record of records) {
    if (!('newItems' in record)) continue;
    const more = placesIn(frequent, record.newItems);
    ranks = grown(ranks, known + more.length);
    ranks.set(more, known);
    known += more.length;
    yield recode(record, ranks.subarray(0, known), frequentCount);
  }
}

/** The baskets as ascending ranks. There are `scan.rows` of them, some of which may now be empty. */
export async function rankedBaskets(context: Context, scan: Scan, { keys }: Vocabulary): Promise<Dataset<Rows>> {
  return scan.scanned.mapPartitions(rankItems, await context.broadcast(listOfKeys(keys)), keys.length);
}

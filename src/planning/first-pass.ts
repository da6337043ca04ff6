// Decides which items pass one counts.
//
// A small sample shows which hash buckets may hold a frequent item. The full pass counts those buckets' items one by
// one, and only totals the other buckets. If one of those totals reaches the threshold after all, it is repeated.
import type { Context } from '../engine/index.js';
import type { BasketSource } from '../input/baskets/basket-source.js';
import { everyItem, runScan, type Scan } from '../input/baskets/count-items.js';
import { ADMITTED, type ScanPlan } from '../input/baskets/item-scanner.js';
import { formatCount } from '../model/text.js';
import { hashItems } from '../wasm/read/baskets/scanner.js';

/** The count from which an itemset is frequent, given the number of baskets. */
export type Threshold = (baskets: number) => number;

export interface UnreadInput {
  context: Context;
  source: BasketSource;
  threshold: Threshold;
}

/** Sizes the PCY family's tables, given estimates of the pairs in all baskets and of the threshold. */
export type PairTableSizer = (
  pairs: number,
  minCount: number,
  partitions: number,
) => { tables: number; buckets: number };

/** Below this size, counting every item costs less than a stage to avoid it. */
const SMALL_INPUT_BYTES = 6 << 20;
/** The count that a just frequent item should have in the sample. */
const SAMPLED_COUNT = 150;
const LEAST_SHARE = 0.01;
/** A low threshold needs a large sample. From this share on, a small one first looks whether any is needed. */
const COSTLY_SHARE = 0.05;
const FEW_ITEMS = 1 << 16;
/** So few of the other items share a bucket with a wanted one. */
const BUCKETS_PER_WANTED = 16;
const TYPICAL_ITEM_BYTES = 6;
/** Of a task's memory. A bucket's few bytes are copied many times on their way to the tasks and back. */
const MEMORY_PER_BUCKET = 128;

const mostBuckets = ({ resources }: Context): number => Math.min(1 << 22, resources.taskMemory / MEMORY_PER_BUCKET - 1);

function filterFor(items: (string | null)[], bits: number): Int32Array {
  const admitted = new Int32Array(2 ** bits);
  for (const hash of hashItems(items.filter((item) => item !== null))) admitted[hash >>> (32 - bits)] = ADMITTED;
  return admitted;
}

const isKnownToHaveFewItems = ({ mostItems = Number.POSITIVE_INFINITY, partitions }: BasketSource): boolean =>
  mostItems <= FEW_ITEMS * partitions;

/** No bucket is admitted but those of replaced items, whose counts move from one bucket to another. */
function emptyFilter({ context, source }: UnreadInput, minCount: number, share: number): Int32Array {
  const { bytes, partitions, cleaning, arrival } = source;
  const most = mostBuckets(context);
  // A sample admits buckets that fall somewhat short, so its buckets must stay emptier.
  const thresholdOverMean = share === 1 ? 4 : 8;
  const wanted = Math.min((thresholdOverMean * bytes) / TYPICAL_ITEM_BYTES / minCount, bytes / partitions / 4, most);
  const bits = Math.max(arrival ? 16 : 12, Math.ceil(Math.log2(wanted + 1)));
  return filterFor(cleaning.replacements.flat(), bits);
}

function countNonZero(numbers: Int32Array | Uint32Array): number {
  let count = 0;
  for (let i = 0; i < numbers.length; i++) if (numbers[i] !== 0) count++;
  return count;
}

function admitFrom({ plan, bucketCounts }: Scan, least: number): Int32Array {
  const admitted = plan.admitted.slice();
  for (let bucket = 0; bucket < admitted.length; bucket++)
    if (bucketCounts[bucket] >= least) admitted[bucket] = ADMITTED;
  return admitted;
}

/** Whether the input has so few different items that all may be counted, as a small sample shows. */
async function hasFewItems({ context, source }: UnreadInput, plan: ScanPlan): Promise<boolean> {
  const share = source.roundShare(LEAST_SHARE);
  const admitted = new Int32Array(FEW_ITEMS);
  const { bucketCounts } = await runScan(context, source, { ...plan, share, admitted, keepsBaskets: false });
  const seen = bucketCounts.filter(Boolean);
  // By Good and Turing, the items that were seen once say how often a new one will come.
  const unseen = seen.filter((count) => count === 1).length / share;
  return seen.length < FEW_ITEMS / 4 && unseen < FEW_ITEMS;
}

const wantedShare = ({ source, threshold }: UnreadInput): number =>
  Math.max(SAMPLED_COUNT / threshold(Math.ceil(source.baskets)), LEAST_SHARE);

async function needsFilter(unread: UnreadInput, plan: ScanPlan): Promise<boolean> {
  const { bytes, arrival } = unread.source;
  if (bytes <= SMALL_INPUT_BYTES || isKnownToHaveFewItems(unread.source)) return false;
  return arrival !== undefined || wantedShare(unread) < COSTLY_SHARE || !(await hasFewItems(unread, plan));
}

/** The plan with the buckets that a sample admits, and with `sizer` its tables. */
async function filtered(unread: UnreadInput, plan: ScanPlan, sizer?: PairTableSizer): Promise<ScanPlan> {
  const { context, source, threshold } = unread;
  const share = wantedShare(unread) > 0.3 ? 1 : source.roundShare(wantedShare(unread));
  const filter = emptyFilter(unread, threshold(Math.ceil(source.baskets)), share);
  const sample = await runScan(context, source, { ...plan, share, admitted: filter, keepsBaskets: false });
  const minCount = threshold(Math.round(sample.baskets / share));
  const expected = minCount * share;
  const least = share === 1 ? minCount : expected - 4.5 * Math.sqrt(expected);
  // The start of a stream is no fair sample, and how much follows is a guess. If its items are few, all are counted.
  const countsAll = source.arrival && 2 * countNonZero(sample.bucketCounts) < sample.bucketCounts.length;
  const admitted = admitFrom(sample, countsAll ? Math.min(1, least) : least);
  const buckets = `${formatCount(countNonZero(admitted))} of ${formatCount(admitted.length)} hash buckets`;
  context.note(`${buckets} may hold a frequent item.`);
  return { ...plan, admitted, pairTables: sizer?.(sample.pairs / share, minCount, source.partitions) };
}

/** Counts the items, and with `hashPairsInto` also adds every pair of every basket to a bucket of each table. */
export async function scanBaskets(
  unread: UnreadInput,
  { hashPairsInto: sizer }: { hashPairsInto?: PairTableSizer } = {},
): Promise<Scan> {
  const { context, source, threshold } = unread;
  const whole: ScanPlan = { cleaning: source.cleaning, share: 1, admitted: everyItem(), keepsBaskets: true };
  if (sizer) await source.arrival?.();
  const plan = sizer || (await needsFilter(unread, whole)) ? await filtered(unread, whole, sizer) : whole;
  const scan = await runScan(context, source, plan);
  return rescanIfNeeded(context, scan, threshold(scan.baskets));
}

/** Counts these items, however rare they are, and a few others. Without a list it counts every item. */
export function scanItems(context: Context, source: BasketSource, items?: (string | null)[]): Promise<Scan> {
  const { cleaning } = source;
  const plan: ScanPlan = { cleaning, share: 1, admitted: everyItem(), keepsBaskets: true };
  if (!items || isKnownToHaveFewItems(source)) return runScan(context, source, plan);
  const wanted = [...items, ...cleaning.replacements.flat()];
  const bits = Math.max(12, Math.ceil(Math.log2(Math.min(BUCKETS_PER_WANTED * wanted.length, mostBuckets(context)))));
  return runScan(context, source, { ...plan, admitted: filterFor(wanted, bits) });
}

/** A scan that has counted every item of at least `minCount`. */
export async function rescanIfNeeded(context: Context, scan: Scan, minCount: number): Promise<Scan> {
  if (scan.highestUncounted < minCount) return scan;
  context.note('Items that were not counted one by one may be frequent, so the pass is repeated.');
  scan.scanned.uncache();
  return runScan(context, scan.source, { ...scan.plan, admitted: admitFrom(scan, minCount) });
}

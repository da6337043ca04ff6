// The counts of itemsets, by fingerprint: the XOR of a random 95-bit number for each item, so that of a subset takes
// one step. It is exact, because every itemset passes through `storeCounts`, where two with one fingerprint would show.
import { ItemsetTable } from '../common/itemset-table.kernel';
import { allocate, Ints, keepAlive, newStruct, zeroInts } from '../common/memory.kernel';

/** A bucket is a cache line: the three words of four fingerprints, a vector for each, and then their counts. */
export const BUCKET_SLOTS = 4;
const BUCKET_BYTES = 64;
const COUNT_AT = 48;
/** In the count: the itemset is not closed, or not maximal. */
const STRUCK = i32.MIN_VALUE;

@unmanaged
export class SubsetCounts {
  buckets: usize;
  bucketCount: u32;
  itemPrints: usize;
  /** Most consequents are one item, whose count is quicker to find here. */
  itemCounts: Ints;
  /** The slots in use, and how many itemsets have been stored in them. The two must end up equal. */
  entries: i32;
  stored: i32;
  hasStrikes: bool;

  @inline
  printOf(item: i32): v128 {
    return v128.load(this.itemPrints + (usize(item) << 4));
  }

  @inline
  firstBucket(print: v128): usize {
    return this.buckets + usize((u64(u32(i32x4.extract_lane(print, 0))) * u64(this.bucketCount)) >> 32) * BUCKET_BYTES;
  }
}

/** SplitMix64's finaliser. */
function scramble(number: u64): u64 {
  let bits = number * 0x9e3779b97f4a7c15;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return bits ^ (bits >> 31);
}

/** No item has its one bit, so no fingerprint is 0, which marks a free slot. */
export function emptyPrint(): v128 {
  return i32x4(0, 0, 1, 0);
}

export function newSubsetCounts(bucketCount: u32, itemCount: i32): SubsetCounts {
  const table = newStruct<SubsetCounts>();
  table.bucketCount = bucketCount;
  table.buckets = (allocate(f64(bucketCount + 1) * BUCKET_BYTES) + BUCKET_BYTES - 1) & ~(BUCKET_BYTES - 1);
  table.itemPrints = allocate(f64(itemCount) * 16);
  table.itemCounts = zeroInts(itemCount);
  memory.fill(table.buckets, 0, usize(bucketCount) * BUCKET_BYTES);
  for (let item = 0; item < itemCount; item++) {
    store<u64>(table.itemPrints + (usize(item) << 4), scramble(2 * item + 1));
    store<u64>(table.itemPrints + (usize(item) << 4), scramble(2 * item + 2) & 0xfffffffe, 8);
  }
  return table;
}

export function printOfItems(table: SubsetCounts, items: Ints, size: i32): v128 {
  let print = emptyPrint();
  for (let i = 0; i < size; i++) print = v128.xor(print, table.printOf(items[i]));
  return print;
}

function isFree(slot: usize): bool {
  return load<i32>(slot, 32) === 0;
}

/** A bit for each of a bucket's slots that has the fingerprint, or is free. */
function fittingSlots(bucket: usize, print: v128): i32 {
  const third = v128.load(bucket, 32);
  const inFirst = i32x4.eq(v128.load(bucket), i32x4.shuffle(print, print, 0, 0, 0, 0));
  const inSecond = i32x4.eq(v128.load(bucket, 16), i32x4.shuffle(print, print, 1, 1, 1, 1));
  const equal = v128.and(v128.and(inFirst, inSecond), i32x4.eq(third, i32x4.shuffle(print, print, 2, 2, 2, 2)));
  return i32x4.bitmask(v128.or(equal, i32x4.eq(third, i32x4.splat(0))));
}

/** The slot that has the fingerprint, or the free one where it belongs. A bucket fills from the front. */
function slotOf(table: SubsetCounts, print: v128): usize {
  let bucket = table.firstBucket(print);
  let fitting = fittingSlots(bucket, print);
  while (fitting === 0) {
    bucket += BUCKET_BYTES;
    if (bucket === table.buckets + usize(table.bucketCount) * BUCKET_BYTES) bucket = table.buckets;
    fitting = fittingSlots(bucket, print);
  }
  return bucket + 4 * ctz(fitting);
}

/** 0 if it is not there. */
export function countOfPrint(table: SubsetCounts, print: v128): i32 {
  return load<i32>(slotOf(table, print), COUNT_AT) & ~STRUCK;
}

export function isStruck(table: SubsetCounts, print: v128): bool {
  return load<i32>(slotOf(table, print), COUNT_AT) < 0;
}

/** Returns whether it is new. */
function addPrint(table: SubsetCounts, slot: usize, print: v128): bool {
  if (!isFree(slot)) return false;
  v128.store32_lane(slot, print, 0);
  v128.store32_lane(slot + 16, print, 1);
  v128.store32_lane(slot + 32, print, 2);
  table.entries++;
  return true;
}

const GROUP = 32;
const GROUP_PRINTS = memory.data(16 * GROUP, 16);

/** Stores the counts of all the itemsets, or if it does not `add`, of those that `wantSubsets` asked for. */
export function storeCounts(table: SubsetCounts, itemsets: ItemsetTable, add: bool): void {
  for (let first = 0; first < itemsets.rows; first += GROUP) {
    const rows = min(GROUP, itemsets.rows - first);
    for (let i = 0; i < rows; i++)
      v128.store(GROUP_PRINTS + 16 * i, printOfItems(table, itemsets.itemsOf(first + i), itemsets.sizeOf(first + i)));
    for (let i = 0; i < rows; i++) keepAlive(load<i32>(table.firstBucket(v128.load(GROUP_PRINTS + 16 * i))));
    for (let i = 0; i < rows; i++) {
      const print = v128.load(GROUP_PRINTS + 16 * i);
      const slot = slotOf(table, print);
      if (itemsets.sizeOf(first + i) === 1)
        table.itemCounts[itemsets.itemsOf(first + i)[0]] = itemsets.counts[first + i];
      if (add) addPrint(table, slot, print);
      if (isFree(slot)) continue;
      store<i32>(slot, (load<i32>(slot, COUNT_AT) & STRUCK) | itemsets.counts[first + i], COUNT_AT);
      table.stored++;
    }
  }
}

export function hasEachOnce(table: SubsetCounts): bool {
  return table.stored === table.entries;
}

/** Marks the direct subsets of each itemset: all of them, or those with the same count. */
export function strikeSubsets(table: SubsetCounts, itemsets: ItemsetTable, all: bool): void {
  table.hasStrikes = true;
  for (let row = 0; row < itemsets.rows; row++) {
    const items = itemsets.itemsOf(row);
    const print = printOfItems(table, items, itemsets.sizeOf(row));
    for (let i = 0; i < itemsets.sizeOf(row); i++) {
      const slot = slotOf(table, v128.xor(print, table.printOf(items[i])));
      const count = load<i32>(slot, COUNT_AT);
      if (!isFree(slot) && (all || count === itemsets.counts[row])) store<i32>(slot, count | STRUCK, COUNT_AT);
    }
  }
}

/** Asks for both sides of each split that moves up to `reach` more items, from `from` on, to the right. */
function wantSides(table: SubsetCounts, items: Ints, size: i32, from: i32, reach: i32, left: v128, right: v128): void {
  for (let i = from; i < size; i++) {
    const smaller = v128.xor(left, table.printOf(items[i]));
    const larger = v128.xor(right, table.printOf(items[i]));
    addPrint(table, slotOf(table, smaller), smaller);
    addPrint(table, slotOf(table, larger), larger);
    if (reach > 1) wantSides(table, items, size, i + 1, reach - 1, smaller, larger);
  }
}

/** Asks for all subsets of the items in `mask`. One that is there already has its own. */
function wantAll(table: SubsetCounts, items: Ints, mask: i32, print: v128): void {
  if (popcnt(mask) < 2) return;
  for (let rest = mask; rest !== 0; rest &= rest - 1) {
    const subset = v128.xor(print, table.printOf(items[ctz(rest)]));
    if (addPrint(table, slotOf(table, subset), subset)) wantAll(table, items, mask ^ (rest & -rest), subset);
  }
}

function mostWanted(size: i32, reach: i32): f64 {
  let total: f64 = 1;
  for (let moved = 0, ways: f64 = 1; moved < min(reach, size); moved++) {
    ways = (ways * (size - moved)) / (moved + 1);
    total += reach < LONGEST_RULE ? 2 * ways : ways;
  }
  return total;
}

/** A side of a rule is a mask of 32 bits. An itemset of more items would have billions of subsets. */
export const LONGEST_RULE = 30;

/**
 * Makes room for the counts that the rules of the itemsets need, if a consequent has at most `reach` items. It goes from
 * row `first` until there might be more than `mostEntries`, and returns the row at which it stopped.
 */
export function wantSubsets(
  table: SubsetCounts,
  itemsets: ItemsetTable,
  first: i32,
  reach: i32,
  mostEntries: i32,
): i32 {
  for (let row = first; row < itemsets.rows; row++) {
    const items = itemsets.itemsOf(row);
    const size = itemsets.sizeOf(row);
    if (table.entries + mostWanted(size, reach) > mostEntries) return row;
    const print = printOfItems(table, items, size);
    const slot = slotOf(table, print);
    const isNew = addPrint(table, slot, print);
    store<i32>(slot, itemsets.counts[row], COUNT_AT);
    if (reach < LONGEST_RULE) {
      if (size > 1) wantSides(table, items, size, 0, min(reach, size - 1), print, emptyPrint());
    } else if (isNew) wantAll(table, items, (1 << size) - 1, print);
  }
  return itemsets.rows;
}

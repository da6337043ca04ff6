// Counting pairs in PCY's hash buckets.
import { Ints, newStruct, zeroInts } from '../common/memory.kernel';

@unmanaged
export class PairFilter {
  bucketCount: u32;
  /** The tables being filled, one after another. The first uses hash function number `bitmapCount`. */
  tables: Ints;
  tableCount: i32;
  lowBytes: usize;
  /** A bitmap of the frequent buckets of each table of earlier passes. */
  bitmaps: Ints;
  bitmapCount: i32;
  /** For each bitmap, the pairs that it was the first to reject, as floats. */
  rejected: usize;
}

export function newPairFilter(
  buckets: u32,
  newTables: Ints,
  newCount: i32,
  oldBitmaps: Ints,
  oldCount: i32,
  rejections: usize,
): PairFilter {
  const filter = newStruct<PairFilter>();
  filter.bucketCount = buckets;
  filter.tables = newTables;
  filter.tableCount = newCount;
  filter.lowBytes = zeroInts((newCount * i32(buckets) + 3) / 4).address(0);
  filter.bitmaps = oldBitmaps;
  filter.bitmapCount = oldCount;
  filter.rejected = rejections;
  return filter;
}

/** An item's hash for one table, from its hash for the table before. Each round is an independent scramble. */
export function nextHash(hash: u32): u32 {
  let bits = hash + 0x9e3779b9;
  bits = (bits ^ (bits >> 16)) * 0x85ebca6b;
  bits = (bits ^ (bits >> 13)) * 0xc2b2ae35;
  return bits ^ (bits >> 16);
}

/** A sum, so that the order of the two items does not matter. */
function bucketOf(a: u32, b: u32, buckets: u32): i32 {
  return i32((u64(a + b) * u64(buckets)) >> 32);
}

export function hashesPairs(filter: PairFilter): bool {
  return filter.tableCount > 0;
}

/**
 * Pass one: adds every pair of a basket to each table. It overwrites `hashes`. The counts' low bytes are kept apart
 * until `settleTables`, because a table of bytes fits in the processor's cache where one of integers does not.
 */
export function hashPairs(filter: PairFilter, hashes: Ints, length: i32): void {
  const buckets = filter.bucketCount;
  for (let table = 0; table < filter.tableCount; table++) {
    const bytes = filter.lowBytes + table * buckets;
    for (let i = 0; i < length; i++) hashes[i] = nextHash(hashes[i]);
    for (let second = 1; second < length; second++) {
      const b = hashes[second];
      for (let first = 0; first < second; first++) {
        const bucket = bucketOf(hashes[first], b, buckets);
        const count = i32(load<u8>(bytes + bucket)) + 1;
        store<u8>(bytes + bucket, count);
        if (count === 256) addToBucket(filter, table * buckets + bucket, count);
      }
    }
  }
}

export function settleTables(filter: PairFilter): void {
  for (let i = 0; i < filter.tableCount * i32(filter.bucketCount); i++)
    addToBucket(filter, i, load<u8>(filter.lowBytes + i));
}

/** Stops at 2³¹, which is above every threshold, so that a full bucket cannot wrap round to look rare. */
function addToBucket(filter: PairFilter, bucket: i32, amount: u32): void {
  filter.tables[bucket] = min(u32(filter.tables[bucket]) + amount, u32(1) << 31);
}

export function passesBitmaps(filter: PairFilter, hashA: u32, hashB: u32): bool {
  const wordsPerBitmap = (filter.bucketCount + 31) >> 5;
  let a = hashA;
  let b = hashB;
  for (let bitmap = 0; bitmap < filter.bitmapCount; bitmap++) {
    a = nextHash(a);
    b = nextHash(b);
    const bucket = bucketOf(a, b, filter.bucketCount);
    if ((filter.bitmaps[bitmap * wordsPerBitmap + (bucket >> 5)] & (1 << bucket)) === 0) {
      store<f64>(filter.rejected + 8 * bitmap, load<f64>(filter.rejected + 8 * bitmap) + 1);
      return false;
    }
  }
  return true;
}

/** A middle pass of Multistage: hashes into a new table the pairs that every bitmap so far lets through. */
export function rehashPairs(filter: PairFilter, offsets: Ints, items: Ints, rows: i32, itemHashes: Ints): void {
  for (let row = 0; row < rows; row++) {
    for (let second = offsets[row] + 1; second < offsets[row + 1]; second++) {
      for (let first = offsets[row]; first < second; first++) {
        let a = u32(itemHashes[items[first]]);
        let b = u32(itemHashes[items[second]]);
        if (!passesBitmaps(filter, a, b)) continue;
        for (let round = 0; round <= filter.bitmapCount; round++) {
          a = nextHash(a);
          b = nextHash(b);
        }
        addToBucket(filter, bucketOf(a, b, filter.bucketCount), 1);
      }
    }
  }
}

// Counting pairs: in a triangular array, in PCY's hash buckets, and in a sparse table behind PCY's bitmaps.
import { Ints, zeroInts } from './memory';

/** The pair a < b is at b(b - 1)/2 + a. `counts` is the part of the triangle with `from` ≤ b < `to`. */
export function countPairs(offsets: Ints, items: Ints, rows: i32, from: i32, to: i32, counts: Ints): void {
  const skipped = (i64(from) * (from - 1)) >> 1;
  for (let row = 0; row < rows; row++) {
    const start = offsets[row];
    const end = offsets[row + 1];
    for (let second = start + 1; second < end; second++) {
      const b = items[second];
      if (b < from || b >= to) continue;
      const withB = counts.from(i32(((i64(b) * (b - 1)) >> 1) - skipped));
      for (let first = start; first < second; first++) withB.increment(items[first]);
    }
  }
}

let bucketCount: u32 = 0;
/** The tables being filled, one after another. The first uses hash function number `bitmapCount`. */
let tables = changetype<Ints>(0);
let tableCount = 0;
let lowBytes: usize = 0;
/** A bitmap of the frequent buckets of each table of earlier passes. */
let bitmaps = changetype<Ints>(0);
let bitmapCount = 0;
/** For each bitmap, the pairs that it was the first to reject, as floats. */
let rejected: usize = 0;

export function startPairFilter(
  buckets: u32,
  newTables: Ints,
  newCount: i32,
  oldBitmaps: Ints,
  oldCount: i32,
  rejections: usize,
): void {
  bucketCount = buckets;
  tables = newTables;
  tableCount = newCount;
  lowBytes = zeroInts((newCount * i32(buckets) + 3) / 4).address(0);
  bitmaps = oldBitmaps;
  bitmapCount = oldCount;
  rejected = rejections;
  sparse.capacity = sparse.size = 0;
}

/** An item's hash for one table, from its hash for the table before. Each round is an independent scramble. */
function nextHash(hash: u32): u32 {
  let bits = hash + 0x9e3779b9;
  bits = (bits ^ (bits >> 16)) * 0x85ebca6b;
  bits = (bits ^ (bits >> 13)) * 0xc2b2ae35;
  return bits ^ (bits >> 16);
}

/** A sum, so that the order of the two items does not matter. */
function bucketOf(a: u32, b: u32, buckets: u32): i32 {
  return i32((u64(a + b) * u64(buckets)) >> 32);
}

export function hashesPairs(): bool {
  return tableCount > 0;
}

/**
 * Pass one: adds every pair of a basket to each table. It overwrites `hashes`. The counts' low bytes are kept apart
 * until `settleTables`, because a table of bytes fits in the processor's cache where one of integers does not.
 */
export function hashPairs(hashes: Ints, length: i32): void {
  const buckets = bucketCount;
  for (let table = 0; table < tableCount; table++) {
    const bytes = lowBytes + table * buckets;
    for (let i = 0; i < length; i++) hashes[i] = nextHash(hashes[i]);
    for (let second = 1; second < length; second++) {
      const b = hashes[second];
      for (let first = 0; first < second; first++) {
        const bucket = bucketOf(hashes[first], b, buckets);
        const count = i32(load<u8>(bytes + bucket)) + 1;
        store<u8>(bytes + bucket, count);
        if (count === 256) addToBucket(table * buckets + bucket, count);
      }
    }
  }
}

export function settleTables(): void {
  for (let i = 0; i < tableCount * i32(bucketCount); i++) addToBucket(i, load<u8>(lowBytes + i));
}

/** Stops at 2³¹, which is above every threshold, so that a full bucket cannot wrap round to look rare. */
function addToBucket(bucket: i32, amount: u32): void {
  tables[bucket] = min(u32(tables[bucket]) + amount, u32(1) << 31);
}

function passesBitmaps(hashA: u32, hashB: u32): bool {
  const wordsPerBitmap = (bucketCount + 31) >> 5;
  let a = hashA;
  let b = hashB;
  for (let bitmap = 0; bitmap < bitmapCount; bitmap++) {
    a = nextHash(a);
    b = nextHash(b);
    const bucket = bucketOf(a, b, bucketCount);
    if ((bitmaps[bitmap * wordsPerBitmap + (bucket >> 5)] & (1 << bucket)) === 0) {
      store<f64>(rejected + 8 * bitmap, load<f64>(rejected + 8 * bitmap) + 1);
      return false;
    }
  }
  return true;
}

/** A middle pass of Multistage: hashes into a new table the pairs that every bitmap so far lets through. */
export function rehashPairs(offsets: Ints, items: Ints, rows: i32, itemHashes: Ints): void {
  for (let row = 0; row < rows; row++) {
    for (let second = offsets[row] + 1; second < offsets[row + 1]; second++) {
      for (let first = offsets[row]; first < second; first++) {
        let a = u32(itemHashes[items[first]]);
        let b = u32(itemHashes[items[second]]);
        if (!passesBitmaps(a, b)) continue;
        for (let round = 0; round <= bitmapCount; round++) {
          a = nextHash(a);
          b = nextHash(b);
        }
        addToBucket(bucketOf(a, b, bucketCount), 1);
      }
    }
  }
}

/** Open addressing over triples (a, b, count), where a count of 0 marks a free slot. The host reads these fields. */
@unmanaged
class SparseTable {
  triples: Ints;
  capacity: i32;
  size: i32;
}
const sparse = changetype<SparseTable>(memory.data(12));

export function sparsePairTable(): SparseTable {
  return sparse;
}

function addPair(a: i32, b: i32, count: i32): void {
  const mask = sparse.capacity - 1;
  let slot = nextHash(a * 0x01000193 + b) & mask;
  let triple = sparse.triples.from(3 * slot);
  while (triple[2] !== 0 && (triple[0] !== a || triple[1] !== b)) {
    slot = (slot + 1) & mask;
    triple = sparse.triples.from(3 * slot);
  }
  sparse.size += i32(triple[2] === 0);
  triple[0] = a;
  triple[1] = b;
  triple[2] += count;
}

function growSparseTable(): void {
  const old = sparse.triples;
  const oldCapacity = sparse.capacity;
  sparse.capacity = max(1024, 2 * oldCapacity);
  sparse.triples = zeroInts(3 * sparse.capacity);
  sparse.size = 0;
  for (let i = 0; i < 3 * oldCapacity; i += 3) if (old[i + 2] !== 0) addPair(old[i], old[i + 1], old[i + 2]);
}

/** The last pass: counts the pairs that every bitmap lets through. Only those take any memory. */
export function countSparsePairs(offsets: Ints, items: Ints, rows: i32, itemHashes: Ints): void {
  for (let row = 0; row < rows; row++) {
    for (let second = offsets[row] + 1; second < offsets[row + 1]; second++) {
      for (let first = offsets[row]; first < second; first++) {
        if (!passesBitmaps(itemHashes[items[first]], itemHashes[items[second]])) continue;
        if (2 * sparse.size >= sparse.capacity) growSparseTable();
        addPair(items[first], items[second], 1);
      }
    }
  }
}

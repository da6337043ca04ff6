// Counts the pairs that PCY's bitmaps let through, in a table where only those take any memory.
import { Ints, newStruct, zeroInts } from '../common/memory.kernel';
import { nextHash, PairFilter, passesBitmaps } from './pairs.kernel';

/** Open addressing over triples (a, b, count), where a count of 0 marks a free slot. */
@unmanaged
class SparseTable {
  triples: Ints;
  capacity: i32;
  size: i32;
}

export function newSparseTable(): SparseTable {
  return newStruct<SparseTable>();
}

export function sparseSize(sparse: SparseTable): i32 {
  return sparse.size;
}

function addPair(sparse: SparseTable, a: i32, b: i32, count: i32): void {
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

function growSparseTable(sparse: SparseTable): void {
  const old = sparse.triples;
  const oldCapacity = sparse.capacity;
  sparse.capacity = max(1024, 2 * oldCapacity);
  sparse.triples = zeroInts(3 * sparse.capacity);
  sparse.size = 0;
  for (let i = 0; i < 3 * oldCapacity; i += 3) if (old[i + 2] !== 0) addPair(sparse, old[i], old[i + 1], old[i + 2]);
}

export function countSparsePairs(
  sparse: SparseTable,
  filter: PairFilter,
  offsets: Ints,
  items: Ints,
  rows: i32,
  itemHashes: Ints,
): void {
  for (let row = 0; row < rows; row++) {
    for (let second = offsets[row] + 1; second < offsets[row + 1]; second++) {
      for (let first = offsets[row]; first < second; first++) {
        if (!passesBitmaps(filter, itemHashes[items[first]], itemHashes[items[second]])) continue;
        if (2 * sparse.size >= sparse.capacity) growSparseTable(sparse);
        addPair(sparse, items[first], items[second], 1);
      }
    }
  }
}

/** Moves the pairs to the front of the table, two items each, which spoils it. Returns where they are. */
export function packSparsePairs(sparse: SparseTable, counts: Ints): Ints {
  const triples = sparse.triples;
  for (let slot = 0, pair = 0; slot < sparse.capacity; slot++) {
    const count = triples[3 * slot + 2];
    if (count === 0) continue;
    triples[2 * pair] = triples[3 * slot];
    triples[2 * pair + 1] = triples[3 * slot + 1];
    counts[pair++] = count;
  }
  return triples;
}

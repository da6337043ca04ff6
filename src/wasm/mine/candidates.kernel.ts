// Counts given itemsets. A run of baskets is turned into a bitset for each item, and each candidate ANDs only the
// items in which it differs from the candidate before it.

import { allocate, arenaMark, Ints, newInts, newStruct, releaseArena, zeroInts } from '../common/memory.kernel';
import { intersect, setBit } from './bitset.kernel';

/** The items' bitsets together stay near this size. */
const BITSET_BUDGET = 4 << 20;
const WIDEST_BITSET = 496;

@unmanaged
class Counter {
  candidateOffsets: Ints;
  candidateItems: Ints;
  candidateCount: i32;
  longest: i32;
  /** How many leading items each candidate has in common with the one before. */
  shared: Ints;
  /** The address of each item's bitset. Items that no candidate has share one that is never read. */
  bitsetOf: Ints;
  width: usize;
  /** The intersections of the current candidate's prefixes, and their sizes. */
  prefixBits: usize;
  prefixCounts: Ints;
}

/** Any order of candidates gives the right counts. Sorted, they share the most. */
export function newCounter(offsets: Ints, items: Ints, count: i32, itemCount: i32): Counter {
  const counter = newStruct<Counter>();
  counter.candidateOffsets = offsets;
  counter.candidateItems = items;
  counter.candidateCount = count;
  counter.shared = zeroInts(count);
  counter.bitsetOf = zeroInts(itemCount);
  for (let candidate = 0; candidate < count; candidate++) {
    const start = offsets[candidate];
    const length = offsets[candidate + 1] - start;
    counter.longest = max(counter.longest, length);
    const previous = offsets[max(0, candidate - 1)];
    let common = 0;
    while (common < min(length, start - previous) && items[previous + common] === items[start + common]) common++;
    counter.shared[candidate] = common;
  }
  counter.prefixCounts = newInts(counter.longest);
  return counter;
}

/** Makes room for the prefixes of up to `longest` items, after the empty one, which has the first `bytes` set. */
function startPrefixes(counter: Counter, longest: i32, bytes: usize): void {
  const width = (bytes + 15) & ~15;
  const allBaskets = allocate(f64(longest + 1) * f64(width));
  memory.fill(allBaskets, 0xff, bytes);
  memory.fill(allBaskets + bytes, 0, width - bytes);
  counter.width = width;
  counter.prefixBits = allBaskets + width;
}

/** For `countCandidates`. */
export function addBitsets(counter: Counter, itemCount: i32): void {
  const bitsetOf = counter.bitsetOf;
  const items = counter.candidateItems;
  let used = 1;
  for (let i = 0, end = counter.candidateOffsets[counter.candidateCount]; i < end; i++)
    if (bitsetOf[items[i]] === 0) bitsetOf[items[i]] = used++;
  const width = usize(max(16, min(WIDEST_BITSET, BITSET_BUDGET / used) & ~15));
  const bitsets = zeroInts(used * i32(width / 4)).address(0);
  for (let item = 0; item < itemCount; item++) bitsetOf[item] = i32(bitsets + bitsetOf[item] * width);
  startPrefixes(counter, counter.longest, width);
}

function countRun(counter: Counter, from: i32, to: i32, counts: Ints, bytes: usize): void {
  const width = counter.width;
  const bitsetOf = counter.bitsetOf;
  const prefixCounts = counter.prefixCounts;
  /** How many prefixes of the last candidate were worked out. It stops at the first that is empty. */
  let known = 0;
  for (let candidate = from; candidate < to; candidate++) {
    const items = counter.candidateItems.from(counter.candidateOffsets[candidate]);
    const length = counter.candidateOffsets[candidate + 1] - counter.candidateOffsets[candidate];
    known = min(known, counter.shared[candidate]);
    for (; known < length && (known === 0 || prefixCounts[known - 1] > 0); known++) {
      const bits = counter.prefixBits + known * width;
      prefixCounts[known] = intersect(bits, bits - width, bitsetOf[items[known]], bytes);
    }
    counts[candidate] += prefixCounts[known - 1];
  }
}

/** Adds to `counts` the rows that hold each candidate. */
export function countCandidates(counter: Counter, offsets: Ints, items: Ints, rows: i32, counts: Ints): void {
  const width = counter.width;
  const bitsetOf = counter.bitsetOf;
  for (let first = 0; first < rows; first += i32(width) * 8) {
    const length = min(rows - first, i32(width) * 8);
    for (let row = 0; row < length; row++) {
      const end = offsets[first + row + 1];
      for (let i = offsets[first + row]; i < end; i++) setBit(bitsetOf[items[i]], row);
    }
    countRun(counter, 0, counter.candidateCount, counts, usize((length + 127) >> 7) << 4);
    for (let row = 0; row < length; row++) {
      const end = offsets[first + row + 1];
      for (let i = offsets[first + row]; i < end; i++) store<u8>(bitsetOf[items[i]] + (row >> 3), 0);
    }
  }
}

/**
 * The same for the candidates from `from` up to `to`, which start with one item, among only the rows that hold it.
 * `pieces` has the bitsets of their other items, as partners.kernel.ts lays them out. Returns where those end.
 */
export function countAmongPartners(
  counter: Counter,
  from: i32,
  to: i32,
  partners: Ints,
  partnerCount: i32,
  pieces: usize,
  counts: Ints,
): usize {
  const mark = arenaMark();
  const bytes = usize(load<i32>(pieces));
  startPrefixes(counter, min(counter.longest, partnerCount + 1), bytes);
  for (let i = 0; i < partnerCount; i++) counter.bitsetOf[partners[i]] = i32(pieces + 4 + i * bytes);
  counter.bitsetOf[counter.candidateItems[counter.candidateOffsets[from]]] = i32(counter.prefixBits - counter.width);
  if (bytes > 0) countRun(counter, from, to, counts, counter.width);
  releaseArena(mark);
  return pieces + ((4 + partnerCount * bytes + 15) & ~15);
}

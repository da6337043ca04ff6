// Counts given itemsets. A run of baskets is turned into a bitset for each item, and each candidate ANDs only the
// items in which it differs from the candidate before it.

import { allocate, Ints, newInts, newStruct, zeroInts } from '../common/memory.kernel';
import { intersect, setBit } from './bitset.kernel';

/** The items' bitsets together stay near this size. */
const BITSET_BUDGET = 4 << 20;
const WIDEST_BITSET = 496;

@unmanaged
class Counter {
  candidateOffsets: Ints;
  candidateItems: Ints;
  candidateCount: i32;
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
  const bitsetOf = zeroInts(itemCount);
  counter.candidateOffsets = offsets;
  counter.candidateItems = items;
  counter.candidateCount = count;
  counter.shared = zeroInts(count);
  counter.bitsetOf = bitsetOf;
  let used = 1;
  let longest = 0;
  for (let candidate = 0; candidate < count; candidate++) {
    const start = offsets[candidate];
    const length = offsets[candidate + 1] - start;
    longest = max(longest, length);
    for (let i = start; i < start + length; i++) if (bitsetOf[items[i]] === 0) bitsetOf[items[i]] = used++;
    const previous = offsets[max(0, candidate - 1)];
    let common = 0;
    while (common < min(length, start - previous) && items[previous + common] === items[start + common]) common++;
    counter.shared[candidate] = common;
  }
  const width = usize(max(16, min(WIDEST_BITSET, BITSET_BUDGET / used) & ~15));
  counter.width = width;
  const bitsets = zeroInts(used * i32(width / 4)).address(0);
  for (let item = 0; item < itemCount; item++) bitsetOf[item] = i32(bitsets + bitsetOf[item] * width);
  const allBaskets = allocate(f64(longest + 1) * f64(width));
  memory.fill(allBaskets, 0xff, width);
  counter.prefixBits = allBaskets + width;
  counter.prefixCounts = newInts(longest);
  return counter;
}

function countRun(counter: Counter, counts: Ints, bytes: usize): void {
  const width = counter.width;
  const bitsetOf = counter.bitsetOf;
  const prefixCounts = counter.prefixCounts;
  /** How many prefixes of the last candidate were worked out. It stops at the first that is empty. */
  let known = 0;
  for (let candidate = 0; candidate < counter.candidateCount; candidate++) {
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
    countRun(counter, counts, usize((length + 127) >> 7) << 4);
    for (let row = 0; row < length; row++) {
      const end = offsets[first + row + 1];
      for (let i = offsets[first + row]; i < end; i++) store<u8>(bitsetOf[items[i]] + (row >> 3), 0);
    }
  }
}

// Counts given itemsets. A run of baskets is turned into a bitset for each item, and each candidate ANDs only the
// items in which it differs from the candidate before it.
import { intersect, setBit } from './bitset';
import { allocate, Ints, newInts, zeroInts } from './memory';

/** The items' bitsets together stay near this size. */
const BITSET_BUDGET = 4 << 20;
const WIDEST_BITSET = 496;

let candidateOffsets = changetype<Ints>(0);
let candidateItems = changetype<Ints>(0);
let candidateCount = 0;
/** How many leading items each candidate has in common with the one before. */
let shared = changetype<Ints>(0);
/** The address of each item's bitset. Items that no candidate has share one that is never read. */
let bitsetOf = changetype<Ints>(0);
let width: usize = 0;
/** The intersections of the current candidate's prefixes, and their sizes. */
let prefixBits: usize = 0;
let prefixCounts = changetype<Ints>(0);
let allBaskets: usize = 0;

/** Any order of candidates gives the right counts. Sorted, they share the most. */
export function startCounting(offsets: Ints, items: Ints, count: i32, itemCount: i32): void {
  candidateOffsets = offsets;
  candidateItems = items;
  candidateCount = count;
  shared = zeroInts(count);
  bitsetOf = zeroInts(itemCount);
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
    shared[candidate] = common;
  }
  width = max(16, min(WIDEST_BITSET, BITSET_BUDGET / used) & ~15);
  const bitsets = zeroInts(used * i32(width / 4)).address(0);
  for (let item = 0; item < itemCount; item++) bitsetOf[item] = i32(bitsets + bitsetOf[item] * width);
  allBaskets = allocate(f64(longest + 1) * f64(width));
  memory.fill(allBaskets, 0xff, width);
  prefixBits = allBaskets + width;
  prefixCounts = newInts(longest);
}

function countRun(counts: Ints, bytes: usize): void {
  /** How many prefixes of the last candidate were worked out. It stops at the first that is empty. */
  let known = 0;
  for (let candidate = 0; candidate < candidateCount; candidate++) {
    const items = candidateItems.from(candidateOffsets[candidate]);
    const length = candidateOffsets[candidate + 1] - candidateOffsets[candidate];
    known = min(known, shared[candidate]);
    for (; known < length && (known === 0 || prefixCounts[known - 1] > 0); known++) {
      const bits = prefixBits + known * width;
      prefixCounts[known] = intersect(bits, bits - width, bitsetOf[items[known]], bytes);
    }
    counts[candidate] += prefixCounts[known - 1];
  }
}

/** Adds to `counts` the rows that hold each candidate. */
export function countCandidates(offsets: Ints, items: Ints, rows: i32, counts: Ints): void {
  for (let first = 0; first < rows; first += i32(width) * 8) {
    const length = min(rows - first, i32(width) * 8);
    for (let row = 0; row < length; row++) {
      const end = offsets[first + row + 1];
      for (let i = offsets[first + row]; i < end; i++) setBit(bitsetOf[items[i]], row);
    }
    countRun(counts, usize((length + 127) >> 7) << 4);
    for (let row = 0; row < length; row++) {
      const end = offsets[first + row + 1];
      for (let i = offsets[first + row]; i < end; i++) store<u8>(bitsetOf[items[i]] + (row >> 3), 0);
    }
  }
}

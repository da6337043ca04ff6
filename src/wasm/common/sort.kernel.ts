// Sorts rows lexicographically, by a radix sort on two items at a time. A row comes before its extensions.
import {
  allocate,
  arenaMark,
  copyLine,
  Ints,
  keepAlive,
  newInts,
  newStruct,
  releaseArena,
  zeroInts,
} from './memory.kernel';

const PLACE_BITS = 6;
const SHORT_RUN = 1 << PLACE_BITS;
const MOST_DIGIT_BITS = 11;

@unmanaged
class Sorter {
  offsets: Ints;
  items: Ints;
  order: Ints;
  /** The `twoItems` of each row at the current depth, so that sorting reads memory in order. */
  keys: usize;
  spareOrder: Ints;
  spareKeys: usize;
}

/** Two items from `at` on, as one number that sorts as they do. Its low half is 0 if the row ends before the second. */
export function twoItems(items: Ints, at: i32, end: i32): u64 {
  const first = select<u32>(items[at] + 1, 0, at < end);
  return (u64(first) << 32) | u64(select<u32>(items[at + 1] + 1, 0, at + 1 < end));
}

function keyAt(keys: usize, index: i32): u64 {
  return load<u64>(keys + (usize(index) << 3));
}

function setKey(keys: usize, index: i32, key: u64): void {
  store<u64>(keys + (usize(index) << 3), key);
}

/** Returns the row numbers in sorted order. Items are unsigned, and below 2³² − 1. */
export function sortRows(rowOffsets: Ints, rowItems: Ints, rows: i32): Ints {
  const sorter = newStruct<Sorter>();
  sorter.offsets = rowOffsets;
  sorter.items = rowItems;
  sorter.order = newInts(rows);
  const mark = arenaMark();
  sorter.spareOrder = newInts(rows);
  sorter.keys = allocate(8 * f64(rows));
  sorter.spareKeys = allocate(8 * f64(rows));
  for (let row = 0; row < rows; row++) sorter.order[row] = row;
  readKeys(sorter, 0, rows, 0);
  sortRun(sorter, 0, rows, 0);
  releaseArena(mark);
  return sorter.order;
}

function readKeys(sorter: Sorter, start: i32, end: i32, depth: i32): void {
  const offsets = sorter.offsets;
  const items = sorter.items;
  const order = sorter.order;
  const keys = sorter.keys;
  for (let i = start; i < end; i++) setKey(keys, i, twoItems(items, offsets[order[i]] + depth, offsets[order[i] + 1]));
}

/** Sorts rows that agree before `firstDepth`. The largest bucket goes on in the loop, which keeps the stack shallow. */
function sortRun(sorter: Sorter, first: i32, last: i32, firstDepth: i32): void {
  const keys = sorter.keys;
  let start = first;
  let end = last;
  let depth = firstDepth;
  while (end - start > 2) {
    let least = keyAt(keys, start);
    let most = least;
    for (let i = start + 1; i < end; i++) {
      least = min(least, keyAt(keys, i));
      most = max(most, keyAt(keys, i));
    }
    if (least === most) {
      if (u32(least) === 0) return;
      depth += 2;
      readKeys(sorter, start, end, depth);
    } else if (end - start <= SHORT_RUN) {
      sortShortRun(sorter, start, end, depth, least, most);
      return;
    } else {
      const mark = arenaMark();
      const shift = max(0, 64 - i32(clz(most - least)) - min(MOST_DIGIT_BITS, 31 - clz(end - start)));
      const buckets = i32((most - least) >> u64(shift)) + 1;
      const bounds = distribute(sorter, start, end, least, u64(shift), buckets);
      const largest = sortAllButLargest(sorter, bounds, buckets, depth);
      start = bounds[largest];
      end = bounds[largest + 1];
      releaseArena(mark);
    }
  }
  if (end - start === 2) sortTwo(sorter, start, depth);
}

/** Their keys are left as they are, since nothing reads those of a run that is sorted. */
function sortTwo(sorter: Sorter, start: i32, firstDepth: i32): void {
  const offsets = sorter.offsets;
  const rowA = sorter.order[start];
  const rowB = sorter.order[start + 1];
  let a = keyAt(sorter.keys, start);
  let b = keyAt(sorter.keys, start + 1);
  for (let depth = firstDepth + 2; a === b && u32(a) !== 0; depth += 2) {
    a = twoItems(sorter.items, offsets[rowA] + depth, offsets[rowA + 1]);
    b = twoItems(sorter.items, offsets[rowB] + depth, offsets[rowB + 1]);
  }
  sorter.order[start] = select(rowB, rowA, b < a);
  sorter.order[start + 1] = select(rowA, rowB, b < a);
}

/** Moves the rows into buckets by the leading bits of their keys, and returns where each starts. */
function distribute(sorter: Sorter, start: i32, end: i32, least: u64, shift: u64, buckets: i32): Ints {
  const keys = sorter.keys;
  const order = sorter.order;
  const spareKeys = sorter.spareKeys;
  const spareOrder = sorter.spareOrder;
  const bounds = zeroInts(buckets + 2);
  for (let i = start; i < end; i++) bounds.increment(i32((keyAt(keys, i) - least) >> shift) + 2);
  bounds[0] = bounds[1] = start;
  for (let bucket = 2, sum = start; bucket <= buckets; bucket++) bounds[bucket] = sum += bounds[bucket];
  for (let i = start; i < end; i++) {
    const key = keyAt(keys, i);
    const next = bounds.from(i32((key - least) >> shift) + 1);
    const to = next[0];
    next[0] = to + 1;
    setKey(spareKeys, to - start, key);
    spareOrder[to - start] = order[i];
  }
  memory.copy(keys + (usize(start) << 3), spareKeys, usize(end - start) << 3);
  memory.copy(order.address(start), spareOrder.address(0), usize(end - start) << 2);
  return bounds;
}

function sortAllButLargest(sorter: Sorter, bounds: Ints, buckets: i32, depth: i32): i32 {
  let largest = 0;
  for (let bucket = 1; bucket < buckets; bucket++) {
    const rows = bounds[bucket + 1] - bounds[bucket];
    if (rows < 2) continue;
    const isLarger = rows > bounds[largest + 1] - bounds[largest];
    const smaller = isLarger ? largest : bucket;
    if (isLarger) largest = bucket;
    sortRun(sorter, bounds[smaller], bounds[smaller + 1], depth);
  }
  return largest;
}

const RANKED = memory.data(8 * (SHORT_RUN + 8), 16);

/** How many of the first `length` numbers in `RANKED` are less than `number`. */
function rankOf(number: u64, length: i32): i32 {
  const each = i64x2.splat(number);
  let less = i64x2.splat(0);
  for (let at = RANKED, end = RANKED + 8 * length; at < end; at += 64) {
    const front = i64x2.add(i64x2.gt_s(each, v128.load(at)), i64x2.gt_s(each, v128.load(at, 16)));
    const back = i64x2.add(i64x2.gt_s(each, v128.load(at, 32)), i64x2.gt_s(each, v128.load(at, 48)));
    less = i64x2.sub(less, i64x2.add(front, back));
  }
  return i32x4.extract_lane(less, 0) + i32x4.extract_lane(less, 2);
}

/**
 * Places each row by counting those before it, which has no branch to mispredict. It compares the leading bits of the
 * keys, with the rows' places after them so that no two are equal. Rows that tie in those bits are sorted again.
 */
function sortShortRun(sorter: Sorter, start: i32, end: i32, depth: i32, least: u64, most: u64): void {
  const keys = sorter.keys + (usize(start) << 3);
  const order = sorter.order.from(start);
  const spareKeys = sorter.spareKeys;
  const spareOrder = sorter.spareOrder;
  const length = end - start;
  const shift = u64(max(0, PLACE_BITS + 1 - i32(clz(most - least))));
  for (let i = 0; i < length; i++) {
    setKey(RANKED, i, (((keyAt(keys, i) - least) >> shift) << PLACE_BITS) | i);
    setKey(spareKeys, i, keyAt(keys, i));
    spareOrder[i] = order[i];
  }
  for (let i = 0; i < 8; i++) setKey(RANKED, length + i, i64.MAX_VALUE);
  for (let i = 0; i < length; i++) {
    const rank = rankOf(keyAt(RANKED, i), length);
    setKey(keys, rank, keyAt(spareKeys, i));
    order[rank] = spareOrder[i];
  }
  // A bit for each row that ties with the next.
  let ties: u64 = 0;
  for (let i = 1; i < length; i++)
    ties |= u64((keyAt(keys, i - 1) - least) >> shift === (keyAt(keys, i) - least) >> shift) << u64(i - 1);
  while (ties !== 0) {
    const afterRun = ties + (ties & -ties);
    sortRun(sorter, start + i32(ctz(ties)), start + i32(ctz(afterRun)) + 1, depth);
    ties &= afterRun;
  }
}

const FETCHED_AHEAD = 32;

/** Has the next rows in `order` fetched from memory together, and not each when it is needed. */
export function fetchAhead(offsets: Ints, items: Ints, order: Ints, row: i32, rows: i32): void {
  if (row % FETCHED_AHEAD !== 0) return;
  let sum = 0;
  for (let i = row; i < min(rows, row + FETCHED_AHEAD); i++) sum += items[offsets[order[i]]];
  keepAlive(sum);
}

/** `toItems` needs room for 16 more. Returns the number of items. */
export function copyInOrder(offsets: Ints, items: Ints, rows: i32, order: Ints, toOffsets: Ints, toItems: Ints): i32 {
  toOffsets[0] = 0;
  for (let row = 0, filled = 0; row < rows; row++) {
    fetchAhead(offsets, items, order, row, rows);
    const start = offsets[order[row]];
    const length = offsets[order[row] + 1] - start;
    copyLine(toItems.address(filled), items.address(start), usize(length) << 2);
    toOffsets[row + 1] = filled += length;
  }
  return toOffsets[rows];
}

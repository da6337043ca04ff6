// Cuts rows into the ranges between sorted bounds, for a sort that takes more than one task.
import { allocate, copyLine, Ints, newInts, newStruct, reserve, zeroInts } from '../common/memory.kernel';
import { twoItems } from '../common/sort.kernel';

@unmanaged
class Cutter {
  starts: Ints;
  bounds: Ints;
  count: i32;
  /** The first two items of each bound, and then the greatest number, for twice `firstStep` in all. */
  heads: usize;
  firstStep: i32;
  /** Each range gathers the items of its rows in an outbox, which has room for `capacity`. */
  outboxes: Ints;
  capacity: i32;
  lengths: Ints;

  /** A cache line apart, which leaves room for what is copied past the end. */
  @inline
  outbox(range: i32): Ints {
    return this.outboxes.from(range * (this.capacity + 16));
  }
}

export function newCutter(starts: Ints, bounds: Ints, count: i32, capacity: i32): Cutter {
  const cutter = newStruct<Cutter>();
  cutter.starts = starts;
  cutter.bounds = bounds;
  cutter.count = count;
  cutter.firstStep = 1 << (31 - clz(count | 1));
  cutter.heads = allocate(16 * f64(cutter.firstStep));
  cutter.outboxes = changetype<Ints>(reserve(4 * f64(count + 1) * f64(capacity + 16)));
  cutter.capacity = capacity;
  cutter.lengths = zeroInts(count + 1);
  memory.fill(cutter.heads, 0xff, usize(16 * cutter.firstStep));
  for (let i = 0; i < count; i++) store<u64>(cutter.heads + 8 * i, twoItems(bounds, starts[i], starts[i + 1]));
  return cutter;
}

function comesBefore(cutter: Cutter, row: Ints, length: i32, bound: i32): bool {
  const other = cutter.bounds.from(cutter.starts[bound]);
  const otherLength = cutter.starts[bound + 1] - cutter.starts[bound];
  for (let i = 0; i < length && i < otherLength; i++) if (row[i] !== other[i]) return u32(row[i]) < u32(other[i]);
  return length < otherLength;
}

/** For a row that comes after the bounds before `first`. */
function compareWhole(cutter: Cutter, row: Ints, length: i32, first: i32): i32 {
  let low = first;
  // Most heads are those of one bound, so the steps start small.
  for (let high = cutter.count, step = 0; low < high; step = min(2 * step + 1, high)) {
    const bound = low + min(step, (high - low) >> 1);
    if (comesBefore(cutter, row, length, bound)) high = bound;
    else low = bound + 1;
  }
  return low;
}

/** For each row, the number of bounds that it does not come before. */
export function findRanges(cutter: Cutter, offsets: Ints, items: Ints, rows: i32): Ints {
  const ranges = newInts(rows);
  const heads = cutter.heads;
  const firstStep = usize(8 * cutter.firstStep);
  for (let row = 0; row < rows; row++) {
    const start = offsets[row];
    const end = offsets[row + 1];
    const head = twoItems(items, start, end);
    let next = heads;
    for (let step = firstStep; step >= 8; step >>= 1)
      next = select(next + step, next, head > load<u64>(next + step - 8));
    const range = i32((next - heads) >> 3);
    ranges[row] = head === load<u64>(next) ? compareWhole(cutter, items.from(start), end - start, range) : range;
  }
  return ranges;
}

/** Copies the rows from `first` on to their outboxes. Returns the row that found no room, or `rows`. */
export function fillOutboxes(cutter: Cutter, offsets: Ints, items: Ints, rows: i32, ranges: Ints, first: i32): i32 {
  const lengths = cutter.lengths;
  for (let row = first; row < rows; row++) {
    const range = ranges[row];
    const filled = lengths[range];
    const length = offsets[row + 1] - offsets[row];
    if (filled + length > cutter.capacity) return row;
    copyLine(cutter.outbox(range).address(filled), items.address(offsets[row]), usize(length) << 2);
    lengths[range] = filled + length;
  }
  return rows;
}

export function outboxOfRange(cutter: Cutter, range: i32): Ints {
  return cutter.outbox(range);
}

/** Returns how many items it had. */
export function emptyOutbox(cutter: Cutter, range: i32): i32 {
  const length = cutter.lengths[range];
  cutter.lengths[range] = 0;
  return length;
}

// Loops over baskets that end with the tag of their group. The tag's rank is the number of items plus the group's.
//
// Each item of each group has a bucket, of which there are a power of 2. If they are too few, several share one.
import { Ints } from '../common/memory.kernel';

/** That of rank 0. The one before it is for the items without a rank. */
function firstBucket(group: i32, itemCount: i32): i32 {
  return group * (itemCount + 1) + 1;
}

/** Counts the items in their buckets, and adds the length of each basket to its group's double among `sizes`. */
export function countByGroup(
  offsets: Ints,
  ids: Ints,
  rows: i32,
  ranks: Ints,
  itemCount: i32,
  buckets: Ints,
  mask: i32,
  sizes: usize,
): void {
  for (let row = 0; row < rows; row++) {
    const last = offsets[row + 1] - 1;
    const group = ranks[ids[last]] - itemCount;
    const first = firstBucket(group, itemCount);
    store<f64>(sizes + 8 * group, load<f64>(sizes + 8 * group) + (last + 1 - offsets[row]));
    for (let at = offsets[row]; at < last; at++) buckets.increment((first + ranks[ids[at]]) & mask);
  }
}

/** Makes ranks of the ids whose bucket has its bit set, and drops the rest, in place. Returns how many baskets keep one. */
export function keepCommon(
  offsets: Ints,
  ids: Ints,
  rows: i32,
  ranks: Ints,
  itemCount: i32,
  bits: Ints,
  mask: i32,
): i32 {
  let kept = 0;
  for (let row = 0, read = 0, written = 0; row < rows; row++, read++) {
    const last = offsets[row + 1] - 1;
    const tag = ranks[ids[last]];
    const first = firstBucket(tag - itemCount, itemCount);
    const start = written;
    for (; read < last; read++) {
      const rank = ranks[ids[read]];
      const bucket = (first + rank) & mask;
      ids[written] = rank;
      written += (bits[bucket >> 5] >> bucket) & (~rank >>> 31);
    }
    const isKept = i32(written > start);
    ids[written] = tag;
    written += isKept;
    kept += isKept;
    offsets[kept] = written;
  }
  return kept;
}

/** Counts the items, and lists each as it reaches `minCount`, since a small group has few of all. Returns how many did. */
export function listFrequent(items: Ints, length: i32, minCount: i32, counts: Ints, found: Ints): i32 {
  let listed = 0;
  for (let at = 0; at < length; at++) {
    const item = items[at];
    counts.increment(item);
    if (counts[item] === minCount) found[listed++] = item;
  }
  return listed;
}

// The conditional pattern base of an item in an FP-tree has a path for each of its nodes: the node's count, its depth,
// and the items above it.
import { copyLine, Ints } from '../common/memory.kernel';

// A node is three numbers. Nodes are in depth-first order, so a node's parent is the last one that is less deep.
export const NODE_ITEM = 0;
export const NODE_DEPTH = 1;
export const NODE_COUNT = 2;
export const NODE_INTS = 3;

export const PATH_HEADER = 2;
/** Bytes after a base, and after `branch`, that copying may reach. */
export const BASE_SLACK = 64;

/** `branch` has the items above the first node. `next` has, by item, where its next path goes, or 0 to skip it. */
export function copyPaths(nodes: Ints, length: i32, branch: Ints, next: Ints): void {
  for (let at = 0; at < length; at += NODE_INTS) {
    const node = nodes.from(at);
    const item = node[NODE_ITEM];
    const depth = node[NODE_DEPTH];
    const path = changetype<Ints>(next[item]);
    if (changetype<usize>(path) !== 0) {
      path[0] = node[NODE_COUNT];
      path[1] = depth;
      copyLine(path.address(PATH_HEADER), branch.address(0), usize(depth) << 2);
      next[item] = i32(path.address(PATH_HEADER + depth));
    }
    branch[depth] = item;
  }
}

/** Adds the count of each item to `tally`. Lists in `touched` the items that had none, and returns their number. */
export function countBase(base: Ints, length: i32, tally: Ints, touched: Ints): i32 {
  let distinct = 0;
  for (let at = 0; at < length; ) {
    const weight = base[at];
    const end = at + PATH_HEADER + base[at + 1];
    for (at += PATH_HEADER; at < end; at++) {
      const item = base[at];
      const count = tally[item];
      tally[item] = count + weight;
      touched[distinct] = item;
      distinct += i32(count === 0);
    }
  }
  return distinct;
}

/**
 * Turns the base into the items of rows, in place, and returns the number of those. `newIds` has 0 to drop an item, or
 * its new id plus 1.
 */
export function renameBase(base: Ints, length: i32, newIds: Ints, offsets: Ints, counts: Ints): i32 {
  let rows = 0;
  offsets[0] = 0;
  for (let at = 0, written = 0; at < length; ) {
    const before = written;
    const end = at + PATH_HEADER + base[at + 1];
    counts[rows] = base[at];
    for (at += PATH_HEADER; at < end; at++) {
      const id = newIds[base[at]];
      base[written] = id - 1;
      written += i32(id !== 0);
    }
    offsets[rows + 1] = written;
    rows += i32(written > before);
  }
  return rows;
}

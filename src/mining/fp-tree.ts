// The FP-tree (Han, Pei and Yin): paths of ascending items as a prefix tree, and the paths above each item in it.
import { grown, type Rows, type RowsBuilder } from '../model/rows.js';
import { visitSorted } from '../wasm/common/row-order.js';

// A node is three numbers in `nodes`. They are in depth-first order, so a node's parent is the last one less deep.
const ITEM = 0;
const DEPTH = 1;
const COUNT = 2;
const NODE_SIZE = 3;

/** The most memory that a tree, its baskets and its pattern bases take for each item in a basket. */
export const TREE_BYTES_PER_OCCURRENCE = 28;

export interface FpTree {
  nodes: Int32Array;
  /** The header table: for each item its count, and the length of its pattern base. */
  counts: Uint32Array;
  baseLengths: Uint32Array;
}

/** A conditional pattern base: for each node of an item, its count, its depth, and the items above it. */
export interface PatternBase {
  paths: Int32Array;
  start: number;
  end: number;
}

const PATH_HEADER = 2;

class TreeBuilder {
  private readonly tree: FpTree;
  /** The nodes of the last path that was added, and how many they are. */
  private readonly branch: number[] = [];
  private depth = 0;
  private free = 0;

  constructor(occurrences: number, itemCount: number) {
    const nodes = new Int32Array(NODE_SIZE * occurrences);
    this.tree = { nodes, counts: new Uint32Array(itemCount), baseLengths: new Uint32Array(itemCount) };
  }

  /** In sorted order, a path shares all the nodes it can with the path before it. So nodes need no child links. */
  addPath({ offsets, items }: Rows, row: number, weight: number): void {
    const { branch } = this;
    const { nodes, counts, baseLengths } = this.tree;
    const start = offsets[row];
    for (let level = 0; level < offsets[row + 1] - start; level++) {
      const item = items[start + level];
      if (level >= this.depth || nodes[branch[level] + ITEM] !== item) {
        nodes[this.free + ITEM] = item;
        nodes[this.free + DEPTH] = level;
        baseLengths[item] += PATH_HEADER + level;
        branch[level] = this.free;
        this.free += NODE_SIZE;
        this.depth = level + 1;
      }
      nodes[branch[level] + COUNT] += weight;
      counts[item] += weight;
    }
  }

  finish(): FpTree {
    this.tree.nodes = this.tree.nodes.subarray(0, this.free);
    return this.tree;
  }
}

/** A path counts once, unless there are `weights`. */
export function buildTree(paths: Rows, itemCount: number, weights?: Uint32Array): FpTree {
  const builder = new TreeBuilder(paths.items.length, itemCount);
  visitSorted(paths, (some, numbers) => {
    for (let row = 0; row < numbers.length; row++) builder.addPath(some, row, weights ? weights[numbers[row]] : 1);
  });
  return builder.finish();
}

const LEAST_BATCH = 1 << 16;

/**
 * Reads pattern bases off trees. Climbing from each node of an item would wait for memory at nearly every step, so
 * one walk through the trees in order serves a batch of items, whose bases are about as long as the walk.
 */
export class BaseReader {
  private paths: Int32Array = new Int32Array(64);
  private branch: Int32Array = new Int32Array(16);
  /** By item: where its next path goes, or 0 if it is not in the batch. */
  private next: Int32Array = new Int32Array(16);
  private starts: number[] = [];

  /** Reads the bases of the `items` from place `first` on, and returns the place at which it stopped. */
  readBatch(trees: FpTree[], items: number[], first: number): number {
    const itemCount = trees[0].counts.length;
    this.branch = grown(this.branch, itemCount);
    this.next = grown(this.next, itemCount);
    const room = trees.reduce((sum, { nodes }) => sum + nodes.length / NODE_SIZE, LEAST_BATCH);
    this.starts = [1];
    let [place, end] = [first, 1];
    for (; place < items.length && end < room; place++) {
      this.next[items[place]] = end;
      for (const { baseLengths } of trees) end += baseLengths[items[place]];
      this.starts.push(end);
    }
    if (end > this.paths.length) this.paths = new Int32Array(end + (end >> 3));
    for (const { nodes } of trees) copyPaths(nodes, this.branch, this.next, this.paths);
    for (let done = first; done < place; done++) this.next[items[done]] = 0;
    return place;
  }

  /** By its place in the batch. */
  base(index: number): PatternBase {
    return { paths: this.paths, start: this.starts[index], end: this.starts[index + 1] };
  }
}

function copyPaths(nodes: Int32Array, branch: Int32Array, next: Int32Array, paths: Int32Array): void {
  for (let node = 0; node < nodes.length; node += NODE_SIZE) {
    const item = nodes[node + ITEM];
    const depth = nodes[node + DEPTH];
    branch[depth] = item;
    let at = next[item];
    if (at === 0) continue;
    paths[at++] = nodes[node + COUNT];
    paths[at++] = depth;
    for (let level = 0; level < depth; level++) paths[at++] = branch[level];
    next[item] = at;
  }
}

/** Adds to `tally` the count of each item in the base, and to `touched` the items that had none so far. */
export function countBase({ paths, start, end }: PatternBase, tally: Int32Array, touched: number[]): void {
  for (let at = start; at < end; ) {
    const weight = paths[at++];
    const depth = paths[at++];
    for (const last = at + depth; at < last; at++) {
      const item = paths[at];
      if (tally[item] === 0) touched.push(item);
      tally[item] += weight;
    }
  }
}

/** Adds the base's paths to `rows`, with their counts. `newIds` has 0 to drop an item, or its new id plus 1. */
export function renameBase({ paths, start, end }: PatternBase, newIds: Int32Array, rows: RowsBuilder): void {
  for (let at = start; at < end; ) {
    const weight = paths[at++];
    const depth = paths[at++];
    const before = rows.length;
    for (const last = at + depth; at < last; at++) {
      const id = newIds[paths[at]];
      if (id > 0) rows.push(id - 1);
    }
    if (rows.length > before) rows.endRow(weight);
  }
}

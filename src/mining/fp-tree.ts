// The FP-tree (Han, Pei and Yin): paths of ascending items as a prefix tree, with a list of the nodes of each item.
import type { Rows, RowsBuilder } from '../model/rows.js';
import { visitSorted } from '../wasm/common/row-order.js';

const ROOT = 0;
// A node is four numbers in `nodes`, and is named by the index of the first.
const ITEM = 0;
const PARENT = 1;
const COUNT = 2;
const NEXT_WITH_ITEM = 3;
const NODE_SIZE = 4;

/** The most memory that a tree and its baskets take for each item in a basket. */
export const TREE_BYTES_PER_OCCURRENCE = 28;

export interface FpTree {
  nodes: Int32Array;
  /** The header table: for each item its first node, and its count. */
  firstNode: Int32Array;
  counts: Uint32Array;
}

class TreeBuilder {
  private readonly tree: FpTree;
  /** The nodes of the last path that was added, and how many they are. */
  private readonly branch: number[] = [];
  private depth = 0;
  private free = NODE_SIZE;

  constructor(occurrences: number, itemCount: number) {
    const nodes = new Int32Array(NODE_SIZE * (occurrences + 1));
    this.tree = { nodes, firstNode: new Int32Array(itemCount), counts: new Uint32Array(itemCount) };
  }

  /** In sorted order, a path shares all the nodes it can with the path before it. So nodes need no child links. */
  addPath({ offsets, items }: Rows, row: number, weight: number): void {
    const { branch } = this;
    const { nodes, firstNode, counts } = this.tree;
    const start = offsets[row];
    for (let level = 0; level < offsets[row + 1] - start; level++) {
      const item = items[start + level];
      if (level >= this.depth || nodes[branch[level] + ITEM] !== item) {
        const node = this.free;
        nodes[node + ITEM] = item;
        nodes[node + PARENT] = level > 0 ? branch[level - 1] : ROOT;
        nodes[node + NEXT_WITH_ITEM] = firstNode[item];
        firstNode[item] = branch[level] = node;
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

/**
 * Adds to `tally` the count of each item together with `item`, and to `touched` the items that had none so far.
 * Nodes are numbered depth first and listed last first. So an ancestor that comes before the next leaf is above that
 * too, and the climb leaves its weight there for the next one to carry on.
 */
export function countAbove({ nodes, firstNode }: FpTree, item: number, tally: Int32Array, touched: number[]): void {
  const left: number[] = [];
  let leftAt = -1;
  let leftWeight = 0;
  for (let leaf = firstNode[item], next = ROOT; leaf !== ROOT; leaf = next) {
    next = nodes[leaf + NEXT_WITH_ITEM];
    let weight = nodes[leaf + COUNT];
    let node = nodes[leaf + PARENT];
    for (; node > next; node = nodes[node + PARENT]) {
      if (node === leftAt) {
        weight += leftWeight;
        leftWeight = left.pop() as number;
        leftAt = left.pop() as number;
      }
      const other = nodes[node + ITEM];
      if (tally[other] === 0) touched.push(other);
      tally[other] += weight;
    }
    if (node !== leftAt) {
      left.push(leftAt, leftWeight);
      leftAt = node;
      leftWeight = 0;
    }
    leftWeight += weight;
  }
}

/** Adds the paths above `item` to `paths`, with their counts. `newIds` has 0 to drop an item, or its new id plus 1. */
export function addPathsAbove(
  { nodes, firstNode }: FpTree,
  item: number,
  newIds: Int32Array,
  paths: RowsBuilder,
): void {
  for (let leaf = firstNode[item]; leaf !== ROOT; leaf = nodes[leaf + NEXT_WITH_ITEM]) {
    const start = paths.length;
    for (let node = nodes[leaf + PARENT]; node !== ROOT; node = nodes[node + PARENT]) {
      const id = newIds[nodes[node + ITEM]];
      if (id > 0) paths.push(id - 1);
    }
    if (paths.length === start) continue;
    paths.reverseFrom(start);
    paths.endRow(nodes[leaf + COUNT]);
  }
}

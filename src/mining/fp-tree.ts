// The FP-tree (Han, Pei and Yin): paths of ascending items as a prefix tree, laid out as in pattern-bases.kernel.ts.
import type { Rows } from '../model/rows.js';
import { visitSorted } from '../wasm/common/row-order.js';
import { NODE_COUNT, NODE_DEPTH, NODE_INTS, NODE_ITEM, PATH_HEADER } from '../wasm/kernels.generated.js';
import type { FpTree } from '../wasm/mine/pattern-bases.js';

/** The most memory that a tree, its baskets and its pattern bases take for each item in a basket. */
export const TREE_BYTES_PER_OCCURRENCE = 28;

class TreeBuilder {
  private readonly tree: FpTree;
  /** The nodes of the last path that was added, and how many they are. */
  private readonly branch: number[] = [];
  private depth = 0;
  private free = 0;

  constructor(occurrences: number, itemCount: number) {
    const nodes = new Int32Array(NODE_INTS * occurrences);
    this.tree = { nodes, counts: new Uint32Array(itemCount), baseLengths: new Uint32Array(itemCount) };
  }

  /** In sorted order, a path shares all the nodes it can with the path before it. So nodes need no child links. */
  addPath({ offsets, items }: Rows, row: number, weight: number): void {
    const { branch } = this;
    const { nodes, counts, baseLengths } = this.tree;
    const start = offsets[row];
    for (let level = 0; level < offsets[row + 1] - start; level++) {
      const item = items[start + level];
      if (level >= this.depth || nodes[branch[level] + NODE_ITEM] !== item) {
        nodes[this.free + NODE_ITEM] = item;
        nodes[this.free + NODE_DEPTH] = level;
        baseLengths[item] += PATH_HEADER + level;
        branch[level] = this.free;
        this.free += NODE_INTS;
        this.depth = level + 1;
      }
      nodes[branch[level] + NODE_COUNT] += weight;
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

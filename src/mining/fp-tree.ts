// FP-growth (Han, Pei and Yin): baskets as a prefix tree, mined through a smaller conditional tree for each item.
import type { Families } from '../model/itemsets.js';
import { grown, type Rows, RowsBuilder, rowCount } from '../model/rows.js';
import { visitSorted } from '../wasm/row-order.js';

const ROOT = 0;
// A node is four numbers in `nodes`, and is named by the index of the first.
const ITEM = 0;
const PARENT = 1;
const COUNT = 2;
const NEXT_WITH_ITEM = 3;
const NODE_SIZE = 4;

/** The most memory that a tree and its baskets take for each item in a basket. */
export const TREE_BYTES_PER_OCCURRENCE = 28;

class FpTree {
  readonly nodes: Int32Array;
  /** The header table: for each item its first node, and its count. */
  readonly firstNode: Int32Array;
  readonly counts: Uint32Array;
  /** The nodes of the last path that was added, and how many they are. */
  private readonly branch: number[] = [];
  private depth = 0;
  private free = NODE_SIZE;

  /** The tree numbers its items from 0. `items` says which item each number stands for. */
  constructor(
    paths: Rows,
    weights: Uint32Array | undefined,
    readonly items: ArrayLike<number>,
  ) {
    this.nodes = new Int32Array(NODE_SIZE * (paths.items.length + 1));
    this.firstNode = new Int32Array(items.length);
    this.counts = new Uint32Array(items.length);
    visitSorted(paths, (some, numbers) => {
      for (let row = 0; row < numbers.length; row++) this.addPath(some, row, weights ? weights[numbers[row]] : 1);
    });
  }

  /** In sorted order, a path shares all the nodes it can with the path before it. So nodes need no child links. */
  private addPath({ offsets, items }: Rows, row: number, weight: number): void {
    const { nodes, branch, firstNode, counts } = this;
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

  /** Adds to `tally` the count of each item together with `item`, and returns the items that have one. */
  countAbove(item: number, tally: Int32Array): number[] {
    const { nodes } = this;
    const touched: number[] = [];
    for (let leaf = this.firstNode[item]; leaf !== ROOT; leaf = nodes[leaf + NEXT_WITH_ITEM]) {
      const weight = nodes[leaf + COUNT];
      for (let node = nodes[leaf + PARENT]; node !== ROOT; node = nodes[node + PARENT]) {
        const other = nodes[node + ITEM];
        if (tally[other] === 0) touched.push(other);
        tally[other] += weight;
      }
    }
    return touched;
  }

  /** The tree of the paths above `item`, with only the `kept` items, ascending. It borrows `newIds`, all zeros. */
  conditional(item: number, kept: number[], newIds: Int32Array): FpTree {
    const { nodes } = this;
    for (let id = 0; id < kept.length; id++) newIds[kept[id]] = id + 1;
    const builder = new RowsBuilder();
    const path = new Uint32Array(kept.length);
    for (let leaf = this.firstNode[item]; leaf !== ROOT; leaf = nodes[leaf + NEXT_WITH_ITEM]) {
      let start = path.length;
      for (let node = nodes[leaf + PARENT]; node !== ROOT; node = nodes[node + PARENT]) {
        const id = newIds[nodes[node + ITEM]];
        if (id > 0) path[--start] = id - 1;
      }
      if (start === path.length) continue;
      builder.pushRange(path, start, path.length);
      builder.endRow(nodes[leaf + COUNT]);
    }
    for (const old of kept) newIds[old] = 0;
    const paths = builder.takeWithCounts();
    return new FpTree(
      paths,
      paths.counts,
      kept.map((old) => this.items[old]),
    );
  }
}

class Growth {
  private readonly prefix: number[] = [];
  /** Items on every path above the prefix. They are reported as optional, in place of a branch each. */
  private readonly perfect: number[] = [];
  private readonly found: RowsBuilder;
  /** By item, and all zeros between uses. */
  private readonly tally: Int32Array;
  private optional: Uint32Array = new Uint32Array(16);

  constructor(
    itemCount: number,
    private readonly minCount: number,
    private readonly maxSize: number,
  ) {
    this.found = new RowsBuilder(itemCount);
    this.tally = new Int32Array(itemCount);
  }

  *grow(tree: FpTree, item: number): Generator<Families> {
    const { prefix, perfect, tally } = this;
    const count = tree.counts[item];
    const perfectBefore = perfect.length;
    const kept: number[] = [];
    if (prefix.push(tree.items[item]) < this.maxSize) {
      for (const other of tree.countAbove(item, tally)) {
        if (tally[other] === count) perfect.push(tree.items[other]);
        else if (tally[other] >= this.minCount) kept.push(other);
        tally[other] = 0;
      }
      kept.sort((a, b) => a - b);
    }
    this.report(count);
    if (this.found.full) yield this.take();
    if (kept.length > 0) {
      const conditional = tree.conditional(item, kept, tally);
      for (let next = 0; next < kept.length; next++) yield* this.grow(conditional, next);
    }
    prefix.pop();
    perfect.length = perfectBefore;
  }

  take(): Families {
    const optional = this.optional.slice(0, this.found.rows);
    return { ...this.found.takeWithCounts(), optional };
  }

  private report(count: number): void {
    const { found, prefix, perfect } = this;
    this.optional = grown(this.optional, found.rows + 1);
    this.optional[found.rows] = perfect.length;
    found.pushRange(prefix, 0, prefix.length);
    found.pushRange(perfect, 0, perfect.length);
    found.endRow(count);
  }
}

export interface GrowthGoal {
  itemCount: number;
  minCount: number;
  maxSize: number;
}

/** The frequent itemsets whose last item is `first`, `first + step` and so on. */
export function* fpGrowth(
  baskets: Rows,
  { itemCount, minCount, maxSize }: GrowthGoal,
  first = 0,
  step = 1,
): Generator<Families> {
  if (rowCount(baskets) === 0) return;
  const tree = new FpTree(
    baskets,
    undefined,
    new Uint32Array(itemCount).map((_, item) => item),
  );
  const growth = new Growth(itemCount, minCount, maxSize);
  for (let item = first; item < itemCount; item += step) {
    if (tree.counts[item] >= minCount) yield* growth.grow(tree, item);
  }
  yield growth.take();
}

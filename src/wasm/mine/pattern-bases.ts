// Reads conditional pattern bases off FP-trees: pattern-bases.kernel.ts.
import type { Rows } from '../../model/rows.js';
import type { Kernel } from '../kernel.js';
import { BASE_SLACK, NODE_INTS, PATH_HEADER } from '../kernels.generated.js';

export interface FpTree {
  nodes: Int32Array;
  /** The header table: for each item its count, and the length of its pattern base. */
  counts: Uint32Array;
  baseLengths: Uint32Array;
}

export interface PatternBase {
  item: number;
  address: number;
  length: number;
}

const LEAST_BATCH = 1 << 16;
const LARGEST_BATCH = 1 << 26;
const WALKED_AT_ONCE = NODE_INTS << 13;

export class PatternBases {
  /** By item, and all zeros between uses. */
  private readonly byItem: number;
  /** A list of items, for any use. */
  private readonly list: number;
  private readonly nodes: number;

  constructor(
    private readonly kernel: Kernel,
    itemCount: number,
  ) {
    this.byItem = kernel.zeros(4 * itemCount);
    this.list = kernel.call.allocate(4 * itemCount + BASE_SLACK);
    this.nodes = kernel.call.allocate(4 * WALKED_AT_ONCE);
  }

  /**
   * Climbing from each node of an item would wait for memory at nearly every step. So one walk through the trees
   * serves a batch of items, whose bases are about as long as the walk. A base is good until the next is asked for.
   */
  *of(trees: FpTree[], items: number[]): Generator<PatternBase> {
    const { call } = this.kernel;
    const mark = call.arenaMark();
    const walked = trees.reduce((sum, { nodes }) => sum + nodes.length / NODE_INTS, 0);
    for (let next = 0; next < items.length; call.releaseArena(mark)) {
      const batch: PatternBase[] = [];
      for (let room = Math.min(LEAST_BATCH + walked, LARGEST_BATCH); room > 0 && next < items.length; ) {
        const item = items[next++];
        const length = trees.reduce((sum, { baseLengths }) => sum + baseLengths[item], 0);
        batch.push({ item, length, address: call.allocate(4 * length + BASE_SLACK) });
        room -= length;
      }
      this.fill(batch, trees);
      yield* batch;
    }
  }

  /** Shows each item of the base with its count. */
  count({ address, length }: PatternBase, visit: (item: number, count: number) => void): void {
    const { kernel, byItem, list } = this;
    const distinct = kernel.call.countBase(address, length, byItem, list);
    const { ints } = kernel;
    for (let i = 0; i < distinct; i++) {
      const item = ints[list / 4 + i];
      visit(item, ints[byItem / 4 + item]);
      ints[byItem / 4 + item] = 0;
    }
  }

  /** Uses up the base. Its paths have only the `kept` items, each named by its place among those. */
  takePaths({ address, length }: PatternBase, kept: number[]): Rows & { counts: Uint32Array } {
    const { kernel, byItem } = this;
    const { call } = kernel;
    const mostRows = Math.ceil(length / (PATH_HEADER + 1));
    const offsets = call.allocate(4 * (mostRows + 2));
    const counts = call.allocate(4 * (mostRows + 1));
    for (let id = 0; id < kept.length; id++) kernel.ints[byItem / 4 + kept[id]] = id + 1;
    const rows = call.renameBase(address, length, byItem, offsets, counts);
    for (const item of kept) kernel.ints[byItem / 4 + item] = 0;
    const paths = kernel.takeRows([offsets, address, rows], kept.length);
    call.releaseArena(offsets);
    return { offsets: paths.offsets, items: paths.items, counts: kernel.uints(counts, rows).slice() };
  }

  private fill(batch: PatternBase[], trees: FpTree[]): void {
    const { kernel, byItem } = this;
    for (const { item, address } of batch) kernel.ints[byItem / 4 + item] = address;
    for (const { nodes } of trees) {
      for (let first = 0; first < nodes.length; first += WALKED_AT_ONCE) {
        const some = nodes.subarray(first, first + WALKED_AT_ONCE);
        kernel.call.copyPaths(kernel.put(some, this.nodes), some.length, this.list, byItem);
      }
    }
    for (const { item } of batch) kernel.ints[byItem / 4 + item] = 0;
  }
}

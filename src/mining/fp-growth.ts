// FP-growth (Han, Pei and Yin): an item's itemsets are mined from the smaller, conditional tree of the paths above it.

import { indexes } from '../model/arrays.js';
import type { Families } from '../model/results/itemsets.js';
import { grown, type Rows, RowsBuilder } from '../model/rows.js';
import type { SearchGoal } from '../wasm/mine/search/search.js';
import { addPathsAbove, buildTree, countAbove, type FpTree } from './fp-tree.js';

class Growth {
  private readonly prefix: number[] = [];
  /** Items on every path above the prefix. They are reported as optional, in place of a branch each. */
  private readonly perfect: number[] = [];
  private readonly found: RowsBuilder;
  private readonly paths = new RowsBuilder();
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

  /** The `trees` together hold the paths. They number their items from 0, and `items` says which each stands for. */
  *grow(trees: FpTree[], items: ArrayLike<number>, item: number): Generator<Families> {
    const { prefix, perfect, tally } = this;
    let count = 0;
    for (const { counts } of trees) count += counts[item];
    if (count < this.minCount) return;
    const perfectBefore = perfect.length;
    const kept: number[] = [];
    if (prefix.push(items[item]) < this.maxSize) {
      const touched: number[] = [];
      for (const tree of trees) countAbove(tree, item, tally, touched);
      for (const other of touched) {
        if (tally[other] === count) perfect.push(items[other]);
        else if (tally[other] >= this.minCount) kept.push(other);
        tally[other] = 0;
      }
      kept.sort((a, b) => a - b);
    }
    this.report(count);
    if (this.found.full) yield this.take();
    if (kept.length > 0) {
      const conditional = [this.conditionalTree(trees, item, kept)];
      const keptItems = kept.map((other) => items[other]);
      for (let next = 0; next < kept.length; next++) yield* this.grow(conditional, keptItems, next);
    }
    prefix.pop();
    perfect.length = perfectBefore;
  }

  take(): Families {
    const optional = this.optional.slice(0, this.found.rows);
    return { ...this.found.takeWithCounts(), optional };
  }

  /** The tree of the paths above `item`, with only the `kept` items, which are ascending. */
  private conditionalTree(trees: FpTree[], item: number, kept: number[]): FpTree {
    const { tally: newIds, paths } = this;
    for (let id = 0; id < kept.length; id++) newIds[kept[id]] = id + 1;
    for (const tree of trees) addPathsAbove(tree, item, newIds, paths);
    for (const other of kept) newIds[other] = 0;
    const rows = paths.takeWithCounts();
    return buildTree(rows, kept.length, rows.counts);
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

export type GrowthGoal = Pick<SearchGoal, 'itemCount' | 'minCount' | 'maxSize'>;

/** The frequent itemsets of the baskets in all the `trees` whose last item is `first`, `first + step` and so on. */
export function* growTrees(trees: FpTree[], goal: GrowthGoal, first: number, step: number): Generator<Families> {
  const items = indexes(goal.itemCount);
  const growth = new Growth(goal.itemCount, goal.minCount, goal.maxSize);
  for (let item = first; item < goal.itemCount; item += step) yield* growth.grow(trees, items, item);
  yield growth.take();
}

export const fpGrowth = (baskets: Rows, goal: GrowthGoal, first = 0, step = 1): Iterable<Families> =>
  growTrees([buildTree(baskets, goal.itemCount)], goal, first, step);

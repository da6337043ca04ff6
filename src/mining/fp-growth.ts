// FP-growth (Han, Pei and Yin): an item's itemsets are mined from the smaller, conditional tree of the paths above it.

import { indexes } from '../model/arrays.js';
import type { Families } from '../model/results/itemsets.js';
import { grown, type Rows, RowsBuilder } from '../model/rows.js';
import { Kernel } from '../wasm/kernel.js';
import { type FpTree, type PatternBase, PatternBases } from '../wasm/mine/pattern-bases.js';
import type { SearchGoal } from '../wasm/mine/search/search.js';
import { buildTree } from './fp-tree.js';

const countIn = (trees: FpTree[], item: number): number => trees.reduce((sum, { counts }) => sum + counts[item], 0);

class Growth {
  private readonly prefix: number[] = [];
  /** Items on every path above the prefix. They are reported as optional, in place of a branch each. */
  private readonly perfect: number[] = [];
  private readonly found: RowsBuilder;
  private optional: Uint32Array = new Uint32Array(16);

  constructor(
    private readonly bases: PatternBases,
    itemCount: number,
    private readonly minCount: number,
    private readonly maxSize: number,
  ) {
    this.found = new RowsBuilder(itemCount);
  }

  /** The `trees` together hold the paths. They number their items from 0, and `items` says which each stands for. */
  *grow(trees: FpTree[], items: ArrayLike<number>, chosen: number[]): Generator<Families> {
    const { prefix, perfect, bases } = this;
    if (prefix.length + 1 >= this.maxSize) {
      for (const item of chosen) {
        prefix.push(items[item]);
        this.report(countIn(trees, item));
        prefix.pop();
        if (this.found.full) yield this.take();
      }
      return;
    }
    const perfectBefore = perfect.length;
    for (const base of bases.of(trees, chosen)) {
      const count = countIn(trees, base.item);
      prefix.push(items[base.item]);
      const kept = this.frequentIn(base, count, items);
      this.report(count);
      if (this.found.full) yield this.take();
      if (kept.length > 0) {
        const keptItems = kept.map((other) => items[other]);
        const keptIds = kept.map((_, id) => id);
        yield* this.grow([this.conditionalTree(base, kept)], keptItems, keptIds);
      }
      prefix.pop();
      perfect.length = perfectBefore;
    }
  }

  take(): Families {
    const optional = this.optional.slice(0, this.found.rows);
    return { ...this.found.takeWithCounts(), optional };
  }

  /** The base's frequent items in ascending order, but for the perfect ones, which it notes. */
  private frequentIn(base: PatternBase, count: number, items: ArrayLike<number>): number[] {
    const kept: number[] = [];
    this.bases.count(base, (other, together) => {
      if (together === count) this.perfect.push(items[other]);
      else if (together >= this.minCount) kept.push(other);
    });
    return kept.sort((a, b) => a - b);
  }

  /** The tree of the base, with only the `kept` items. */
  private conditionalTree(base: PatternBase, kept: number[]): FpTree {
    const paths = this.bases.takePaths(base, kept);
    return buildTree(paths, kept.length, paths.counts);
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
  using kernel = Kernel.acquire(undefined, 'much');
  const growth = new Growth(new PatternBases(kernel, goal.itemCount), goal.itemCount, goal.minCount, goal.maxSize);
  const chosen = items.filter((item) => item % step === first && countIn(trees, item) >= goal.minCount);
  yield* growth.grow(trees, items, chosen);
  yield growth.take();
}

export const fpGrowth = (baskets: Rows, goal: GrowthGoal, first = 0, step = 1): Iterable<Families> =>
  growTrees([buildTree(baskets, goal.itemCount)], goal, first, step);

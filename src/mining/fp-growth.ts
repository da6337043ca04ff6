// FP-growth (Han, Pei and Yin): an item's itemsets are mined from the smaller, conditional tree of the paths above it.

import { indexes } from '../model/arrays.js';
import type { Families } from '../model/results/itemsets.js';
import { grown, type Rows, RowsBuilder } from '../model/rows.js';
import type { SearchGoal } from '../wasm/mine/search/search.js';
import { BaseReader, buildTree, countBase, type FpTree, type PatternBase, renameBase } from './fp-tree.js';

const countIn = (trees: FpTree[], item: number): number => trees.reduce((sum, { counts }) => sum + counts[item], 0);

class Growth {
  private readonly prefix: number[] = [];
  /** Items on every path above the prefix. They are reported as optional, in place of a branch each. */
  private readonly perfect: number[] = [];
  private readonly found: RowsBuilder;
  /** One for each length of the prefix. */
  private readonly readers: BaseReader[] = [];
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
  *grow(trees: FpTree[], items: ArrayLike<number>, chosen: number[]): Generator<Families> {
    const { prefix, perfect, readers } = this;
    const isLast = prefix.length + 1 >= this.maxSize;
    readers[prefix.length] ??= new BaseReader();
    const reader = readers[prefix.length];
    const perfectBefore = perfect.length;
    for (let first = 0, end = 0; first < chosen.length; first = end) {
      end = isLast ? chosen.length : reader.readBatch(trees, chosen, first);
      for (let place = first; place < end; place++) {
        const count = countIn(trees, chosen[place]);
        const base = reader.base(place - first);
        prefix.push(items[chosen[place]]);
        const kept = isLast ? [] : this.frequentIn(base, count, items);
        this.report(count);
        if (this.found.full) yield this.take();
        if (kept.length > 0) {
          const keptItems = kept.map((other) => items[other]);
          yield* this.grow(
            [this.conditionalTree(base, kept)],
            keptItems,
            kept.map((_, id) => id),
          );
        }
        prefix.pop();
        perfect.length = perfectBefore;
      }
    }
  }

  take(): Families {
    const optional = this.optional.slice(0, this.found.rows);
    return { ...this.found.takeWithCounts(), optional };
  }

  /** The base's frequent items in ascending order, but for the perfect ones, which it notes. */
  private frequentIn(base: PatternBase, count: number, items: ArrayLike<number>): number[] {
    const { tally } = this;
    const touched: number[] = [];
    const kept: number[] = [];
    countBase(base, tally, touched);
    for (const other of touched) {
      if (tally[other] === count) this.perfect.push(items[other]);
      else if (tally[other] >= this.minCount) kept.push(other);
      tally[other] = 0;
    }
    return kept.sort((a, b) => a - b);
  }

  /** The tree of the base, with only the `kept` items. */
  private conditionalTree(base: PatternBase, kept: number[]): FpTree {
    const { tally: newIds, paths } = this;
    for (let id = 0; id < kept.length; id++) newIds[kept[id]] = id + 1;
    renameBase(base, newIds, paths);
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
  const chosen = items.filter((item) => item % step === first && countIn(trees, item) >= goal.minCount);
  yield* growth.grow(trees, items, chosen);
  yield growth.take();
}

export const fpGrowth = (baskets: Rows, goal: GrowthGoal, first = 0, step = 1): Iterable<Families> =>
  growTrees([buildTree(baskets, goal.itemCount)], goal, first, step);

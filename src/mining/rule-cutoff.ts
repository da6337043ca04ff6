// Spares the search for the first few rules the itemsets that cannot give one. Rules are sorted by a measure, then by
// count and size. No rule of an itemset is better than one whose sides never come apart, so those set the bar.

import { filterItemsets, type Itemsets } from '../model/results/itemsets.js';
import { isCount, type Measure, merit } from '../model/results/measures.js';
import type { Rules } from '../model/results/rules.js';
import { rowCount } from '../model/rows.js';
import { SPLIT_INTS } from '../wasm/kernels.generated.js';
import { measureOf } from '../wasm/rules/rule-list.js';

/** The measures for which that does not hold. */
export const hasNoCutoff = (measure: Measure): boolean =>
  measure === 'imbalance' || measure === 'improvement' || isCount(measure);

/** An itemset of up to this size has few rules. Those go first, so that the bar is set before a long one is split. */
const SHORT = 10;
const SIZES = 32;

/** The rules of one count and size that are as good as such rules can be. */
type Rank = { count: number; size: number; rules: number };

export class RuleCutoff {
  private readonly ranks = new Map<number, Rank>();
  private readonly merits = new Map<number, number>();
  /** That of the last wanted rule, once there are enough. */
  private last: Rank | undefined;

  constructor(
    private readonly wanted: number,
    private readonly sortBy: Measure,
    private readonly baskets: number,
  ) {}

  /** Each block is judged by the rules that have been added when it is asked for. */
  *worthSearching(blocks: Itemsets[]): Generator<Itemsets> {
    for (const areShort of [true, false]) {
      for (const block of blocks) {
        const { offsets, counts } = block;
        const kept = filterItemsets(block, counts, (row) => {
          const size = offsets[row + 1] - offsets[row];
          return size <= SHORT === areShort && (!this.last || this.compare(counts[row], size, this.last) <= 0);
        });
        if (rowCount(kept) > 0) yield kept;
      }
    }
  }

  add(rules: Rules): void {
    const { offsets, counts } = rules;
    let isChanged = false;
    for (let row = 0; row < counts.length; row++) {
      const [count, size] = [counts[row], offsets[row + 1] - offsets[row]];
      const best = this.last && this.compare(count, size, this.last) >= 0 ? 0 : this.bestRulesOf(rules, row);
      if (best === 0) continue;
      const rank = this.ranks.get(count * SIZES + size) ?? { count, size, rules: 0 };
      rank.rules += best;
      this.ranks.set(count * SIZES + size, rank);
      isChanged = true;
    }
    if (isChanged) this.raiseBar();
  }

  private bestRulesOf({ counts, firstSplits, splits }: Rules, row: number): number {
    if (this.sortBy === 'support') return firstSplits[row + 1] - firstSplits[row];
    let best = 0;
    for (let at = SPLIT_INTS * firstSplits[row]; at < SPLIT_INTS * firstSplits[row + 1]; at += SPLIT_INTS)
      if (splits[at + 1] === counts[row] && splits[at + 2] === counts[row]) best++;
    return best;
  }

  private raiseBar(): void {
    let above = 0;
    for (const [key, rank] of [...this.ranks].sort(([, a], [, b]) => this.compare(a.count, a.size, b))) {
      if (above >= this.wanted) this.ranks.delete(key);
      else if (above + rank.rules >= this.wanted) this.last = rank;
      above += rank.rules;
    }
  }

  /** Below 0 if the best rules of this count and size come before those of `other`. */
  private compare(count: number, size: number, other: Rank): number {
    if (count === other.count) return size - other.size;
    if (this.sortBy === 'support') return other.count - count;
    const [own, others] = [this.meritAt(count), this.meritAt(other.count)];
    return own === others ? other.count - count : others - own;
  }

  private meritAt(count: number): number {
    if (!this.merits.has(count))
      this.merits.set(count, merit(this.sortBy, measureOf(this.sortBy, [count, count, count, this.baskets])));
    return this.merits.get(count) as number;
  }
}

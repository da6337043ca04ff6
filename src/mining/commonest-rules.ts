import type { Rules } from '../model/results/rules.js';

/** Follows the count that a rule needs to be among the `wanted` commonest so far. */
export class CommonestRules {
  leastCount = 0;
  private readonly rulesByCount = new Map<number, number>();

  constructor(private readonly wanted: number) {}

  add({ counts, firstSplits }: Rules): void {
    const { rulesByCount } = this;
    for (const [row, count] of counts.entries()) {
      if (count > this.leastCount)
        rulesByCount.set(count, (rulesByCount.get(count) ?? 0) + firstSplits[row + 1] - firstSplits[row]);
    }
    let above = 0;
    for (const [count, rules] of [...rulesByCount].sort(([a], [b]) => b - a)) {
      if (above >= this.wanted) rulesByCount.delete(count);
      else if (above + rules >= this.wanted) this.leastCount = count;
      above += rules;
    }
  }
}

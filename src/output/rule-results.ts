// The last stages of `rules`: counting the rules, picking the first ones, and writing them, sorted or not.

import type { Counters, Dataset, Output } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { addSizes } from '../model/itemsets.js';
import { encodeLines } from '../model/lines.js';
import { measuresOf } from '../model/measures.js';
import { withinLimit } from '../model/result-limits.js';
import type { Rule } from '../model/results.js';
import { type Listing, type Results, sizeCounter, type WriteSettings, writeCounted } from './results.js';
import { formatSpelledRule, type RuleStyle, ruleHeader, spellItems } from './rule-lines.js';

/** Up to here each task picks its own first rules. For more, all rules are sorted through a shuffle. */
const MOST_PICKED = 20_000;

/** A rule as its own sort key: -measure, -count, size, the antecedent's items and the consequent's, and their counts. */
export type RuleKey = [number, number, number, number[], number[], number, number];

export interface PickedRules {
  keys: RuleKey[];
  /** Of all rules, if they were counted. */
  bySize: number[];
}

/** Rules that are found when they are asked for. */
export interface FoundRules {
  all: Dataset<RuleKey>;
  /** The first `wanted`, without a shuffle. */
  pick?(wanted: number, countsAll: boolean): Promise<PickedRules>;
}

export const itself = (key: RuleKey): RuleKey => key;

export function countSizes(keys: Iterable<RuleKey>): number[][] {
  const bySize: number[] = [];
  for (const [, , size] of keys) bySize[size - 1] = (bySize[size - 1] ?? 0) + 1;
  return [Array.from(bySize, (count) => count ?? 0)];
}

function toRule(
  [, minusCount, , antecedent, consequent, left, right]: RuleKey,
  names: string[],
  baskets: number,
): Rule {
  const named = (items: number[]): string[] => items.map((item) => names[item]);
  const count = -minusCount;
  return {
    antecedent: named(antecedent),
    consequent: named(consequent),
    count,
    ...measuresOf(count, left, right, baskets),
  };
}

export function ruleLine(key: RuleKey, spelled: string[], style: RuleStyle, sizes: Counters): string {
  sizes.add(sizeCounter(key[2]));
  return formatSpelledRule(toRule(key, spelled, style.baskets), style);
}

export class RuleResults implements Results<Rule> {
  private keys: Dataset<RuleKey>;

  /** The rules number their items in the order of the sorted `names`. */
  constructor(
    private readonly found: FoundRules,
    private readonly names: string[],
    private readonly about: Omit<RuleStyle, 'format'>,
    private readonly limit: number,
  ) {
    this.keys = found.all;
  }

  keep(): void {
    this.keys = this.keys.cache();
  }

  async first(wanted: number): Promise<Listing<Rule>> {
    const { keys, bySize } = await this.firstKeys(wanted, true);
    return { rows: keys.map((key) => toRule(key, this.names, this.about.baskets)), bySize };
  }

  /** Only the first `wanted` rules, and how many those are. */
  async top(wanted: number): Promise<{ results: RuleResults; rows: number }> {
    const { keys } = await this.firstKeys(wanted, false);
    const dataset = this.keys.context.parallelize(keys, 1);
    return { results: new RuleResults({ all: dataset }, this.names, this.about, this.limit), rows: keys.length };
  }

  async write(output: Output, { format, sorted, savedHeader }: WriteSettings): Promise<number[]> {
    const style = { ...this.about, format };
    const total = sorted ? sumOf(await this.keepAndCount()) : 0;
    const spelled = await this.keys.context.broadcast(spellItems(this.names, style));
    const sizes = this.keys.context.counters();
    const text = (sorted ? this.sorted() : this.keys)
      .map(ruleLine, spelled, style, sizes)
      .mapPartitions(encodeLines)
      .named('write lines', { ifUnnamed: true });
    const header = format === 'saved' ? savedHeader(total) : ruleHeader(style);
    return writeCounted(text, output, { ordered: sorted, header, sizes, limit: this.limit });
  }

  private async keepAndCount(): Promise<number[]> {
    this.keep();
    const bySize: number[] = [];
    for await (const sizes of this.keys.mapPartitions(countSizes).named('count rules', { ifUnnamed: true })) {
      withinLimit(addSizes(bySize, sizes), this.limit);
    }
    return bySize;
  }

  private async firstKeys(wanted: number, countsAll: boolean): Promise<PickedRules> {
    if (this.found.pick && wanted <= MOST_PICKED) return this.found.pick(wanted, countsAll);
    const bySize = await this.keepAndCount();
    return { keys: await this.sorted().take(Math.min(wanted, sumOf(bySize))), bySize };
  }

  private sorted(): Dataset<RuleKey> {
    return this.keys.sortBy(itself).named('sort rules');
  }
}

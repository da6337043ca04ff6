// The last stages of `rules`: counting the rules, picking the first ones, and writing them, sorted or not.
import type { Rule } from '../src/api/results.js';
import type { Broadcast } from '../src/engine/broadcast.js';
import type { Context } from '../src/engine/context.js';
import { currentTask } from '../src/engine/current-task.js';
import type { Dataset } from '../src/engine/dataset.js';
import { indexes } from '../src/engine/lineage.js';
import type { Output } from '../src/engine/output.js';
import { condense } from '../src/mining/condense.js';
import { indexRows } from '../src/mining/itemset-index.js';
import type { Itemsets } from '../src/mining/itemsets.js';
import { measuresOf } from '../src/mining/measures.js';
import { rowCount } from '../src/mining/rows.js';
import { formatSpelledRule, type RuleStyle, ruleHeader, spellItems } from '../src/output/rule-lines.js';
import {
  addSizes,
  type Listing,
  type Results,
  sumOf,
  type WriteSettings,
  withinLimit,
  writeCounted,
} from './results.js';
import { allRules, firstOf, firstRules, type RuleKey, type RuleQuery, type RuleSearch } from './rule-search.js';

const ITEMSETS_PER_TASK = 5000;
/** Up to here each task picks its own first rules. For more, all rules are sorted through a shuffle. */
const MOST_PICKED = 20_000;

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

export function ruleLine(key: RuleKey, spelled: string[], style: RuleStyle): string {
  currentTask().count(`size ${key[2]}`, 1);
  return formatSpelledRule(toRule(key, spelled, style.baskets), style);
}

export class RuleResults implements Results<Rule> {
  private constructor(
    private keys: Dataset<RuleKey>,
    /** Absent once the rules are cut down to the top ones. */
    private readonly search: Broadcast<RuleSearch> | undefined,
    private readonly names: string[],
    private readonly about: Omit<RuleStyle, 'format'>,
    private readonly limit: number,
  ) {}

  /** `itemsets` holds every subset of each of its rows, and numbers its items in the order of their sorted `names`. */
  static async of(
    context: Context,
    itemsets: Itemsets,
    names: string[],
    query: RuleQuery,
    approximate: boolean,
  ): Promise<RuleResults> {
    const index = indexRows(itemsets);
    const chosen = query.target === 'all' ? undefined : condense(index, query.target);
    const tasks = Math.max(1, Math.min(4 * context.workers, Math.ceil(rowCount(itemsets) / ITEMSETS_PER_TASK)));
    const search = await context.broadcast({ ...query, index, chosen, tasks });
    const keys = context.parallelize(indexes(tasks), tasks).flatMap(allRules, search).named('generate rules');
    const about = { baskets: query.filter.baskets, approximate, extra: query.sortBy };
    return new RuleResults(keys, search, names, about, query.limit);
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
    return { results: new RuleResults(dataset, undefined, this.names, this.about, this.limit), rows: keys.length };
  }

  async write(output: Output, { format, sorted, savedHeader }: WriteSettings): Promise<number[]> {
    const style = { ...this.about, format };
    const total = sorted ? sumOf(await this.keepAndCount()) : 0;
    const spelled = await this.keys.context.broadcast(spellItems(this.names, style));
    const text = (sorted ? this.sorted() : this.keys).map(ruleLine, spelled, style).lines();
    const header = format === 'saved' ? savedHeader(total) : ruleHeader(style);
    return writeCounted(text, output, { ordered: sorted, header, limit: this.limit });
  }

  private async keepAndCount(): Promise<number[]> {
    this.keep();
    const bySize: number[] = [];
    await this.keys
      .mapPartitions(countSizes)
      .unlessNamed('count rules')
      .each((sizes) => withinLimit(addSizes(bySize, sizes), this.limit));
    return bySize;
  }

  private async firstKeys(wanted: number, countsAll: boolean): Promise<{ keys: RuleKey[]; bySize: number[] }> {
    if (!this.search || wanted > MOST_PICKED) {
      const bySize = await this.keepAndCount();
      return { keys: await this.sorted().take(Math.min(wanted, sumOf(bySize))), bySize };
    }
    const { tasks } = this.search.value;
    const picked = await this.keys.context
      .parallelize(indexes(tasks), tasks)
      .map(firstRules, this.search, wanted, countsAll)
      .named('generate rules')
      .collect();
    const bySize = picked.reduce((sums: number[], [sizes]) => addSizes(sums, sizes), []);
    if (countsAll) withinLimit(bySize, this.limit);
    return {
      keys: firstOf(
        picked.flatMap(([, keys]) => keys),
        wanted,
      ),
      bySize,
    };
  }

  private sorted(): Dataset<RuleKey> {
    return this.keys.sortBy(itself).named('sort rules');
  }
}

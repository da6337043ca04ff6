// Association rules: the frequent itemsets are broadcast with their counts, and tasks take turns at them.
import type { Rule } from '../src/api/results.js';
import type { Broadcast } from '../src/engine/broadcast.js';
import type { Context } from '../src/engine/context.js';
import { currentTask } from '../src/engine/current-task.js';
import type { Dataset } from '../src/engine/dataset.js';
import { indexes } from '../src/engine/lineage.js';
import { type Output, writeBytes } from '../src/engine/output.js';
import { condense } from '../src/mining/condense.js';
import { approximately } from '../src/mining/fraction.js';
import { indexRows, type RowIndex } from '../src/mining/itemset-index.js';
import type { Itemsets, SizeRange } from '../src/mining/itemsets.js';
import { type Measure, measuresOf } from '../src/mining/measures.js';
import { rowAt, rowCount } from '../src/mining/rows.js';
import { type RuleFilter, rulesOf } from '../src/mining/rules.js';
import type { Target } from '../src/mining/search.js';
import { formatRule, type RuleStyle, ruleHeader } from '../src/output/rule-lines.js';
import { tooManyResults } from './problem.js';
import { addSizes, type Listing, type Results, sizesFromCounters, sumOf, type WriteSettings } from './results.js';

/** A rule as its own sort key: -measure, -count, size, the antecedent's items and the consequent's, and their counts. */
type RuleKey = [number, number, number, number[], number[], number, number];

export interface RuleQuery {
  filter: RuleFilter;
  sizes: SizeRange;
  /** Which itemsets give rules. */
  target: Target;
  sortBy: Measure;
  limit: number;
}

const ITEMSETS_PER_TASK = 5000;

export function* generateRules(
  task: number,
  tasks: number,
  index: RowIndex<Itemsets>,
  chosen: Itemsets | undefined,
  query: RuleQuery,
): Generator<RuleKey> {
  const { filter, sizes, sortBy, limit } = query;
  const itemsets = chosen ?? index.rows;
  const confidence = approximately(filter.confidence);
  let total = 0;
  for (let row = task; row < rowCount(itemsets); row += tasks) {
    const size = itemsets.offsets[row + 1] - itemsets.offsets[row];
    if (size < Math.max(2, sizes.minSize) || size > sizes.maxSize) continue;
    currentTask().checkDeadline();
    for (const { antecedent, consequent, both, left, right } of rulesOf(
      rowAt(itemsets, row),
      itemsets.counts[row],
      index,
      filter,
      confidence,
    )) {
      if (++total > limit) throw tooManyResults(limit);
      const measure = sortBy === 'support' ? 0 : -measuresOf(both, left, right, filter.baskets)[sortBy];
      yield [measure, -both, size, antecedent, consequent, left, right];
    }
  }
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

export function ruleLine(key: RuleKey, names: string[], style: RuleStyle): string {
  currentTask().count(`size ${key[2]}`, 1);
  return formatRule(toRule(key, names, style.baskets), style);
}

export class RuleResults implements Results<Rule> {
  private constructor(
    private keys: Dataset<RuleKey>,
    private readonly names: Broadcast<string[]>,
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
    const index = await context.broadcast(indexRows(itemsets));
    const chosen = await context.broadcast(query.target === 'all' ? undefined : condense(index.value, query.target));
    const tasks = Math.max(1, Math.min(4 * context.workers, Math.ceil(rowCount(itemsets) / ITEMSETS_PER_TASK)));
    const keys = context
      .parallelize(indexes(tasks), tasks)
      .flatMap(generateRules, tasks, index, chosen, query)
      .named('generate rules');
    const about = { baskets: query.filter.baskets, approximate, extra: query.sortBy };
    return new RuleResults(keys, await context.broadcast(names), about, query.limit);
  }

  keep(): void {
    this.keys = this.keys.cache();
  }

  async count(): Promise<number[]> {
    this.keep();
    const bySize: number[] = [];
    await this.keys
      .mapPartitions(countSizes)
      .unlessNamed('count rules')
      .each((sizes) => this.check(addSizes(bySize, sizes)));
    return bySize;
  }

  async first(wanted: number): Promise<Listing<Rule>> {
    const bySize = await this.count();
    const keys = await this.sorted().take(Math.min(wanted, sumOf(bySize)));
    return { rows: keys.map((key) => toRule(key, this.names.value, this.about.baskets)), bySize };
  }

  /** Only the first `wanted` rules. */
  async top(wanted: number): Promise<RuleResults> {
    await this.count();
    return new RuleResults(
      this.keys.context.parallelize(await this.sorted().take(wanted), 1),
      this.names,
      this.about,
      this.limit,
    );
  }

  async write(output: Output, { format, sorted, savedHeader }: WriteSettings): Promise<number[]> {
    const style = { ...this.about, format };
    const total = sorted ? sumOf(await this.count()) : 0;
    const text = (sorted ? this.sorted() : this.keys).map(ruleLine, this.names, style).lines();
    const header = format === 'saved' ? savedHeader(total) : ruleHeader(style);
    const check = (counters: Record<string, number>): void => this.check(sizesFromCounters(counters));
    return sizesFromCounters(await writeBytes(text, output, { ordered: sorted, header, check }));
  }

  private sorted(): Dataset<RuleKey> {
    return this.keys.sortBy(itself).named('sort rules');
  }

  private check(bySize: number[]): void {
    if (sumOf(bySize) > this.limit) throw tooManyResults(this.limit);
  }
}

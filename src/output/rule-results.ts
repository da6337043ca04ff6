// The last stages of `rules`: counting the rules, picking the first ones, and writing them, sorted or not.

import { type Counters, type Dataset, type Output, writeBytes } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import type { AnyMeasure } from '../model/measures.js';
import type { Rule } from '../model/results.js';
import { type Rows, rowAt, rowCount } from '../model/rows.js';
import { countRuleSizes, type Rules } from '../model/rules.js';
import type { Texts } from '../wasm/format.js';
import { RIVAL_INTS, SPLIT_INTS } from '../wasm/kernels.generated.js';
import { measureColumns } from '../wasm/rule-measures.js';
import { type KeyRuns, type KeyUse, type RuleKeying, ruleKeys, sortedRules } from '../wasm/sort-keys.js';
import { spellItems } from './formats.js';
import { addToSizes, type Listing, measured, type Results, type WriteSettings, writeCounted } from './results.js';
import { formatRules, type RuleStyle, ruleHeader } from './rule-lines.js';
import { FirstKeys, itemsIn, joinPicked, type Picked, sortedRanges } from './sorted-keys.js';

/** What the next step does with the rules, which may save work. */
export interface RuleUse {
  /** It keeps only so many, so any others may be left out. */
  first?: number;
  /** It is done with each block before it asks for the next. */
  lent?: boolean;
}

/** Rules that are found when they are asked for. */
export type FoundRules = (use: RuleUse) => Dataset<Rules>;

/** What is shown of the rules, and in which order. */
interface RuleColumns extends Omit<RuleStyle, 'format'> {
  sortBy: AnyMeasure;
}

/** A rule's key has a 0 between its sides, and their two counts. */
const MORE_PER_KEY = 3;

const measuredRules = (blocks: Iterable<Rules>, limit: number, bySize: number[]): Iterable<Rules> =>
  measured(blocks, (rules) => countRuleSizes(rules, bySize), limit);

export function firstRules(blocks: Iterable<Rules>, keying: RuleKeying, wanted: number, limit: number): Picked[] {
  const bySize: number[] = [];
  const first = new FirstKeys(wanted);
  for (const rules of measuredRules(blocks, limit, bySize))
    for (const keys of wanted > 0 ? ruleKeys([rules], keying) : []) first.add(keys);
  return [[bySize, first.sorted()]];
}

export function writeSortedRules(
  keys: KeyRuns,
  keying: RuleKeying,
  items: Texts,
  style: RuleStyle,
): Iterable<Uint8Array> {
  return formatRules(sortedRules(keys, keying, true), items, style);
}

export function* writeUnsortedRules(
  blocks: Iterable<Rules>,
  items: Texts,
  style: RuleStyle,
  limit: number,
  sizes: Counters,
): Generator<Uint8Array> {
  const bySize: number[] = [];
  yield* formatRules(measuredRules(blocks, limit, bySize), items, style);
  addToSizes(sizes, bySize);
}

/** For a block that has one rule in each row. */
function toRules(rules: Rules, names: string[], { measures, baskets }: RuleColumns): Rule[] {
  const columns = measureColumns(rules, measures, baskets);
  return Array.from(rules.counts, (count, row) => {
    const mask = rules.splits[SPLIT_INTS * row];
    const sides: string[][] = [[], []];
    for (const [place, item] of rowAt(rules, row).entries()) sides[(mask >> place) & 1].push(names[item]);
    const rule = { antecedent: sides[0], consequent: sides[1], count } as Rule;
    for (const [index, measure] of measures.entries()) rule[measure] = columns[index][row];
    return rule;
  });
}

export class RuleResults implements Results<Rule> {
  private kept: Dataset<Rules> | undefined;
  private readonly keying: RuleKeying;

  /** The rules number their items in the order of the sorted `names`. */
  constructor(
    private readonly found: FoundRules,
    private readonly names: string[],
    private readonly about: RuleColumns,
    private readonly limit: number,
  ) {
    const { baskets, sortBy, measures } = about;
    this.keying = { baskets, itemCount: names.length, sortBy, hasRivals: measures.includes('improvement') };
  }

  keep(): void {
    this.kept ??= this.found({}).cache();
  }

  private get rules(): Dataset<Rules> {
    return this.kept ?? this.found({ lent: true });
  }

  async first(wanted: number): Promise<Listing<Rule>> {
    const [bySize, keys] = await this.pick(this.rules, wanted, this.limit);
    const blocks = [...sortedRules([keys.items], this.keying)];
    return { rows: blocks.flatMap((rules) => toRules(rules, this.names, this.about)), bySize };
  }

  /** Only the first `wanted` rules, and how many those are. */
  async top(wanted: number): Promise<{ results: RuleResults; rows: number }> {
    const [, keys] = await this.pick(this.found({ first: wanted, lent: true }), wanted, Number.POSITIVE_INFINITY);
    const dataset = this.rules.context.parallelize(sortedRules([keys.items], this.keying), 1);
    return { results: new RuleResults(() => dataset, this.names, this.about, this.limit), rows: rowCount(keys) };
  }

  async write(output: Output, { format, sorted, savedHeader }: WriteSettings): Promise<number[]> {
    const { context } = this.rules;
    const { keying, limit } = this;
    const style = { ...this.about, format };
    const items = await context.broadcast(spellItems(this.names, format));
    if (!sorted) {
      const sizes = context.counters();
      const text = this.rules
        .mapPartitions(writeUnsortedRules, items, style, limit, sizes)
        .named('write lines', { ifUnnamed: true });
      return writeCounted(text, output, { header: ruleHeader(style), sizes, limit });
    }
    this.keep();
    const [bySize] = await this.pick(this.rules, 0, limit);
    const total = sumOf(bySize);
    const keysOf = (use: KeyUse): Dataset<Rows> => this.rules.mapPartitions(ruleKeys, keying, use);
    const ranges = await sortedRanges(keysOf, {
      total,
      items: itemsIn(bySize) + (MORE_PER_KEY + (keying.hasRivals ? RIVAL_INTS : 0)) * total,
      perRange: 25_000,
    });
    const text = ranges.mapPartitions(writeSortedRules, keying, items, style).named('sort and write');
    await writeBytes(text, output, {
      ordered: true,
      areEven: true,
      header: format === 'saved' ? savedHeader(total) : ruleHeader(style),
    });
    return bySize;
  }

  private pick(rules: Dataset<Rules>, wanted: number, limit: number): Promise<Picked> {
    const picked = rules.mapPartitions(firstRules, this.keying, wanted, limit);
    return joinPicked(picked.named('count rules', { ifUnnamed: true }), wanted, limit);
  }
}

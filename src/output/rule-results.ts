// The last stages of `rules`: counting the rules, picking the first ones, and writing them, sorted or not.

import type { Counters, Dataset, Output } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import type { Measure } from '../model/results/measures.js';
import type { Rule } from '../model/results/results.js';
import { countRuleSizes, type Rules } from '../model/results/rules.js';
import { type Rows, rowAt, rowCount } from '../model/rows.js';
import { RIVAL_INTS, SPLIT_INTS } from '../wasm/kernels.generated.js';
import { measureColumns } from '../wasm/rules/rule-measures.js';
import { type KeyUse, type RuleKeying, ruleKeys, sortedRules } from '../wasm/write/sort-keys.js';
import type { Writing } from './files/pieces.js';
import { writeText } from './files/text-file.js';
import { needsTable, spellItems } from './formats.js';
import { ruleTable } from './result-tables.js';
import {
  addToSizes,
  countFor,
  IN_SORTED_RANGES,
  type Listing,
  measured,
  type Results,
  type WriteSettings,
  writeCounted,
} from './results.js';
import { formatRules, type RuleStyle, ruleHeader } from './rule-lines.js';
import { FirstKeys, itemsIn, joinPicked, type Picked, sortedRanges } from './sorted-keys.js';
import { writeTable } from './tables/write-table.js';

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
  sortBy: Measure;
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

export function* countedRules(blocks: Iterable<Rules>, limit: number, sizes: Counters): Generator<Rules> {
  const bySize: number[] = [];
  yield* measuredRules(blocks, limit, bySize);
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

  async write(output: Output, settings: WriteSettings): Promise<number[]> {
    const { keying, limit } = this;
    if (!settings.sorted) {
      const sizes = this.rules.context.counters();
      const rules = this.rules.mapPartitions(countedRules, limit, sizes);
      const write = (how: Writing): Promise<void> => this.writeRules(rules, output, settings, how);
      return writeCounted(write, { stage: 'write lines', sizes, limit });
    }
    this.keep();
    const [bySize] = await countFor(settings.format, limit, (most) => this.pick(this.rules, 0, most));
    const total = sumOf(bySize);
    const keysOf = (use: KeyUse): Dataset<Rows> => this.rules.mapPartitions(ruleKeys, keying, use);
    const ranges = await sortedRanges(keysOf, {
      total,
      items: itemsIn(bySize) + (MORE_PER_KEY + (keying.hasRivals ? RIVAL_INTS : 0)) * total,
      perRange: 25_000,
    });
    const rules = ranges.mapPartitions(sortedRules, keying, true).named('sort and write');
    await this.writeRules(rules, output, settings, IN_SORTED_RANGES, total);
    return bySize;
  }

  private async writeRules(
    rules: Dataset<Rules>,
    output: Output,
    { format, gzip, savedHeader }: WriteSettings,
    how: Writing,
    total?: number,
  ): Promise<void> {
    const { about, names } = this;
    if (needsTable(format))
      return writeTable({ ...ruleTable(rules, names, about), rows: total }, output, { format, gzip }, how);
    const style = { ...about, format };
    const text = rules.mapPartitions(formatRules, await rules.context.broadcast(spellItems(names, format)), style);
    const head = format === 'saved' ? savedHeader(total as number) : ruleHeader(style);
    return writeText(text, output, { head, gzip }, how);
  }

  private pick(rules: Dataset<Rules>, wanted: number, limit: number): Promise<Picked> {
    const picked = rules.mapPartitions(firstRules, this.keying, wanted, limit);
    return joinPicked(picked.named('count rules', { ifUnnamed: true }), wanted, limit);
  }
}

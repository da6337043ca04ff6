// Rules as a result. They are sorted by a measure, and then as itemsets are.
import type { Broadcast, Dataset } from '../engine/index.js';
import type { Measure } from '../model/results/measures.js';
import type { Rule } from '../model/results/results.js';
import { countRuleSizes, type Rules } from '../model/results/rules.js';
import { rowAt } from '../model/rows.js';
import { RIVAL_INTS, SPLIT_INTS } from '../wasm/kernels.generated.js';
import { measureColumns } from '../wasm/rules/rule-list.js';
import type { Texts } from '../wasm/write/format.js';
import { type RuleKeying, ruleKeys, sortedRules } from '../wasm/write/sort-keys.js';
import type { Format } from './formats.js';
import { ruleTable } from './result-tables.js';
import { BlockResults, type BlockUse, type HeaderAndLines } from './results.js';
import { formatRules, type RuleStyle, ruleHeader } from './rule-lines.js';
import type { SortOrder } from './sorted-keys.js';
import type { Table } from './tables/table.js';

/** Rules that are found when they are asked for. */
export type FoundRules = (use: BlockUse) => Dataset<Rules>;

/** What is shown of the rules, and in which order. */
interface RuleColumns extends Omit<RuleStyle, 'format'> {
  sortBy: Measure;
}

/** A rule's key has a 0 between its sides, and their two counts. */
const MORE_PER_KEY = 3;

export class RuleResults extends BlockResults<Rule, Rules, RuleKeying> {
  protected readonly stages = { count: 'count rules', write: 'write lines' };
  protected readonly countRows = countRuleSizes;

  /** The rules number their items in the order of the sorted `names`. */
  constructor(
    found: FoundRules,
    names: string[],
    private readonly about: RuleColumns,
    limit: number,
  ) {
    super(found, names, limit);
  }

  /** Only the first `wanted` rules, and how many those are. */
  async top(wanted: number): Promise<{ results: RuleResults; rows: number }> {
    const likely = this.found({ first: wanted, lent: true });
    const { blocks, rows } = await this.firstBlocks(wanted, likely, Number.POSITIVE_INFINITY);
    const first = likely.context.parallelize(blocks, 1);
    return { results: new RuleResults(() => first, this.names, this.about, this.limit), rows };
  }

  protected async order(): Promise<SortOrder<Rules, RuleKeying>> {
    const { baskets, sortBy, measures } = this.about;
    const keying = { baskets, itemCount: this.names.length, sortBy, hasRivals: measures.includes('improvement') };
    const extraWords = MORE_PER_KEY + (keying.hasRivals ? RIVAL_INTS : 0);
    return { keying, keysOf: ruleKeys, blocksOf: sortedRules, extraWords, keysPerRange: 25_000 };
  }

  /** A sorted block has one rule in each row. */
  protected rowsOf(rules: Rules): Rule[] {
    const { measures, baskets } = this.about;
    const columns = measureColumns(rules, measures, baskets);
    return Array.from(rules.counts, (count, row) => {
      const mask = rules.splits[SPLIT_INTS * row];
      const sides: string[][] = [[], []];
      for (const [place, item] of rowAt(rules, row).entries()) sides[(mask >> place) & 1].push(this.names[item]);
      const rule = { antecedent: sides[0], consequent: sides[1], count } as Rule;
      for (const [index, measure] of measures.entries()) rule[measure] = columns[index][row];
      return rule;
    });
  }

  protected text(blocks: Dataset<Rules>, items: Broadcast<Texts>, format: Format): HeaderAndLines {
    const style = { ...this.about, format };
    return [ruleHeader(style), blocks.mapPartitions(formatRules, items, style)];
  }

  protected table(blocks: Dataset<Rules>): Table {
    return ruleTable(blocks, this.names, this.about);
  }
}

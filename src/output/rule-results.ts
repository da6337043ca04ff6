import type { Broadcast, Dataset } from '../engine/index.js';
import { sumOf } from '../model/arrays.js';
import { isCount, type Measure } from '../model/results/measures.js';
import type { Rule } from '../model/results/results.js';
import { countRuleSizes, type Rules, ruleCount } from '../model/results/rules.js';
import { rowAt } from '../model/rows.js';
import { LARGE_MEASURE, MEASURE_WIDTH, RIVAL_INTS, SPLIT_INTS } from '../wasm/kernels.generated.js';
import { countsOf, measureColumns, sideOf } from '../wasm/rules/rule-list.js';
import { type RuleLineStyle, ruleLines, type Texts } from '../wasm/write/format.js';
import { type RuleKeying, ruleKeys, sortedRules } from '../wasm/write/sort-keys.js';
import { type Basis, countColumns, countFields, type Format, setMarks, spellItem, tableHead } from './formats.js';
import { BlockResults, type BlockUse, estimateFlags, type HeaderAndLines, resultColumns } from './results.js';
import type { SortOrder } from './sorted-keys.js';
import type { Batch, Table } from './tables/table.js';

// Rules as a result. They are sorted by a measure, and then as itemsets are.

// Rules as lines of bytes, through a kernel. An infinite measure is `null` in JSON and `inf` elsewhere.

interface RuleStyle extends Basis {
  format: Format;
  /** The columns of every format that has them all, from the support on. */
  measures: Measure[];
  /** Those of a table, after the support. */
  tableMeasures: Measure[];
}

/** A longer name has its column to itself, and the figures keep their width within it. */
const paddingOf = (measure: Measure | undefined): string =>
  ' '.repeat(Math.max(0, (measure?.length ?? 0) - MEASURE_WIDTH));

export function ruleHeader(style: RuleStyle): string {
  const { format, approximate, measures, tableMeasures } = style;
  if (format === 'csv')
    return `antecedent,consequent,count,${measures.join(',')}${approximate ? ',approximate' : ''}\n`;
  if (format !== 'table') return '';
  return tableHead([...tableMeasures.map((measure) => measure.padStart(MEASURE_WIDTH)), 'rule'], style);
}

/** The support follows from the count, and is written with it. `before` gives the text before each other measure. */
function everyMeasure({ measures }: RuleStyle, before: (measure: Measure) => string, end: string): [Measure, string][] {
  return measures.slice(1).map((measure, index) => [measure, measures[index + 2] ? before(measures[index + 2]) : end]);
}

function shapeOf(style: RuleStyle): Pick<RuleLineStyle, 'aroundItems' | 'betweenSides' | 'measures'> {
  const { format, approximate, tableMeasures } = style;
  const [open, , close] = setMarks(format);
  switch (format) {
    case 'fimi':
      return {
        aroundItems: ({ count }) => ['', ` (${count}, `],
        betweenSides: ' ==> ',
        measures: [['confidence', ')\n']],
      };
    case 'spmf':
      return {
        aroundItems: ({ count }) => ['', ` #SUP: ${count} #CONF: `],
        betweenSides: ' ==> ',
        measures: [
          ['confidence', ' #LIFT: '],
          ['lift', '\n'],
        ],
      };
    case 'table':
      return {
        aroundItems: ({ columns }) => [columns, '\n'],
        betweenSides: ' => ',
        measures: tableMeasures.map((measure, index) => [measure, `  ${paddingOf(tableMeasures[index + 1])}`]),
      };
    case 'csv':
      return {
        aroundItems: ({ count, support }) => [open, `${close},${count},${support},`],
        betweenSides: `${close},${open}`,
        measures: everyMeasure(style, () => ',', approximate ? ',true\n' : '\n'),
      };
    default:
      return {
        aroundItems: ({ count, support }) => [
          '{"antecedent":[',
          `],"count":${count},"support":${support},"confidence":`,
        ],
        betweenSides: '],"consequent":[',
        measures: everyMeasure(style, (measure) => `,"${measure}":`, approximate ? ',"approximate":true}\n' : '}\n'),
      };
  }
}

/** Calls with the same `items` object must have the same style. */
export function formatRules(blocks: Iterable<Rules>, items: Texts, style: RuleStyle): Iterable<Uint8Array> {
  const { format, baskets } = style;
  return ruleLines(blocks, items, {
    ...shapeOf(style),
    separator: setMarks(format)[1],
    columnsOf: (count) => countColumns(count, baskets),
    baskets,
    isTable: format === 'table',
    infinite: format === 'jsonl' || format === 'saved' ? 'null' : 'inf',
  });
}

/** As a table shows it. */
export function roundedMeasure(measure: string, value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NaN' : 'inf';
  if (isCount(measure) || (measure === 'p' && value === 0)) return `${value}`;
  return measure === 'p' || value >= LARGE_MEASURE ? value.toExponential(2) : value.toFixed(3);
}

/** One line of `table`, `fimi` or `spmf` without the kernel, for rules that are objects already. */
export function ruleLine(rule: Rule, style: RuleStyle): string {
  const { aroundItems, betweenSides, measures } = shapeOf(style);
  const { format, baskets } = style;
  const figureOf = (name: Measure): string =>
    format === 'table' ? roundedMeasure(name, rule[name] as number).padStart(MEASURE_WIDTH) : `${rule[name]}`;
  const figures = measures.map(([name, after]) => figureOf(name) + after).join('');
  const sides = [rule.antecedent, rule.consequent]
    .map((items) => items.map((item) => spellItem(item, format)).join(setMarks(format)[1]))
    .join(betweenSides);
  const around = aroundItems(countFields(rule.count, baskets));
  return format === 'table' ? around.join(figures + sides) : around.join(sides) + figures;
}

/** Rules that are found when they are asked for. */
export type FoundRules = (use: BlockUse) => Dataset<Rules>;

/** What is shown of the rules, and in which order. */
interface RuleColumns extends Omit<RuleStyle, 'format'> {
  sortBy: Measure;
}

/** A rule's key has a 0 between its sides, and their two counts. */
const MORE_PER_KEY = 3;

export function ruleBatch(rules: Rules, basis: RuleColumns): Batch {
  const measures = measureColumns(rules, basis.measures, basis.baskets);
  return [sideOf(rules, 0), sideOf(rules, 1), countsOf(rules), ...measures, ...estimateFlags(basis, ruleCount(rules))];
}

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

  /** Only the first `wanted` rules, how many those are, and the size of the longest. */
  async top(wanted: number): Promise<{ results: RuleResults; rows: number; longest: number }> {
    const first = (await this.select(wanted)).cache();
    const results = new RuleResults(() => first, this.names, this.about, this.limit);
    const bySize = await results.count(Number.POSITIVE_INFINITY);
    return { results, rows: sumOf(bySize), longest: bySize.length };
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
    const columns = resultColumns(['antecedent', 'consequent'], this.about.measures, this.about);
    return { title: 'Rules', columns, names: this.names, batches: blocks.map(ruleBatch, this.about) };
  }
}
